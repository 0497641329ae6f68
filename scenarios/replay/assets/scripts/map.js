// The map: nodes, links, the source's route, messages in flight, and a packet's eavesdroppers.

// With more copies of messages in sight than this, only the selected node's are drawn.
const MOST_COPIES = 90;
const POINTS_A_HOP = 12;

const isEnd = (node) => node === run.source || node === run.destination;

/** Draw a scene, `phase` of the way through its slot. Returns what was drawn where. */
function drawMap(scene, phase) {
  const map = mapOf(scene, phase);
  drawLinks(map, scene.world);
  const { copies, crowded } = copiesOnMap(map, scene, phase);
  drawEach(map, copies, drawTrail);
  if (scene.way) drawWay(map, scene.way);
  drawEach(map, copies, drawCopy);
  drawNodes(map, scene);
  drawThreats(map);
  drawTraffic(map, scene, phase);
  const notes = lossNotes(scene);
  const line = pointsAlong(map, scene.way?.path ?? []);
  const labels = drawLabels(map, [...nodesToName(map, scene), ...notes.keys()], notes, line);
  if (scene.packet) {
    drawSpies(map, scene.packet);
    drawPacket(map, scene.packet, phase);
  }
  drawScale(map);
  byId("map-note").textContent = [
    ...(scene.world.links ? [] : ["Too many links to draw."]),
    ...(crowded ? ["Only the selected node's messages are drawn; zoom in for all."] : []),
  ].join(" ");
  return { spots: map.spots.map((spot, node) => (map.isDrawn(node) ? spot : null)), labels };
}

/** The pen, and where each node falls on the canvas. */
function mapOf({ world, packet, moment, playing, way, selected }, phase) {
  const { pen, width, height } = freshPen(byId("map"));
  const { project, scale } = projection(width, height, [
    ...run.fixedSpies,
    ...run.jammers,
    ...(packet?.spies.slice(0, 3) ?? []),
  ]);
  const gliding = playing && run.tracks && !moment.focused;
  const now = gliding ? positionsAt({ ...moment, slot: moment.slot + phase }) : world.positions;
  const spots = now.map(project);
  const shows = ([x, y]) => x >= 0 && x <= width && y >= 0 && y <= height;
  // Most vehicles of a long recording are absent at any time. Only those that matter are drawn.
  const matters = (node) => isEnd(node) || node === selected || node === way?.unreached;
  const isDrawn = (node) => !world.absent.has(node) || matters(node);
  const inSight = new Set([...spots.keys()].filter((node) => isDrawn(node) && shows(spots[node])));
  const radius = clamped((40 * view.zoom) / Math.sqrt(names.length), 2, names.length > 20 ? 6 : 9);
  return { pen, size: [width, height], project, scale, spots, isDrawn, inSight, radius };
}

function nodesToName({ inSight }, { way, world, selected }) {
  const path = way?.path ?? [];
  const stop = way?.reason ? [path.at(-1), way.unreached] : [];
  const down = [...world.down].filter((node) => inSight.has(node)).slice(0, MOST_LABELS / 2);
  return [run.source, run.destination, selected, ...stop, ...down, ...path];
}

function pointsAlong({ spots }, path) {
  const shares = Array.from({ length: POINTS_A_HOP }, (_, point) => point / POINTS_A_HOP);
  return path
    .slice(1, MOST_LABELS)
    .flatMap((node, hop) => shares.map((share) => between(spots[path[hop]], spots[node], share)));
}

function drawLinks({ pen, spots }, { links, cuts }) {
  const ends = (pair) => pair.map((node) => spots[node]);
  // One path of many crossing lines is far slower to draw than the lines one by one.
  for (const pair of links ?? []) stroke(pen, [ends(pair)], INK.rule, links.length > 500 ? 0.6 : 1);
  for (const cut of cuts.map(ends)) {
    stroke(pen, [cut], INK.trouble, 1, [3, 5]);
    stroke(pen, cross(between(...cut, 0.5), 5), INK.trouble, 2);
  }
}

/** The route or, in an outage, the way of the packets up to where they die. */
function drawWay(map, { path, reason, unreached }) {
  const { pen, spots } = map;
  const points = path.map((node) => spots[node]);
  const colour = reason ? INK.trouble : INK.route;
  stroke(pen, [points], colour, 4);
  points.slice(1).forEach((to, hop) => {
    const [dx, dy] = [to[0] - points[hop][0], to[1] - points[hop][1]];
    if (Math.hypot(dx, dy) > 36)
      polygon(pen, between(points[hop], to, 0.5), 8, 3, Math.atan2(dy, dx), colour);
  });
  if (!reason) return;
  if (unreached !== null) stroke(pen, [[points.at(-1), spots[unreached]]], colour, 2, [2, 5]);
  drawStop(map, path.at(-1));
}

/** The mark of a node at which packets die. */
function drawStop({ pen, spots, radius }, node) {
  const size = Math.max(radius, 6) + 8;
  polygon(pen, spots[node], size, 8, Math.PI / 8, `${INK.trouble}33`, INK.trouble);
}

