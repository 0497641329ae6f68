// The list of steps. Only the rows in sight exist, so its length costs nothing.

const ROW_HEIGHT = 24;
const SUMMARISED_DETAILS = 3;

/** Show these steps, and with `follow` scroll to the latest one that has happened. */
function showList(listed, moment, follow) {
  const [list, rows] = [byId("list"), byId("rows")];
  rows.style.height = `${listed.length * ROW_HEIGHT}px`;
  const current = countDone(listed, moment.done) - 1;
  if (follow) list.scrollTop = (current + 1) * ROW_HEIGHT - list.clientHeight * 0.6;
  const first = Math.floor(list.scrollTop / ROW_HEIGHT);
  const inSight = listed.slice(first, first + Math.ceil(list.clientHeight / ROW_HEIGHT) + 1);
  rows.replaceChildren(...inSight.map((step, offset) => listRow(step, first + offset, current)));
}

function listRow(step, place, current) {
  const summary = details(step).slice(0, SUMMARISED_DETAILS).join("; ");
  const text = headline(step) + (summary ? `: ${summary}` : "");
  const className = step.kind + (place > current ? " ahead" : "");
  const row = element(
    "li",
    { className, title: text },
    element("span", {}, `slot ${step.slot}`),
    text,
  );
  row.style.top = `${place * ROW_HEIGHT}px`;
  row.dataset.step = step.index;
  if (place === current) row.setAttribute("aria-current", "step");
  return row;
}
