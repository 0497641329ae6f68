// The network as it stands at a moment: where the nodes are, who is down, and which links exist.

// More links than this would only grey the map.
const MOST_LINKS = 4000;
// The range is inclusive, also for a link that rounding has made a hair too long.
const REACH = (run.range ?? Infinity) * (1 + 1e-12);

const distance = ([ax, ay], [bx, by]) => Math.hypot(ax - bx, ay - by);
const between = ([ax, ay], [bx, by], share) => [ax + (bx - ax) * share, ay + (by - ay) * share];
const linkKey = (first, second) => `${Math.min(first, second)},${Math.max(first, second)}`;

/** A track lists the [slot, x, y] at which a node turns. It goes straight from each to the next. */
function alongTrack(track, slot) {
  const passed = countWhile(track, ([from]) => from <= slot);
  const [[start, ...here], next] = [track[Math.max(passed - 1, 0)], track[passed]];
  if (!passed || !next) return here;
  return between(here, next.slice(1), (slot - start) / (next[0] - start));
}

/** The slot may have a fraction, so that nodes glide from one slot to the next. */
function positionsAt({ slot, done }) {
  const positions = run.tracks?.map((track) => alongTrack(track, slot)) ?? [...run.positions];
  for (const step of happenings.slice(0, countDone(happenings, done))) {
    if (step.position) positions[step.node] = step.position;
  }
  return positions;
}

/** The pairs that are allowed and in range, or null if there are too many to draw. */
function pairsInRange(positions) {
  const inRange = ([first, second]) => distance(positions[first], positions[second]) <= REACH;
  if (run.links === "too many") return null;
  if (run.links) {
    const pairs = run.links.filter(inRange);
    return pairs.length <= MOST_LINKS ? pairs : null;
  }
  const fromLeft = [...positions.keys()].sort((a, b) => positions[a][0] - positions[b][0]);
  const pairs = [];
  for (const [place, node] of fromLeft.entries()) {
    for (let next = place + 1; next < fromLeft.length; next++) {
      if (positions[fromLeft[next]][0] - positions[node][0] > REACH) break;
      if (inRange([node, fromLeft[next]])) pairs.push([node, fromLeft[next]]);
    }
    if (pairs.length > MOST_LINKS) return null;
  }
  return pairs;
}

function worldAt(moment) {
  const [positions, failed, cuts] = [positionsAt(moment), new Set(), new Map()];
  const absent = new Set();
  for (const step of happenings.slice(0, countDone(happenings, moment.done))) {
    const { action, node, other } = step;
    if (action === "fail") (step.presence ? absent : failed).add(node);
    if (action === "recover") (step.presence ? absent : failed).delete(node);
    if (action === "cut") cuts.set(linkKey(node, other), [node, other]);
    if (action === "join") cuts.delete(linkKey(node, other));
  }
  const down = new Set([...failed, ...absent]);
  const stands = (pair) => !pair.some((node) => down.has(node)) && !cuts.has(linkKey(...pair));
  const links = pairsInRange(positions)?.filter(stands) ?? null;
  return { positions, down, absent, links, cuts: [...cuts.values()] };
}
