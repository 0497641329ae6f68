// A node's table: each entry's metric, the one in use, and the offers that an entry has beaten.

const MOST_ROWS = 400;
const MOST_OFFERS = 40;
const COLUMNS = 7;
// Costs reach the page with nine digits.
const TIE = 1e-8;

const cell = (content, properties = {}) => element("td", properties, content);
const wideRow = (className, ...children) =>
  element("tr", { className }, element("td", { colSpan: COLUMNS }, ...children));
const rowKey = ({ to, hops, path }) => [to, hops, ...(path ?? [])].join();

function showTable({ moment, selected, world, opened }) {
  const { rows, latest } = tableAt(selected, moment);
  const choices = choicesAt(selected, moment);
  const isLatest = (row) => row.withdrawn || row.step === latest;
  const isInUse = (row) => !row.withdrawn && rowKey(choices.get(row.to) ?? {}) === rowKey(row);
  const state = world.absent.has(selected) ? "not yet there, or gone" : "down";
  byId("choice").replaceChildren(...choiceWords(selected, choices.get(run.destination), world));
  byId("cause").replaceChildren(
    ...(world.down.has(selected) ? [`This node is ${state}. `] : []),
    ...(latest
      ? ["Latest change: ", linkTo(latest, `slot ${latest.slot}`), ...because(latest), "."]
      : []),
  );

  const kept =
    rows.length <= MOST_ROWS
      ? rows
      : [
          ...rows.filter((row) => row.to === run.destination),
          ...rows.filter((row) => row.to !== run.destination && isLatest(row)),
        ];
  const body = kept.slice(0, MOST_ROWS).flatMap((row) => {
    const isOpen = !row.withdrawn && opened === rowKey(row);
    const line = tableRow(row, { latest: isLatest(row), inUse: isInUse(row), isOpen });
    if (!isOpen) return [line];
    return [line, row.path ? pathRow(row) : offersRow(row, offersAt(selected, row, moment))];
  });
  const leftOut = rows.length - Math.min(kept.length, MOST_ROWS);
  if (leftOut)
    body.push(
      wideRow("quiet", `${counted(leftOut, "more row")}, which netsim trace --table shows`),
    );
  const [table] = byId("table").tBodies;
  table.replaceChildren(...body);
  scrollToMatter(table);
}

/** An open entry goes to the top, with its offers below it. Else the row in use is centred. */
function scrollToMatter(table) {
  const scroller = table.closest(".scroller");
  const open = table.querySelector(".offers")?.previousSibling;
  const marked = table.querySelector(".in-use.watched") ?? table.querySelector(".latest");
  if (open) scroller.scrollTop = open.offsetTop - table.offsetTop;
  else if (marked) scroller.scrollTop = marked.offsetTop - scroller.clientHeight / 2;
}

/** Since when the node has sent the run's packets as it does, and after which event. */
function choiceWords(node, choice, world) {
  if (node === run.destination) return ["The destination needs no route to itself."];
  if (world.down.has(node)) return [];
  if (!choice || choice.since === null)
    return [`No route to ${shortened(names[run.destination])}${run.first ? "" : " yet"}.`];
  const what =
    choice.via !== undefined
      ? `Packets go on to ${names[choice.via]}, by no entry of this table,`
      : choice.hops === null
        ? "No entry is in use"
        : `The entry of ${counted(choice.hops, "hop")} is in use`;
  const origin = (choice.origin ?? []).flatMap((index, place) => [
    place ? " and " : ", after ",
    linkTo(steps[index], `${causeWords(steps[index])} in slot ${steps[index].slot}`),
  ]);
  const [since, switched] = [steps[choice.since], steps[choice.switch ?? choice.since]];
  const words = [`${what} since `, slotLink(since), ...origin, "."];
  if (switched.slot === since.slot || isEarly(since)) return words;
  const when = isEarly(switched) ? [slotLink(switched)] : ["in ", slotLink(switched)];
  return [...words, " Its next hop or hop count last changed ", ...when, "."];
}

/** The page knows too little of the slots before its first to name one. */
function slotLink(step) {
  return isEarly(step) ? `before slot ${run.first}` : linkTo(step, `slot ${step.slot}`);
}

