// What the map and the chart share.

const rootStyle = getComputedStyle(document.documentElement);
const INK_NAMES =
  "route message sending packet trouble outage changed spy jammer ink faint rule paper";
const INK = Object.fromEntries(
  INK_NAMES.split(" ").map((name) => [name, rootStyle.getPropertyValue(`--${name}`).trim()]),
);
const FONT = "12px system-ui, sans-serif";

/** A cleared canvas's pen, which draws in CSS pixels and is sharp on any screen. */
function freshPen(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const ratio = window.devicePixelRatio;
  const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== across || canvas.height !== down)
    Object.assign(canvas, { width: across, height: down });
  const pen = canvas.getContext("2d");
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, width, height);
  pen.lineJoin = pen.lineCap = "round";
  pen.font = FONT;
  pen.textBaseline = "middle";
  return { pen, width, height };
}

function trace(pen, lines) {
  pen.beginPath();
  for (const line of lines)
    line.forEach(([x, y], place) => (place ? pen.lineTo(x, y) : pen.moveTo(x, y)));
}

/** Draw lines, each a list of points. */
function stroke(pen, lines, colour, width, dashes = []) {
  trace(pen, lines);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.setLineDash(dashes);
  pen.stroke();
  pen.setLineDash([]);
}

function paint(pen, fill, outline, width = 1.5) {
  Object.assign(pen, { fillStyle: fill, strokeStyle: outline, lineWidth: width });
  if (fill) pen.fill();
  if (outline) pen.stroke();
}

function disc(pen, [x, y], radius, fill, outline, width) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  paint(pen, fill, outline, width);
}

/** A regular polygon whose first corner lies at this angle. */
function polygon(pen, [x, y], radius, corners, angle, fill, outline) {
  const turns = Array.from(
    { length: corners },
    (_, corner) => angle + (2 * Math.PI * corner) / corners,
  );
  trace(pen, [turns.map((turn) => [x + radius * Math.cos(turn), y + radius * Math.sin(turn)])]);
  pen.closePath();
  paint(pen, fill, outline);
}

function segment(fromX, fromY, toX, toY) {
  return [
    [fromX, fromY],
    [toX, toY],
  ];
}

function cross([x, y], size) {
  return [1, -1].map((up) => segment(x - size, y - up * size, x + size, y + up * size));
}

/** Text with a halo, so that it reads over lines. */
function label(pen, text, [x, y], align, colour) {
  Object.assign(pen, { textAlign: align, strokeStyle: INK.paper, lineWidth: 3, fillStyle: colour });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

/** A round step, no smaller than `least`, that cuts a length into about so many parts. */
function roundStep(length, parts, least = 1) {
  const power = 10 ** Math.floor(Math.log10(Math.max(length / parts, least)));
  return power * ([1, 2, 5].find((times) => length / (times * power) <= parts) ?? 10);
}

const clamped = (value, low, high) => Math.min(Math.max(value, low), high);
