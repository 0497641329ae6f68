// The map: nodes, links, the source's route, messages in flight, and a packet's eavesdroppers.

const MAP_MARGIN = 34;
const MOST_LABELS = 60;
const LONGEST_LABEL = 24;
// With more copies on the air than this, each is a speck without a line.
const MOST_TRAILS = 400;
const MOST_SPECKS = 20000;
const NODE_RADIUS = clamped(60 / Math.sqrt(names.length), 2, 9);
const NODE_BOX = boxAround([
  ...run.positions,
  ...happenings.flatMap((step) => (step.position ? [step.position] : [])),
]);

function boxAround(points) {
  const ends = (axis, pick) =>
    points.reduce((end, point) => pick(end, point[axis]), points[0][axis]);
  return [Math.min, Math.max].map((pick) => [ends(0, pick), ends(1, pick)]);
}

/** From the plane to the canvas, to scale. The view widens for the eavesdroppers that matter most. */
function projection(width, height, packet) {
  const [[left, bottom], [right, top]] = NODE_BOX;
  const reach = Math.max(right - left, top - bottom) / 2;
  const near = (packet?.spies ?? [])
    .slice(0, 3)
    .map(([x, y]) => [
      clamped(x, left - reach, right + reach),
      clamped(y, bottom - reach, top + reach),
    ]);
  const [low, high] = boxAround([...NODE_BOX, ...near]);
  const [x0, y0] = between(low, high, 0.5);
  const fit = Math.min(
    (width - 2 * MAP_MARGIN) / (high[0] - low[0]),
    (height - 2 * MAP_MARGIN) / (high[1] - low[1]),
  );
  const scale = Number.isFinite(fit) ? fit : 1;
  return ([x, y]) => [width / 2 + (x - x0) * scale, height / 2 - (y - y0) * scale];
}

/** Draw a scene, `phase` of the way through its slot. Returns where each node was drawn. */
function drawMap(scene, phase) {
  const { pen, width, height } = freshPen(byId("map"));
  const project = projection(width, height, scene.packet);
  const spots = scene.world.positions.map(project);
  drawLinks(pen, spots, scene.world);
  const copies = copiesOnMap(spots, scene.flights, phase);
  const crowded = copies.length > MOST_TRAILS;
  drawEach(pen, copies, crowded ? drawSpeck : drawTrail);
  if (scene.route)
    drawRoute(
      pen,
      scene.route.map((node) => spots[node]),
    );
  if (!crowded) drawEach(pen, copies, drawCopy);
  drawNodes(pen, spots, scene);
  drawNames(pen, spots, scene, width);
  if (scene.packet) {
    drawSpies(pen, spots, scene.packet, project, [width, height]);
    drawPacket(pen, spots, scene.packet, phase);
  }
  return spots;
}

function drawLinks(pen, spots, { links, cuts, failed }) {
  const ends = (pair) => pair.map((node) => spots[node]);
  const standing = [...links.values()].filter((pair) => !pair.some((node) => failed.has(node)));
  // One path of many crossing lines is far slower to draw than the lines one by one.
  for (const pair of standing) stroke(pen, [ends(pair)], INK.rule, 1);
  for (const cut of [...cuts.values()].map(ends)) {
    stroke(pen, [cut], INK.trouble, 1, [3, 5]);
    stroke(pen, cross(between(...cut, 0.5), 5), INK.trouble, 2);
  }
}

function drawRoute(pen, points) {
  stroke(pen, [points], INK.route, 4);
  points.slice(1).forEach((to, hop) => {
    const [dx, dy] = [to[0] - points[hop][0], to[1] - points[hop][1]];
    if (Math.hypot(dx, dy) > 36)
      polygon(pen, between(points[hop], to, 0.5), 8, 3, Math.atan2(dy, dx), INK.route);
  });
}

/** Where each copy of a message has got to. Of very many, an even share stands for all. */
function copiesOnMap(spots, flights, phase) {
  const stride = Math.ceil(
    flights.reduce((sum, flight) => sum + flight.to.length, 0) / MOST_SPECKS,
  );
  const copies = [];
  let seen = 0;
  for (const { from, to, lost, shown, slots, age } of flights) {
    const share = Math.min((age + phase) / slots, lost && slots === 1 ? 0.55 : 1);
    for (const receiver of to) {
      if (seen++ % stride) continue;
      copies.push({
        start: spots[from],
        spot: between(spots[from], spots[receiver], share),
        lost,
        shown,
      });
    }
  }
  return copies;
}

