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
  h("li", { "data-key": key }, button([label, h("b", null, what), h("span", { class: "why" }, why)], open, { class: "concern" }));

/** @returns {Child[]} */
export function attention() {
  const troubled = concerns();
  const overruns = (state.day.plan?.tours ?? []).flatMap(({ driver, trips }) => {
    const all = trips.findLast((trip) => trip.state !== "done" && trip.late)?.late ?? [];
    const [misses, rest] = [all.filter(({ limit }) => limit !== "break"), all.find(({ limit }) => limit === "break")];
    /** @type {(label: string, why: string) => HTMLElement} */
    const warning = (label, why) => row(`${label} ${driver}`, tag(label, "warn"), name(driverName(driver)), why, () => openDriver(driver));
    return [
      ...(misses.length ? [warning("Overrun", sentence(`Back ${misses.map(missWords).join(" and ")}`))] : []),
      ...(rest ? [warning("No break", `The plan has no room for their break of ${duration(rest.late_minutes)}.`)] : []),
    ];
  });
  const breakdowns = state.day.drivers.filter(({ id, off }) => !off && state.day.brokenDown.includes(id)).map(({ id }) =>
    row(`breakdown ${id}`, tag("Broken down", "bad"), name(driverName(id)), "They get no work until they are back on the road.", () => openDriver(id)));
  const total = breakdowns.length + troubled.length + overruns.length;
  const spoken = h("p", { class: "visually-hidden", role: "status" }, `Needing attention: ${total}`);
  if (!total) {
    return [spoken, cardHead("Needs attention"), state.day.requests.some((c) => c.status !== "cancelled")
      ? emptyNote("✓ Nothing needs you", "No request is unassigned, running late or at risk.")
      : emptyNote("Nothing to collect", "This day has no requests. Add one, or upload a spreadsheet of them.")];
  }
  return [
    spoken,
    cardHead(["Needs attention ", tag(String(total), breakdowns.length ? "bad" : troubled[0]?.tone ?? "warn")]),
    scroller("What needs attention", h("ul", { class: "concerns" },
      breakdowns,
      troubled.slice(0, listed).map(({ custody: { request }, label, tone, why }) => row(`request ${request.id}`, tag(label, tone),
        [name(siteName(request.site)), " ", priorityTag(request.priority), " ", h("bdi", { class: "quiet id" }, request.id)], why, () => openRequest(request.id))),
      overruns,
      troubled.length > listed && h("li", { class: "quiet" }, `${troubled.length - listed} more are in the list of requests.`))),
  ];
}