function tableRow(row, { latest, inUse, isOpen }) {
  const { to, hops, cost, via, metric, step, was, withdrawn } = row;
  const change = withdrawn
    ? "withdrawn"
    : was
      ? `was ${was.cost} via ${shortened(names[was.via])}`
      : "new";
  const opener = element(
    "button",
    { className: "opener", ariaExpanded: isOpen, title: names[to] },
    shortened(names[to]),
  );
  const cells = [withdrawn ? names[to] : opener, `${hops}`, cost, names[via], metric ?? "–"];
  const notes = [...(inUse ? ["in use"] : []), ...(latest ? [change] : [])].join(", ");
  const line = element(
    "tr",
    {},
    ...[...cells, linkTo(step, `slot ${step.slot}`), notes].map((content) => cell(content)),
  );
  line.lastChild.title = notes;
  const marks = { latest, withdrawn, "in-use": inUse, watched: to === run.destination };
  line.className = Object.keys(marks)
    .filter((mark) => marks[mark])
    .join(" ");
  if (!withdrawn) line.dataset.entry = rowKey(row);
  return line;
}

/** Each neighbour's cheapest route that competes for an entry: the winner, then by their totals. */
function offersAt(node, entry, moment) {
  const { exponent, per_power: perPower, by_hops: byHops } = run.rules;
  const competes = ([to, hops]) => to === entry.to && (!byHops || hops < entry.hops);
  const offers = [...heardBy(node, moment)].flatMap(([via, send]) => {
    const [best] = run.offers[send.advert].filter(competes).sort((a, b) => a[2] - b[2]);
    if (!best) return [];
    const positions = positionsAt(justAfter(send));
    const length = distance(positions[node], positions[via]);
    const link = exponent === null ? null : length ** exponent / (perPower ? run.powers[node] : 1);
    return [{ via, send, hops: best[1], cost: best[2], link, total: best[2] + link }];
  });
  const lost = (offer) => offer.via !== entry.via;
  return offers.sort((a, b) => lost(a) - lost(b) || a.total - b.total || a.via - b.via);
}

/** Why an offer won or lost. */
function offerVerdict(offer, entry, offers) {
  const [winner] = offers;
  const excess = (first, second) => first.total / second.total - 1;
  if (offer.link === null || winner.via !== entry.via)
    return offer.via === entry.via ? "taken" : "";
  if (offer === winner)
    return offers.some((other) => excess(winner, other) > TIE) ? "taken" : "wins: the cheapest";
  if (excess(offer, winner) > TIE) return "costs more";
  if (excess(winner, offer) > TIE) return "cheaper, not taken";
  return offer.hops > winner.hops ? "ties, in more hops" : "ties; the first wins";
}

/** A route on a Pareto front has beaten no rival, so its path and sums are shown instead. */
function pathRow({ path, cost, sums }) {
  const route = `Path ${path.map((node) => names[node]).join(" > ")}, with cost ${cost}${sums}.`;
  const text = `${route} No route with as few hops is as good in every sum.`;
  return wideRow("offers", text);
}

function offersRow(entry, offers) {
  if (!offers.length) return wideRow("offers quiet", "No neighbour's advert offers this route.");
  const headings = ["Offer of", "Hops", "Cost", "+ Link", "= Total", ""];
  const lines = offers.slice(0, MOST_OFFERS).map((offer) => {
    const sums = offer.link === null ? ["?", "?"] : [offer.link, offer.total].map(sixDigits);
    const told = [linkTo(offer.send, names[offer.via]), `${offer.hops}`, sixDigits(offer.cost)];
    const cells = [...told, ...sums, offerVerdict(offer, entry, offers)];
    return element("tr", {}, ...cells.map((content) => cell(content)));
  });
  const more =
    offers.length > MOST_OFFERS ? [quiet(`and ${offers.length - MOST_OFFERS} more`)] : [];
  const heading = element("tr", {}, ...headings.map((text) => element("th", {}, text)));
  return wideRow("offers", element("table", {}, heading, ...lines), ...more);
}
