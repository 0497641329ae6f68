// Moves through the run: buttons, keys, clicks and the clock.

const SLOT_MILLISECONDS = 1100;
const STEP_MILLISECONDS = 260;
// While paused, messages rest this far along, where it is plain who sent them and to whom.
const RESTING_PHASE = 0.72;
const calm = matchMedia("(prefers-reduced-motion: reduce)");

const player = {
  moment: endOfSlot(0),
  playing: false,
  listed: steps,
  selected: run.source,
  // Until a node is chosen, the table is that of whichever node's change is being shown.
  chosen: false,
};
let scene, spots, frame;

function show(moment) {
  player.moment = moment;
  const step = moment.focused ? steps[moment.done - 1] : null;
  if (step?.kind === "table" && !player.chosen) player.selected = step.node;
  scene = {
    ...player,
    shown: stepsShown(moment),
    world: worldAt(moment),
    route: routeAt(moment),
    flights: flightsAt(moment),
    packet: packetAt(moment),
  };
  for (const panel of [showNow, showRoute, showPacket, showTable]) panel(scene);
  showList(player.listed, moment, true);
  showFigures(moment);
  drawChart(moment);
  showControls(moment);
}

function showControls({ slot, done }) {
  byId("slider").value = slot;
  byId("node").value = player.selected;
  byId("slot").textContent = `Slot ${grouped(slot)} of ${grouped(lastSlot)}`;
  byId("play").textContent = player.playing ? "Pause" : "Play";
  byId("now").ariaLive = player.playing ? "off" : "polite";
  byId("previous-slot").disabled = byId("previous-message").disabled = !slot && !done;
  byId("next-slot").disabled = byId("next-message").disabled = done === steps.length;
}

/** Draw the map as the phase runs from 0 to `until`, and then go on. */
function animate(milliseconds, until, then) {
  cancelAnimationFrame(frame);
  const start = performance.now();
  const draw = () => {
    const share = milliseconds ? Math.min(1, (performance.now() - start) / milliseconds) : 1;
    spots = drawMap(scene, calm.matches ? RESTING_PHASE : share * until);
    frame = requestAnimationFrame(share < 1 ? draw : (then ?? (() => {})));
  };
  draw();
}

/** Pause at a moment. */
function goTo(moment, animated = false) {
  player.playing = false;
  show(moment);
  animate(animated ? STEP_MILLISECONDS : 0, RESTING_PHASE);
}

const stepTo = (moment) => goTo(moment, true);

function neighbouringSlot(direction) {
  const { slot, done } = player.moment;
  const unfinished = done < doneBy(slot);
  return endOfSlot(clamped(direction > 0 && unfinished ? slot : slot + direction, 0, lastSlot));
}

function neighbouringMessage(direction) {
  const { listed, moment } = player;
  const step =
    direction > 0
      ? listed[countDone(listed, moment.done)]
      : latestOf(listed, moment.done - moment.focused);
  return step ? justAfter(step) : endOfSlot(direction > 0 ? lastSlot : 0);
}

/** Playing by slot skips those in which nothing happens and nothing is on the air. */
function playOn() {
  const { done } = player.moment;
  if (done === steps.length) return goTo(player.moment);
  if (byId("pace").value === "message") show(neighbouringMessage(1));
  else {
    const next = neighbouringSlot(1);
    show(next.done > done || flightsAt(next).length ? next : endOfSlot(steps[done].slot));
  }
  animate(SLOT_MILLISECONDS / byId("speed").value, 1, playOn);
}

function togglePlay() {
  if (player.playing) return goTo(player.moment);
  if (player.moment.done === steps.length) player.moment = endOfSlot(0);
  player.playing = true;
  playOn();
}

function followPacket() {
  const current = latestOf(packetSteps, player.moment.done)?.packet ?? 0;
  const first = packetSteps.find((step) => step.packet > current) ?? packetSteps[0];
  if (first) stepTo(justAfter(first));
}

function select(node) {
  Object.assign(player, { selected: node, chosen: true });
  player.listed = byId("only-node").checked ? steps.filter((step) => involves(step, node)) : steps;
  redraw();
}

function redraw() {
  show(player.moment);
  if (!player.playing) animate(0, RESTING_PHASE);
}

const ACTIONS = {
  play: togglePlay,
  "previous-slot": () => stepTo(neighbouringSlot(-1)),
  "next-slot": () => stepTo(neighbouringSlot(1)),
  "previous-message": () => stepTo(neighbouringMessage(-1)),
  "next-message": () => stepTo(neighbouringMessage(1)),
  "next-packet": followPacket,
};
const KEYS = {
  " ": togglePlay,
  ArrowLeft: ACTIONS["previous-slot"],
  ArrowRight: ACTIONS["next-slot"],
  ArrowUp: ACTIONS["previous-message"],
  ArrowDown: ACTIONS["next-message"],
  Home: () => goTo(endOfSlot(0)),
  End: () => goTo(endOfSlot(lastSlot)),
  p: followPacket,
  P: followPacket,
};

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  const ownKey = target.matches("select")
    ? key !== "ArrowLeft" && key !== "ArrowRight"
    : key === " " && target.matches("button, [type=checkbox]");
  if (ownKey || event.ctrlKey || event.altKey || event.metaKey || !Object.hasOwn(KEYS, key)) return;
  event.preventDefault();
  KEYS[key]();
});

document.addEventListener("click", ({ target, detail }) => {
  const step = target.closest("[data-step]")?.dataset.step;
  if (step !== undefined) stepTo(justAfter(steps[step]));
  else ACTIONS[target.id]?.();
  // After a click with the mouse, Space should play, not press the same control again.
  if (detail && target.matches("button, [type=checkbox]")) target.blur();
});

byId("map").addEventListener("click", (event) => {
  const node = nodeNear(spots, event);
  if (node !== undefined) select(node);
});
byId("map").addEventListener("mousemove", (event) => {
  const node = nodeNear(spots, event);
  event.target.title = names[node] ?? "";
  event.target.style.cursor = node === undefined ? "" : "pointer";
});
byId("chart").addEventListener("click", (event) => goTo(endOfSlot(slotNear(event))));
byId("slider").addEventListener("input", ({ target }) => goTo(endOfSlot(Number(target.value))));
byId("node").addEventListener("change", ({ target }) => select(Number(target.value)));
byId("only-node").addEventListener("change", () => select(player.selected));
byId("list").addEventListener("scroll", () => showList(player.listed, player.moment, false));

byId("slider").max = lastSlot;
byId("next-packet").hidden = !packetSteps.length;
names.forEach((name, node) => byId("node").append(new Option(name, node)));
goTo(player.moment);
new ResizeObserver(redraw).observe(byId("map"));