function drawEach(pen, copies, draw) {
  for (const copy of copies) {
    pen.globalAlpha = copy.shown ? 1 : 0.3;
    draw(pen, copy);
  }
  pen.globalAlpha = 1;
}

function drawSpeck(pen, { spot: [x, y], lost }) {
  pen.fillStyle = lost ? INK.trouble : INK.message;
  pen.fillRect(x - 0.75, y - 0.75, 1.5, 1.5);
}

function drawTrail(pen, { start, spot, lost }) {
  stroke(pen, [[start, spot]], INK.message, 1.2, lost ? [2, 4] : []);
}

function drawCopy(pen, { spot, lost }) {
  if (lost) stroke(pen, cross(spot, 4), INK.trouble, 2.2);
  else disc(pen, spot, Math.max(3, NODE_RADIUS * 0.6), INK.message, INK.paper, 1);
}

function drawNodes(pen, spots, { world, shown, selected }) {
  const changed = new Set(shown.filter((step) => step.changes?.length).map((step) => step.node));
  const speaking = new Set(shown.filter((step) => step.kind === "send").map((step) => step.node));
  const large = Math.max(NODE_RADIUS, 6);
  disc(pen, spots[selected], large + 10, `${INK.route}22`, INK.route, 1);
  spots.forEach((spot, node) => {
    const isEnd = node === run.source || node === run.destination;
    const radius = isEnd ? large : NODE_RADIUS;
    if (changed.has(node))
      disc(pen, spot, radius + (isEnd ? 6 : radius / 2), null, INK.changed, NODE_RADIUS / 3.5);
    if (world.failed.has(node)) stroke(pen, cross(spot, radius * 0.8), INK.trouble, 3);
    else if (isEnd)
      polygon(pen, spot, radius + 3, 4, node === run.source ? Math.PI / 4 : 0, INK.ink, INK.paper);
    else disc(pen, spot, radius, speaking.has(node) ? INK.marked : INK.paper, INK.faint);
  });
}

function drawNames(pen, spots, { route, selected }, width) {
  const notable = new Set([
    selected,
    run.source,
    run.destination,
    ...(route ?? []).slice(0, MOST_LABELS),
  ]);
  const taken = [];
  for (const node of names.length <= MOST_LABELS
    ? new Set([...notable, ...names.keys()])
    : notable) {
    const letters = [...names[node]];
    const text =
      letters.length > LONGEST_LABEL
        ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}…`
        : names[node];
    const half = pen.measureText(text).width / 2 + 2;
    const [x, y] = [
      clamped(spots[node][0], half, width - half),
      spots[node][1] - Math.max(NODE_RADIUS, 4) - 14,
    ];
    if (
      taken.some((other) => Math.abs(other.x - x) < other.half + half && Math.abs(other.y - y) < 12)
    )
      continue;
    taken.push({ x, y, half });
    label(pen, text, [x, y], "center", INK.ink);
  }
}

/** Each grows with its total. One beyond the map is drawn hollow, at the edge. */
function drawSpies(pen, spots, { spies, made }, project, [width, height]) {
  const hop = made.at(-1);
  spies.forEach((spy, number) => {
    const total = totalOf(spy, hop);
    if (total === undefined) return;
    const [x, y] = project(spy);
    const spot = [clamped(x, 12, width - 12), clamped(y, 14, height - 22)];
    const threat = Math.min(1, Math.sqrt((total ?? Infinity) / (hop.weakest ?? Infinity)) || 0);
    if (threat > 0.1) stroke(pen, [[spots[hop.node], spot]], INK.spy, 2.5 * threat, [2, 5]);
    const inside = spot[0] === x && spot[1] === y;
    polygon(pen, spot, 6 + 9 * threat, 3, -Math.PI / 2, inside ? INK.spy : INK.paper, INK.spy);
    label(pen, `E${number + 1}`, [spot[0], spot[1] + 12 + 4 * threat], "center", INK.faint);
  });
}

function drawPacket(pen, spots, { made, verdict }, phase) {
  const hop = made.at(-1);
  const spot = verdict ? spots[verdict.node] : between(spots[hop.node], spots[hop.to], phase);
  polygon(pen, spot, 10, 4, Math.PI / 4, INK.message, INK.ink);
}

/** The node drawn nearest to a click, if it is near enough. */
function nodeNear(spots, { offsetX, offsetY }) {
  const distances = spots.map(([x, y]) => Math.hypot(x - offsetX, y - offsetY));
  const least = distances.reduce((a, b) => Math.min(a, b));
  return least <= NODE_RADIUS + 14 ? distances.indexOf(least) : undefined;
}
