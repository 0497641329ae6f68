// Names on the map. A label never touches another, and is nearer to its own node than to any other
// unless a leader line joins the two. Lengths are in pixels.

const MOST_LABELS = 70;
const LONGEST_LABEL = 24;
const LABEL_HEIGHT = 12;
const BETWEEN_LABELS = [7, 1];
const NEARER_BY = 2;
const LEADER_LENGTHS = [12, 26, 44];
const DIRECTIONS = [
  [0, -1],
  [1, -1],
  [-1, -1],
  [1, 0],
  [-1, 0],
  [0, 1],
  [1, 1],
  [-1, 1],
];

function shortened(text) {
  const letters = [...text];
  return letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}…` : text;
}

/** A box is its centre and half its size. */
function gapTo({ centre, half }, point) {
  return Math.hypot(
    ...[0, 1].map((axis) => Math.max(0, Math.abs(point[axis] - centre[axis]) - half[axis])),
  );
}

function touches(first, second) {
  const near = (axis) =>
    Math.abs(first.centre[axis] - second.centre[axis]) <
    first.half[axis] + second.half[axis] + BETWEEN_LABELS[axis];
  return near(0) && near(1);
}

function boxesAround(spot, half, gap) {
  return DIRECTIONS.map((direction) => {
    const out = gap / Math.hypot(...direction);
    return { half, centre: spot.map((at, axis) => at + direction[axis] * (half[axis] + out)) };
  });
}

/** The needed nodes first, then the others in sight if they are few. One point has one label. */
function labelsWanted({ spots, inSight }, needed) {
  const first = new Set(needed.filter((node) => inSight.has(node)).slice(0, MOST_LABELS));
  const byPoint = new Map();
  for (const node of new Set([...first, ...(inSight.size <= MOST_LABELS ? inSight : [])])) {
    const key = `${spots[node]}`;
    if (!byPoint.has(key)) byPoint.set(key, { node, isNeeded: first.has(node), nodes: [] });
    byPoint.get(key).nodes.push(node);
  }
  return [...byPoint.values()].map(({ nodes, ...label }) => ({
    ...label,
    name: shortened(nodes.map((node) => names[node]).join(", ")),
  }));
}

/** Draw the labels that have room, off the `line` where they can be, and return them.
 * `notes` holds words to add to some nodes' names. */
function drawLabels(map, needed, notes, line) {
  const { pen, spots, size, radius } = map;
  const drawn = spots.filter((_, node) => map.isDrawn(node));
  const placed = [];
  const inside = ({ centre, half }) =>
    centre.every((at, axis) => at >= half[axis] && at <= size[axis] - half[axis]);
  const isFree = (box) => inside(box) && !placed.some((other) => touches(box, other));
  const clearOf = (points, gap) => (box) => points.every((point) => gapTo(box, point) > gap);

  for (const { node, name, isNeeded } of labelsWanted(map, needed)) {
    const text = notes.has(node) ? `${name}: ${notes.get(node)}` : name;
    pen.font = `${isNeeded ? 600 : 400} 12px system-ui, sans-serif`;
    const [spot, half] = [spots[node], [pen.measureText(text).width / 2, LABEL_HEIGHT / 2]];
    const gap = (isEnd(node) ? Math.max(radius, 6) + 4 : radius) + (notes.has(node) ? 8 : 3);
    const reach = gap + LEADER_LENGTHS.at(-1) + 2 * (half[0] + LABEL_HEIGHT + gap);
    const isNear = (point) => distance(point, spot) > 0 && distance(point, spot) < reach;
    const others = drawn.filter(isNear);
    const beside = boxesAround(spot, half, gap).filter(clearOf(others, gap + NEARER_BY));
    const away = isNeeded ? LEADER_LENGTHS.flatMap((by) => boxesAround(spot, half, gap + by)) : [];
    const box = [beside, away.filter(clearOf(others, radius + 1)), away]
      .flatMap((boxes) => [...boxes.filter(clearOf(line.filter(isNear), 3)), ...boxes])
      .find(isFree);
    if (!box) continue;
    const hasLeader = !beside.includes(box);
    placed.push({ ...box, node, hasLeader });
    if (hasLeader) {
      const share = gapTo(box, spot) / distance(spot, box.centre);
      stroke(pen, [[spot, between(spot, box.centre, share)]], INK.ink, 1);
    }
    label(
      pen,
      text,
      box.centre,
      "center",
      notes.has(node) ? INK.trouble : isNeeded ? INK.ink : INK.faint,
    );
  }
  pen.font = FONT;
  return placed;
}
