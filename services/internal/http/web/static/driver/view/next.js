// The large card: what to do next.

import { hour, minute } from "../../shared/dates.js";
import { h } from "../../shared/dom.js";
import { count } from "../../shared/numbers.js";
import { timeIn } from "../clock.js";
import { toCollect } from "../progress.js";
import { nameOf, priorityOf, duration } from "../words.js";
import {
  deadlineOf,
  doorLines,
  facts,
  icon,
  lateLines,
  navigateLink,
  needMarks,
  noteOf,
  priorityMark,
  windowOf,
} from "./parts.js";

/** @import { Child } from "../../shared/dom.js" */
/** @import { Progress, StopNow, TripNow } from "../progress.js" */
/** @import { Request, Site } from "../types.js" */
/**
 * @typedef {object} Scene what the views need beside the tour
 * @property {number} now the day's clock
 * @property {boolean} working whether the day takes taps
 * @property {Set<string>} unticked requests that the next tap leaves out
 * @property {Set<string>} unfolded the ids of the rows that are open
 */

/**
 * @param {Progress} progress
 * @param {Scene} scene
 */
export function nextCard(progress, scene) {
  const { step, trip, stop, trips, tour, end } = progress;
  if (step === "broken_down") {
    const cargo = progress.aboard.length > 0 ? ` You have ${count(progress.aboard.length, "pickup")} aboard.` : "";
    return message(
      "warning",
      "Broken down",
      `Your stops can go to other drivers until you are back on the road.${cargo}`,
    );
  }
  if (trip && stop) {
    return stopCard(progress, trip, stop, scene);
  }
  if (step === "deliver") {
    return labCard(progress, scene);
  }
  if (step === "finished") {
    const delivered = trips.flatMap(({ stops }) => stops).flatMap(({ requests }) => requests).length;
    const tally = `${count(delivered, "pickup")} on ${count(trips.length, "trip")}. Anything new will appear here.`;
    if (!end) {
      return message("check", "All delivered", tally);
    }
    return placeCard(
      "All delivered · your tour ends at",
      end.site,
      [],
      facts(["Arrive", timeIn(tour, end.arrive_at)]),
      noteOf(end.site),
      navigateLink(end.site, "navigate"),
      h("p", { class: "quiet" }, tally),
    );
  }
  return message(
    "clock",
    tour.details?.off ? "You are not on duty" : "No stops for you",
    "If that changes, your stops will appear here.",
  );
}

/** @param {import("../feed.js").Feed} feed which has no tour */
export function noTourCard({ state }) {
  if (state === "live") {
    return message("clock", "No tour yet", "This day has not been planned. Your stops will appear here when it is.");
  }
  if (state === "connecting") {
    return message("clock", "Getting your tour", "One moment.");
  }
  return message("warning", "No tour on this phone", "It will appear here once the app is connected.");
}

/** @type {(shape: import("./parts.js").Shape, title: string, text: string) => HTMLElement} */
const message = (shape, title, text) =>
  h("div", { class: `card message ${shape}` }, icon(shape), h("h2", null, title), h("p", { class: "quiet" }, text));

/**
 * @param {Progress} progress
 * @param {TripNow} trip
 * @param {StopNow} stop
 * @param {Scene} scene
 */
