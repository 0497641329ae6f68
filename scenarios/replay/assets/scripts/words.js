// Steps in words. Names come from users, so they reach the page only as text nodes.

const MOST_NAMED = 8;
const FATE_WORDS = {
  heard: "heard by",
  overtaken: "ignored as out of date by",
  lost: "lost on the way to",
  down: "missed, being down, by",
  stopped: "still on its way when routing ended to",
};

const byId = (id) => document.getElementById(id);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const grouped = (count) => count.toLocaleString("en");
const counted = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
const level = (value) => (value === null ? "∞" : value.toExponential(2));
const sixDigits = (value) => {
  const short = Number(value.toPrecision(6));
  return short && (Math.abs(short) >= 1e6 || Math.abs(short) < 1e-4)
    ? short.toExponential()
    : `${short}`;
};
const routeWords = (route) => route.map((node) => names[node]).join(" → ");

function named(nodes) {
  return nodes.length > MOST_NAMED
    ? counted(nodes.length, "node")
    : nodes.map((node) => names[node]).join(", ");
}

function fateWords(step) {
  const fates = FATES.filter((fate) => step[fate]);
  return fates.map((fate) => `${FATE_WORDS[fate]} ${named(step[fate])}`).join("; ");
}

function changeWords([to, hops, cost, via]) {
  const entry = `to ${names[to]} in ${counted(hops, "hop")}`;
  return cost === undefined ? `${entry}: withdrawn` : `${entry} via ${names[via]}, cost ${cost}`;
}

function headline(step) {
  const name = names[sendOf(step).node];
  switch (step.kind) {
    case "send":
      return `${name} ${step.refresh ? "repeats its advert in" : "sends"} #${step.id}`;
    case "arrival":
      return `#${sendOf(step).id}, sent by ${name} in slot ${sendOf(step).slot}`;
    case "table":
      return step.changes.length ? `${name} changes its table` : `${name} takes note`;
    case "event":
      return `${name}${step.action === "cut" || step.action === "join" ? ":" : ""} ${step.text}`;
    case "forward":
      return `${name} forwards packet ${step.packet} to ${names[step.to]}`;
    default:
      return `Packet ${step.packet} is ${step.outcome}`;
  }
}

/** The lines that go under a step's headline. */
function details(step) {
  if (step.kind === "table") return step.changes.map(changeWords);
  if (step.kind === "forward") return [`SNR ${level(step.snr)}`];
  if (step.kind === "verdict") return [`${routeWords(step.path)}, at density ${step.density}`];
  if (step.kind === "event") return [];
  return [fateWords(step), ...run.adverts[sendOf(step).advert]].filter(Boolean);
}

function causeWords(step) {
  const send = sendOf(step);
  return step.kind === "event" ? `“${headline(step)}”` : `#${send.id} from ${names[send.node]}`;
}

function slotWords(shown) {
  const tally = (kind) => shown.filter((step) => step.kind === kind).length;
  const copies = (...fates) =>
    shown.reduce(
      (sum, step) => fates.reduce((sum, fate) => sum + (step[fate]?.length ?? 0), sum),
      0,
    );
  const changes = shown.filter((step) => step.changes?.length).length;
  const parts = [
    [tally("send"), `${counted(tally("send"), "message")} sent`],
    [copies("heard", "overtaken"), counted(copies("heard", "overtaken"), "reception")],
    [copies("lost", "down"), `${grouped(copies("lost", "down"))} missed`],
    [changes, counted(changes, "table change")],
  ];
  return parts
    .filter(([count]) => count)
    .map(([, words]) => words)
    .join(", ");
}
