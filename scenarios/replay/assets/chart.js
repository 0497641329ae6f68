// The convergence curve: SCP on the left axis, messages on the right, and a cursor at the slot.

const CHART_MARGIN = { left: 38, right: 58, top: 8, bottom: 20 };
const CHART_END = Math.max(lastRoutingSlot, 1);

/** A round step that cuts a length into about so many parts. */
function roundStep(length, parts) {
  const power = 10 ** Math.floor(Math.log10(Math.max(length / parts, 1)));
  return power * [1, 2, 5, 10].find((times) => length / (times * power) <= parts);
}

/** Points as level runs joined by risers. A value that was not computed breaks the line. */
function staircase(points, x, y) {
  const lines = [[]];
  points.forEach(([slot, value], place) => {
    const until = points[place + 1]?.[0] ?? CHART_END + 0.5;
    if (value === null) lines.push([]);
    else lines.at(-1).push([x(slot), y(value)], [x(until), y(value)]);
  });
  return lines;
}

function drawChart({ slot }) {
  const { pen, width, height } = freshPen(byId("chart"));
  const { left, top } = CHART_MARGIN;
  const [right, bottom] = [width - CHART_MARGIN.right, height - CHART_MARGIN.bottom];
  const x = (at) => left + ((right - left) * at) / (CHART_END + 0.5);
  const y = (share) => bottom - (bottom - top) * share;
  const countStep = roundStep(sends.length, 10);
  const fullCount = 2 * countStep * Math.max(1, Math.ceil(sends.length / countStep / 2));

  for (const share of [0, 0.5, 1]) {
    stroke(
      pen,
      [
        [
          [left, y(share)],
          [right, y(share)],
        ],
      ],
      INK.rule,
      1,
    );
    label(pen, share.toFixed(1), [left - 8, y(share)], "right", INK.route);
    label(pen, grouped(share * fullCount), [right + 8, y(share)], "left", INK.changed);
  }
  for (let at = 0; at <= CHART_END; at += roundStep(CHART_END, 8)) {
    label(pen, at ? grouped(at) : "slot 0", [x(at), bottom + 12], "center", INK.faint);
  }
  const upright = (at) => [
    [x(at), top],
    [x(at), bottom],
  ];
  stroke(pen, run.curve.event_slots.map(upright), INK.faint, 1, [1, 4]);
  stroke(
    pen,
    staircase(run.curve.messages, x, (count) => y(count / fullCount)),
    INK.changed,
    1.5,
  );
  stroke(pen, staircase(run.curve.scp, x, y), INK.route, 3);
  stroke(pen, staircase(run.curve.centralised, x, y), INK.trouble, 1.5, [6, 5]);

  const now = Math.min(slot, CHART_END);
  stroke(pen, [upright(now)], INK.ink, 1.5);
  const scp = valueAt(run.curve.scp, now);
  if (typeof scp === "number") disc(pen, [x(now), y(scp)], 5, INK.route, INK.paper);
}

function slotNear({ offsetX, target }) {
  const share =
    (offsetX - CHART_MARGIN.left) / (target.clientWidth - CHART_MARGIN.left - CHART_MARGIN.right);
  return clamped(Math.round(share * (CHART_END + 0.5)), 0, lastRoutingSlot);
}

function showFigures(moment) {
  const figure = (value) =>
    typeof value !== "number" ? "–" : value && value < 1e-3 ? level(value) : value.toFixed(4);
  byId("scp").textContent = figure(scpAt(moment));
  byId("centralised").textContent = figure(valueAt(run.curve.centralised, moment.slot));
  byId("message-count").textContent = grouped(countDone(sends, moment.done));
  byId("density").textContent = run.curve.has_formula
    ? `at density ${run.curve.density.toExponential()}`
    : "no formula gives the exact SCP for this model";
}
