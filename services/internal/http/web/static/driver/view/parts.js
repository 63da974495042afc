// The small pieces that the views share.

import { h, svg } from "../../shared/dom.js";
import { timeIn } from "../clock.js";
import { directionsLink } from "../maps.js";
import { lateness, nameOf, needsOf, priorityOf } from "../words.js";

/** @import { Attributes, Child } from "../../shared/dom.js" */
/** @import { EventType, Miss, Request, Site, Tour, Window } from "../types.js" */

const shapes = {
  arrow: "M5 12h14M13 6l6 6-6 6",
  box: "M5 11h14v9H5zM8 11V8a4 4 0 0 1 8 0v3",
  check: "M5 13l5 5L20 7",
  clock: "M12 7v5l3 2M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18",
  cup: "M4 9h12v6a4 4 0 0 1-4 4H8a4 4 0 0 1-4-4zM16 10h2a2.5 2.5 0 0 1 0 5h-2M8 3v2M12 3v2",
  flag: "M6 21V4h12l-3 4 3 4H6",
  lab: "M9 3h6M10 3v6l-5 9a2 2 0 0 0 2 3h10a2 2 0 0 0 2-3l-5-9V3M8 15h8",
  navigate: "M20 4L4 11l7 2 2 7z",
  note: "M5 4h14v12H11l-4 4v-4H5zM9 10h6",
  warning: "M12 4l9 16H3zM12 10v4M12 17v.1",
};

/** @typedef {keyof typeof shapes} Shape */

/** @type {(shape: Shape) => SVGElement} */
export const icon = (shape) =>
  svg("svg", { class: "icon", viewBox: "0 0 24 24", "aria-hidden": true }, svg("path", { d: shapes[shape] }));

/**
 * A button that screen.js answers by the name of its act.
 * @param {string} act
 * @param {unknown} detail goes with the click, so that a tap is about what was on the screen
 * @param {Attributes} attributes
 * @param {...Child} content
 */
export function button(act, detail, attributes, ...content) {
  return h(
    "button",
    { type: "button", "data-act": act, "data-detail": JSON.stringify(detail), ...attributes },
    ...content,
  );
}

/**
 * The detail of a button that reports an event.
 * @param {EventType} type
 * @param {Request[]} requests
 * @param {string} label
 */
export function tap(type, requests, label) {
  return { type, requests: requests.map((request) => request.id), label };
}

/** @param {Request[]} requests */
export function priorityMark(requests) {
  const priority = priorityOf(requests);
  return priority !== "routine" && h("span", { class: `mark ${priority}` }, priority === "stat" ? "STAT" : "Urgent");
}

/** @param {Request[]} requests */
export function needMarks(requests) {
  return needsOf(requests).map((need) => h("span", { class: "mark need", dir: "auto" }, need));
}

/** @type {(tour: Tour, windows: Window[]) => string} */
const spans = (tour, windows) =>
  windows.map(({ from, until }) => `${timeIn(tour, from)}–${timeIn(tour, until)}`).join(", ");

/**
 * Says when the door is open, and whether the pickup is from the lockbox.
 * @param {Tour} tour
 * @param {import("../progress.js").StopNow} stop
 */
export function doorLines(tour, { plan, site }) {
  return [
    !!plan.lockbox && h("p", { class: "line lockbox" }, icon("box"), "Closed then: collect from the lockbox"),
    !!site.hours_at && h("p", { class: "line quiet" }, icon("clock"), `Open ${spans(tour, site.hours_at)}`),
  ];
}

/** @param {Miss[]} [misses] */
export function lateLines(misses) {
  return lateness(misses).map((text) => h("p", { class: "line late" }, icon("warning"), text));
}

/** @param {Site} site */
export function noteOf(site) {
  return !!site.notes && h("p", { class: "line note" }, icon("note"), h("span", { dir: "auto" }, site.notes));
}

/**
 * @param {Site} site
 * @param {string} id
 */
export function navigateLink(site, id) {
  const href = directionsLink(site);
  const attributes = {
    id,
    class: "button tinted",
    href,
    target: "_blank",
    rel: "noreferrer",
    "aria-label": `Navigate to ${nameOf(site)}`,
  };
  return !!href && h("a", attributes, icon("navigate"), "Navigate");
}

/** @type {(requests: Request[], field: "ready_at" | "due_at" | "deliver_by_at") => number[]} */
const instants = (requests, field) =>
  requests.map((request) => Date.parse(request[field] ?? "")).filter(Number.isFinite);

/** @type {(shared: number[][], windows: Window[]) => number[][]} */
const overlap = (shared, windows) =>
  shared
    .flatMap(([from, until]) =>
      windows.map((period) => [Math.max(from, Date.parse(period.from)), Math.min(until, Date.parse(period.until))]),
    )
    .filter(([from, until]) => from <= until);

/**
 * When all of some requests can be collected.
 * @param {Tour} tour
 * @param {Request[]} requests
 * @returns {string} empty if the tour does not say
 */
export function windowOf(tour, requests) {
  const ready = instants(requests, "ready_at");
  if (ready.length === 0) {
    return "";
  }
  const from = Math.max(...ready);
  const until = Math.min(...instants(requests, "due_at"));
  let windows = [[from, until]];
  for (const request of requests) {
    if (request.windows_at) {
      windows = overlap(windows, request.windows_at);
    }
  }
  if (windows.length > 0 && requests.some((request) => request.windows_at)) {
    return windows.map((ends) => ends.map((end) => timeIn(tour, end)).join("–")).join(", ");
  }
  if (until === Infinity) {
    return `from ${timeIn(tour, from)}`;
  }
  return from > until ? `by ${timeIn(tour, until)}` : `${timeIn(tour, from)}–${timeIn(tour, until)}`;
}

/**
 * @param {Tour} tour
 * @param {Request[]} requests
 * @returns {string} the soonest that one must reach the lab, or empty
 */
export function deadlineOf(tour, requests) {
  const soonest = Math.min(...instants(requests, "deliver_by_at"));
  return soonest === Infinity ? "" : timeIn(tour, soonest);
}

/** @param {[string, string][]} pairs those with no value are left out */
export function facts(...pairs) {
  const known = pairs.filter(([, value]) => value);
  return (
    known.length > 0 &&
    h(
      "dl",
      { class: "facts" },
      known.map(([term, value]) => h("div", null, h("dt", null, term), h("dd", null, value))),
    )
  );
}
