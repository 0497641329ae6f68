// Which part of the plane the map shows. The wheel and the keys zoom, and dragging pans.

const MAP_MARGIN = 34;
const MOST_ZOOM = 1000;
// A press that moves fewer pixels than this is a click.
const DRAG_FROM = 4;
const NODE_BOX = boxAround([
  ...(run.tracks?.flat().map(([, x, y]) => [x, y]) ?? run.positions),
  ...happenings.flatMap((step) => (step.position ? [step.position] : [])),
]);

// `shift` is in pixels, from the middle of the canvas to the middle of the whole map.
const view = { zoom: 1, shift: [0, 0], dragged: false };

function boxAround(points) {
  const ends = (axis, pick) =>
    points.reduce((end, point) => pick(end, point[axis]), points[0][axis]);
  return [Math.min, Math.max].map((pick) => [ends(0, pick), ends(1, pick)]);
}

/** From the plane to the canvas, to scale. The whole map also takes in these sights, if near. */
function projection(width, height, sights) {
  const [[left, bottom], [right, top]] = NODE_BOX;
  const reach = Math.max(right - left, top - bottom) / 2;
  const near = sights.map(([x, y]) => [
    clamped(x, left - reach, right + reach),
    clamped(y, bottom - reach, top + reach),
  ]);
  const [low, high] = boxAround([...NODE_BOX, ...near]);
  const [x0, y0] = between(low, high, 0.5);
  const fit = Math.min(
    (width - 2 * MAP_MARGIN) / (high[0] - low[0]),
    (height - 2 * MAP_MARGIN) / (high[1] - low[1]),
  );
  const scale = (Number.isFinite(fit) && fit > 0 ? fit : 1) * view.zoom;
  const [across, down] = [width / 2 + view.shift[0], height / 2 + view.shift[1]];
  return { scale, project: ([x, y]) => [across + (x - x0) * scale, down - (y - y0) * scale] };
}

/** Zoom about a point, given in pixels from the middle of the canvas. */
function zoomBy(factor, about = [0, 0]) {
  const zoom = clamped(view.zoom * factor, 1, MOST_ZOOM);
  view.shift = zoom === 1 ? [0, 0] : between(about, view.shift, zoom / view.zoom);
  view.zoom = zoom;
}

/** Let the mouse and fingers move the view. `changed` is called after each move. */
function steerView(canvas, changed) {
  const fromMiddle = ({ offsetX, offsetY }) => [
    offsetX - canvas.clientWidth / 2,
    offsetY - canvas.clientHeight / 2,
  ];
  let grip = null;
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    zoomBy(Math.exp(-pixels / 300), fromMiddle(event));
    changed();
  });
  canvas.addEventListener("pointerdown", (event) => {
    grip = { at: fromMiddle(event), shift: view.shift };
    view.dragged = false;
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    const at = fromMiddle(event);
    if (!grip || !(view.dragged ||= distance(at, grip.at) >= DRAG_FROM)) return;
    view.shift = grip.shift.map((shift, axis) => shift + at[axis] - grip.at[axis]);
    changed();
  });
  canvas.addEventListener("lostpointercapture", () => (grip = null));
}
