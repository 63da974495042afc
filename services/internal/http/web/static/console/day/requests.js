// The day's requests, to search and to open.

/** @import { Custody } from "../types.js" */
import { h } from "../../shared/dom.js";
import { patch } from "../../shared/patch.js";
import { clockTime } from "../clock.js";
import { state } from "../state.js";
import { button, cardHead, emptyNote, name, scroller, switcher, table, tag } from "../ui/parts.js";
import { driverName, siteName } from "../words.js";
import { awaitsPickup, driverMark, priorityTag, statusTag } from "./marks.js";
import { openRequest } from "./request.js";

const pageSize = 100;

/** @type {[string, (c: Custody) => boolean][]} */
const filters = [
  ["All", () => true],
  ["To collect", awaitsPickup],
  ["Aboard", (custody) => custody.status === "picked_up" || custody.status === "stranded"],
  ["Delivered", (custody) => custody.status === "delivered"],
  ["Unassigned", (custody) => custody.status === "unassigned"],
  ["Cancelled", (custody) => custody.status === "cancelled"],
];

/** @type {(c: Custody) => number} What is still to do comes first. */
const closedRank = (custody) => ["delivered", "cancelled"].indexOf(custody.status);

/** @type {(text: string) => string} */
const searchable = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** @returns {{element: HTMLElement, draw: () => void}} */
export function requestList() {
  let filter = "All";
  let shown = pageSize;
  const search = h("input", {
    type: "search",
    id: "search",
    placeholder: "Find by id, site or driver",
    "aria-label": "Find a request",
    oninput: draw,
  });
  const body = h("div");

  function found() {
    const words = searchable(search.value).split(/\s+/).filter(Boolean);
    return state.day.requests.filter(({ request, driver }) =>
      words.every((word) =>
        searchable(
          [request.id, request.site, siteName(request.site), driverName(driver), request.priority].join(" "),
        ).includes(word),
      ),
    );
  }

  /** @param {SubmitEvent} event Enter opens the trail of an exact id, as a barcode scanner would type it. */
  function openOnly(event) {
    const matches = found();
    const only =
      matches.length === 1 ? matches[0] : matches.find((custody) => custody.request.id === search.value.trim());
    event.preventDefault();
    if (only) {
      openRequest(only.request.id);
    }
  }

  function draw() {
    const all = found();
    const rows = all
      .filter(filters.find(([label]) => label === filter)?.[1] ?? Boolean)
      .sort((a, b) => closedRank(a) - closedRank(b) || Date.parse(a.ready_at) - Date.parse(b.ready_at));
    /** @type {[string, string][]} */
    const choices = filters.map(([label, keeps]) => [label, `${label} ${all.filter(keeps).length}`]);
    patch(body, switcher("Show", choices, filter, chooseFilter), listOf(rows));
  }

  /** @param {Custody[]} rows */
  function listOf(rows) {
    if (rows.length === 0) {
      return emptyNote("No requests", state.day.requests.length ? "None matches." : "They appear here as they arrive.");
    }
    return scroller(
      "Requests",
      table(["Request", "Site", "Window", "Driver", "Pickup", "At lab", "Status"], rows.slice(0, shown).map(row)),
      rows.length > shown && button(`Show more (${rows.length - shown} left)`, showMore, { class: "more" }),
    );
  }

  /** @param {string} chosen */
  function chooseFilter(chosen) {
    filter = chosen;
    shown = pageSize;
    draw();
  }

  function showMore() {
    shown += 2 * pageSize;
    draw();
  }
  return {
    element: h(
      "section",
      { class: "card", id: "requests" },
      cardHead("Requests", h("form", { role: "search", onsubmit: openOnly }, search)),
      body,
    ),
    draw,
  };
}

/** @param {Custody} custody */
const row = (custody) => ({
  key: custody.request.id,
  cells: [
    [
      button(name(custody.request.id), () => openRequest(custody.request.id), { class: "link" }),
      " ",
      priorityTag(custody.request.priority),
    ],
    name(siteName(custody.request.site)),
    h(
      "time",
      null,
      custody.due_at
        ? `${clockTime(custody.ready_at)}–${clockTime(custody.due_at)}`
        : `from ${clockTime(custody.ready_at)}`,
    ),
    [custody.driver ? driverMark(custody.driver) : "–", custody.pinned && [" ", tag("Pinned")]].flat(),
    h("time", null, clockTime(custody.pickup_at)),
    h("time", null, clockTime(custody.arrive_at)),
    [statusTag(custody.status), custody.late && [" ", tag("Late", "bad")]].flat(),
  ],
});