function stopCard({ tour, step, labId }, trip, stop, scene) {
  const requests = toCollect(stop);
  const atLab = step === "depart";
  const origin = labId || trip.namesFrom ? nameOf(trip.from) : "the lab";
  const place = `${trip.stops.indexOf(stop) + 1} of ${trip.stops.length}`;
  const canUntick = !atLab && scene.working && requests.length > 1;
  return placeCard(
    atLab ? `First stop · trip ${trip.number}` : `Next stop · ${place}`,
    stop.site,
    requests,
    atLab &&
      h(
        "p",
        { class: "line leave" },
        icon("clock"),
        h(
          "span",
          null,
          `Leave ${origin} at `,
          h("b", null, timeIn(tour, trip.plan.depart_at)),
          countdown(trip.plan.depart_at, scene.now),
        ),
      ),
    facts(
      ["Arrive", timeIn(tour, stop.plan.arrive_at)],
      ["Window", windowOf(tour, requests)],
      ["Lab by", deadlineOf(tour, requests)],
    ),
    stop.wanted.length === 0 && h("p", { class: "line late" }, icon("clock"), "You found this not ready"),
    lateLines(stop.plan.late),
    doorLines(tour, stop),
    !!labId && h("p", { class: "line" }, icon("lab"), `This trip goes to ${nameOf(trip.lab)}`),
    noteOf(stop.site),
    navigateLink(stop.site, "navigate"),
    requestList(`Collect ${requests.length}`, requests, canUntick ? scene.unticked : undefined),
  );
}

/**
 * @param {Progress} progress
 * @param {Scene} scene
 */
function labCard({ tour, lab, trip, aboard }, scene) {
  const misses = trip && [
    ...(trip.plan.late ?? []),
    ...trip.stops.flatMap((stop) => stop.plan.late ?? []).filter((miss) => miss.limit !== "due"),
  ];
  const arrival = trip ? timeIn(tour, trip.plan.arrive_at) + countdown(trip.plan.arrive_at, scene.now) : "";
  return placeCard(
    aboard.length > 0 ? "Next · deliver" : "Next · return",
    lab,
    aboard,
    facts(["Arrive", arrival], ["Lab by", deadlineOf(tour, aboard)]),
    lateLines(misses),
    noteOf(lab),
    navigateLink(lab, "navigate"),
    aboard.length > 0 && requestList(`Hand over ${aboard.length}`, aboard),
  );
}

/** @type {(eyebrow: string, site: Site, requests: Request[], ...body: Child[]) => HTMLElement} */
function placeCard(eyebrow, site, requests, ...body) {
  return h(
    "div",
    { class: `card place is-${priorityOf(requests)}` },
    h(
      "div",
      null,
      h("p", { class: "eyebrow" }, eyebrow, priorityMark(requests)),
      h("h2", { dir: "auto" }, nameOf(site)),
      !!site.address && h("p", { class: "address", dir: "auto" }, site.address),
    ),
    ...body,
  );
}

/**
 * @param {string} title
 * @param {Request[]} requests
 * @param {Set<string>} [unticked] gives each request a tick box
 */
function requestList(title, requests, unticked) {
  return h(
    "div",
    { class: "requests" },
    h("h3", null, title, unticked && h("span", { class: "quiet" }, " · untick any that you leave")),
    h(
      "ul",
      null,
      requests.map((request) => requestItem(request, unticked)),
    ),
  );
}

/** @type {(request: Request, unticked?: Set<string>) => HTMLElement} */
function requestItem(request, unticked) {
  const { id, specimen, size } = request;
  const tickBox =
    unticked &&
    h("input", {
      type: "checkbox",
      id: `tick-${encodeURIComponent(id)}`,
      "data-act": "tick",
      "data-detail": JSON.stringify(id),
      checked: !unticked.has(id),
    });
  const details = h("span", { class: "quiet" }, !!specimen && ` · ${specimen}`, !!size && ` · size ${size}`);
  const content = [
    tickBox,
    h("span", { class: "grow" }, id, details),
    ...needMarks([request]),
    priorityMark([request]),
  ];
  return h("li", null, h(unticked ? "label" : "div", null, content));
}

/**
 * @param {string} instant
 * @param {number} now
 * @returns {string} empty for a time too far off to count down to
 */
function countdown(instant, now) {
  const left = Date.parse(instant) - now;
  if (Math.abs(left) > 3 * hour) {
    return "";
  }
  if (Math.abs(left) < minute) {
    return " · now";
  }
  return left > 0 ? ` · in ${duration(left)}` : ` · ${duration(-left)} ago`;
}
