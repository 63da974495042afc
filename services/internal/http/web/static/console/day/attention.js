// The card at the top: what is unassigned, late or at risk, and why.

/** @import { Child } from "../../shared/dom.js" */
import { h } from "../../shared/dom.js";
import { state } from "../state.js";
import { button, cardHead, emptyNote, name, scroller, tag } from "../ui/parts.js";
import { driverName, duration, missWords, sentence, siteName } from "../words.js";
import { concerns } from "./concerns.js";
import { openDriver } from "./driver.js";
import { priorityTag } from "./marks.js";
import { openRequest } from "./request.js";

const listed = 100;

/** @type {(key: string, label: HTMLElement, what: Child, why: string, open: () => void) => HTMLElement} */
const row = (key, label, what, why, open) =>
  h(
    "li",
    { "data-key": key },
    button([label, h("b", null, what), h("span", { class: "why" }, why)], open, { class: "concern" }),
  );

/** @type {(tour: {driver: string, trips: import("../types.js").Trip[]}) => HTMLElement[]} */
function overrunRows({ driver, trips }) {
  const misses = trips.findLast((trip) => trip.state !== "done" && trip.late)?.late ?? [];
  const overruns = misses.filter(({ limit }) => limit !== "break");
  const lostBreak = misses.find(({ limit }) => limit === "break");
  /** @type {(label: string, why: string) => HTMLElement} */
  const warning = (label, why) =>
    row(`${label} ${driver}`, tag(label, "warn"), name(driverName(driver)), why, () => openDriver(driver));
  const rows = [];
  if (overruns.length > 0) {
    rows.push(warning("Overrun", sentence(`Back ${overruns.map(missWords).join(" and ")}`)));
  }
  if (lostBreak) {
    rows.push(warning("No break", `The plan has no room for their break of ${duration(lostBreak.late_minutes)}.`));
  }
  return rows;
}

/** @type {(concern: ReturnType<typeof concerns>[number]) => HTMLElement} */
function requestRow({ custody, label, tone, why }) {
  const { id, site, priority } = custody.request;
  const what = [name(siteName(site)), " ", priorityTag(priority), " ", h("bdi", { class: "quiet id" }, id)];
  return row(`request ${id}`, tag(label, tone), what, why, () => openRequest(id));
}

/** @returns {Child[]} */
export function attention() {
  const troubled = concerns();
  const overruns = (state.day.plan?.tours ?? []).flatMap(overrunRows);
  const breakdowns = state.day.drivers
    .filter(({ id, off }) => !off && state.day.brokenDown.includes(id))
    .map(({ id }) =>
      row(
        `breakdown ${id}`,
        tag("Broken down", "bad"),
        name(driverName(id)),
        "They get no work until they are back on the road.",
        () => openDriver(id),
      ),
    );
  const total = breakdowns.length + troubled.length + overruns.length;
  const spoken = h("p", { class: "visually-hidden", role: "status" }, `Needing attention: ${total}`);
  if (!total) {
    return [
      spoken,
      cardHead("Needs attention"),
      state.day.requests.some((custody) => custody.status !== "cancelled")
        ? emptyNote("✓ Nothing needs you", "No request is unassigned, running late or at risk.")
        : emptyNote("Nothing to collect", "This day has no requests. Add one, or upload a spreadsheet of them."),
    ];
  }
  return [
    spoken,
    cardHead(["Needs attention ", tag(String(total), breakdowns.length ? "bad" : (troubled[0]?.tone ?? "warn"))]),
    scroller(
      "What needs attention",
      h(
        "ul",
        { class: "concerns" },
        breakdowns,
        troubled.slice(0, listed).map(requestRow),
        overruns,
        troubled.length > listed &&
          h("li", { class: "quiet" }, `${troubled.length - listed} more are in the list of requests.`),
      ),
    ),
  ];
}
