// The day's requests, to search and to open.

/** @import { Custody } from "../types.js" */
import { h } from "../../shared/dom.js";
import { hm } from "../clock.js";
import { state } from "../state.js";
import { button, cardHead, emptyNote, name, scroller, switcher, table, tag } from "../ui/parts.js";
import { patch } from "../ui/patch.js";
import { driverName, siteName } from "../words.js";
import { awaitsPickup, driverMark, priorityTag, statusTag } from "./marks.js";
import { openRequest } from "./request.js";

const page = 100;

/** @type {[string, (c: Custody) => boolean][]} */
const filters = [
  ["All", () => true],
  ["To collect", awaitsPickup],
  ["Aboard", (c) => c.status === "picked_up" || c.status === "stranded"],
  ["Delivered", (c) => c.status === "delivered"],
  ["Unassigned", (c) => c.status === "unassigned"],
  ["Cancelled", (c) => c.status === "cancelled"],
];

/** @type {(c: Custody) => number} What is still to do comes first. */
const closed = (c) => ["delivered", "cancelled"].indexOf(c.status);

/** @type {(text: string) => string} */
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** @returns {{element: HTMLElement, draw: () => void}} */
export function requestList() {
  let [filter, shown] = ["All", page];
  const search = h("input", { type: "search", id: "search", placeholder: "Find by id, site or driver", "aria-label": "Find a request", oninput: draw });
  const body = h("div");

  function found() {
    const words = folded(search.value).split(/\s+/).filter(Boolean);
    return state.day.requests.filter(({ request: q, driver }) =>
      words.every((word) => folded([q.id, q.site, siteName(q.site), driverName(driver), q.priority].join(" ")).includes(word)));
  }

  /** @param {SubmitEvent} event Enter opens the trail of an exact id, as a barcode scanner would type it. */
  function openOnly(event) {
    const matches = found();
    const only = matches.length === 1 ? matches[0] : matches.find((c) => c.request.id === search.value.trim());
    event.preventDefault();
    if (only) openRequest(only.request.id);
  }

  function draw() {
    const all = found();
    const rows = all.filter(filters.find(([label]) => label === filter)?.[1] ?? Boolean)
      .sort((a, b) => closed(a) - closed(b) || Date.parse(a.ready_at) - Date.parse(b.ready_at));
    patch(body,
      switcher("Show", filters.map(([label, keeps]) => [label, `${label} ${all.filter(keeps).length}`]), filter, (chosen) => {
        [filter, shown] = [chosen, page];
        draw();
      }),
      !rows.length ? emptyNote("No requests", state.day.requests.length ? "None matches." : "They appear here as they arrive.") : scroller("Requests",
        table(["Request", "Site", "Window", "Driver", "Pickup", "At lab", "Status"], rows.slice(0, shown).map(row)),
        rows.length > shown && button(`Show more (${rows.length - shown} left)`, () => {
          shown += 2 * page;
          draw();
        }, { class: "more" })));
  }
  return { element: h("section", { class: "card", id: "requests" }, cardHead("Requests", h("form", { role: "search", onsubmit: openOnly }, search)), body), draw };
}

/** @param {Custody} c */
const row = (c) => ({
  key: c.request.id,
  cells: [
    [button(name(c.request.id), () => openRequest(c.request.id), { class: "link" }), " ", priorityTag(c.request.priority)],
    name(siteName(c.request.site)),
    h("time", null, c.due_at ? `${hm(c.ready_at)}–${hm(c.due_at)}` : `from ${hm(c.ready_at)}`),
    [c.driver ? driverMark(c.driver) : "–", c.pinned && [" ", tag("Pinned")]].flat(),
    h("time", null, hm(c.pickup_at)), h("time", null, hm(c.arrive_at)),
    [statusTag(c.status), c.late && [" ", tag("Late", "bad")]].flat(),
  ],
});