/** Eavesdroppers at fixed places, and jammers. */
function drawThreats({ pen, project }) {
  for (const spy of run.fixedSpies) polygon(pen, project(spy), 8, 4, 0, INK.spy, INK.ink);
  for (const jammer of run.jammers)
    polygon(pen, project(jammer), 9, 3, Math.PI / 2, INK.jammer, INK.ink);
}

/** Where each copy of a message has got to, and whether there are too many to draw them all. */
function copiesOnMap({ spots, inSight }, { flights, selected }, phase) {
  const those = (wanted) =>
    flights.map((flight) => ({ ...flight, to: flight.to.filter((to) => wanted(flight.from, to)) }));
  const count = (some) => some.reduce((sum, flight) => sum + flight.to.length, 0);
  const visible = those((from, to) => inSight.has(from) || inSight.has(to));
  const crowded = count(visible) > MOST_COPIES && new Set(flights.map(({ from }) => from)).size > 1;
  const drawn = crowded ? those((from, to) => from === selected || to === selected) : visible;
  const faintness = count(drawn) > MOST_COPIES ? 0.35 : 1;
  const copies = drawn.flatMap(({ from, to, lost, shown, slots, age }) => {
    const share = Math.min((age + phase) / slots, lost && slots === 1 ? 0.55 : 1);
    const [start, opacity] = [spots[from], (shown ? 1 : 0.3) * faintness];
    return to.map((node) => ({ start, spot: between(start, spots[node], share), lost, opacity }));
  });
  return { copies, crowded };
}

function drawEach(map, copies, draw) {
  for (const copy of copies) {
    map.pen.globalAlpha = copy.opacity;
    draw(map, copy);
  }
  map.pen.globalAlpha = 1;
}

function drawTrail({ pen }, { start, spot, lost }) {
  stroke(pen, [[start, spot]], INK.message, 1.2, lost ? [2, 4] : []);
}

function drawCopy({ pen, radius }, { spot, lost }) {
  if (lost) stroke(pen, cross(spot, 3), INK.message, 2);
  else disc(pen, spot, Math.max(2.5, radius * 0.55), INK.message, INK.paper, 1);
}

function drawNodes({ pen, spots, inSight, radius: usual }, { world, shown, selected }) {
  const changed = new Set(shown.filter((step) => step.changes?.length).map((step) => step.node));
  const speaking = new Set(shown.filter((step) => step.kind === "send").map((step) => step.node));
  const large = Math.max(usual, 6);
  disc(pen, spots[selected], large + 10, `${INK.route}22`, INK.route, 1);
  for (const node of inSight) {
    const [spot, radius] = [spots[node], isEnd(node) ? large : usual];
    if (changed.has(node))
      disc(pen, spot, radius + (isEnd(node) ? 6 : radius / 2), null, INK.changed, usual / 3);
    if (isEnd(node))
      polygon(pen, spot, radius + 3, 4, node === run.source ? Math.PI / 4 : 0, INK.ink, INK.paper);
    else if (!world.down.has(node))
      disc(pen, spot, radius, speaking.has(node) ? INK.sending : INK.paper, INK.faint, 1);
  }
  for (const node of world.down)
    if (inSight.has(node)) stroke(pen, cross(spots[node], large * 0.9), INK.trouble, 3);
}

function drawScale({ pen, scale, size: [, height] }) {
  const length = roundStep(100 / scale, 2, 0);
  const [left, right, y] = [4, 4 + length * scale, height - 6];
  stroke(pen, [segment(left, y, right, y)], INK.faint, 2);
  label(pen, sixDigits(length), [right + 6, y - 1], "left", INK.faint);
}

/** Each grows with its total. One beyond the map is drawn hollow, at the edge. */
function drawSpies({ pen, spots, project, size: [width, height] }, { spies, made }) {
  const hop = made.at(-1);
  spies.forEach((spy, number) => {
    const total = totalOf(spy, hop);
    if (total === undefined) return;
    const [x, y] = project(spy);
    const spot = [clamped(x, 12, width - 12), clamped(y, 14, height - 22)];
    const threat = Math.min(
      1,
      Math.sqrt((total ?? Infinity) / Math.max(hop.limit ?? Infinity, 0)) || 0,
    );
    if (threat > 0.1) stroke(pen, [[spots[hop.node], spot]], INK.spy, 2.5 * threat, [2, 5]);
    const inside = spot[0] === x && spot[1] === y;
    polygon(pen, spot, 6 + 9 * threat, 3, -Math.PI / 2, inside ? INK.spy : INK.paper, INK.spy);
    label(pen, `E${number + 1}`, [spot[0], spot[1] + 12 + 4 * threat], "center", INK.faint);
  });
}

function drawPacket({ pen, spots }, { made, verdict }, phase) {
  const hop = made.at(-1);
  const spot = verdict ? spots[verdict.node] : between(spots[hop.node], spots[hop.to], phase);
  polygon(pen, spot, 10, 4, Math.PI / 4, INK.packet, INK.paper);
}

/** The node drawn nearest to a click, if it is near enough. */
function nodeNear(spots, { offsetX, offsetY }) {
  const distances = spots.map((spot) => (spot ? distance(spot, [offsetX, offsetY]) : Infinity));
  const least = distances.reduce((a, b) => Math.min(a, b));
  return least <= 20 ? distances.indexOf(least) : undefined;
}
