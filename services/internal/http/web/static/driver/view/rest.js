// The rest of the trip and the day, and what is done.

import { h } from "../../shared/dom.js";
import { count } from "../../shared/numbers.js";
import { beforeDeparture } from "../break.js";
import { timeIn } from "../clock.js";
import { nameOf, needsOf } from "../words.js";
import { breakLine, breakRow } from "./break.js";
import {
  button,
  deadlineOf,
  doorLines,
  facts,
  icon,
  lateLines,
  navigateLink,
  noteOf,
  priorityMark,
  tap,
  windowOf,
} from "./parts.js";

/** @import { Child } from "../../shared/dom.js" */
/** @import { Progress, StopNow, TripNow } from "../progress.js" */
/** @import { Site } from "../types.js" */
/** @import { Scene } from "./next.js" */

/**
 * @param {Progress} progress
 * @param {Scene} scene
 */
export function restOfDay(progress, scene) {
  const { trips, trip: current, tour } = progress;
  const stops = trips.flatMap((trip) => trip.stops);
  if (stops.length === 0) {
    return null;
  }
  const made = stops.filter((stop) => stop.waiting.length === 0).length;
  const later = trips.filter((trip) => !trip.done && trip !== current);
  const done = trips.filter((trip) => trip.done);
  /** @type {(trip: TripNow) => HTMLElement} */
  const card = (trip) => tripCard(progress, trip, scene);
  return [
    h(
      "div",
      { class: "tally" },
      h(
        "p",
        null,
        h("b", { class: "grow" }, `${made} of ${count(stops.length, "stop")} made`),
        `Day ends ${timeIn(tour, (progress.end ?? trips[trips.length - 1].plan).arrive_at)}`,
      ),
      h("progress", { max: stops.length, value: made, "aria-label": "Stops made" }),
      breakLine(progress),
    ),
    current && h("section", { id: "this-trip" }, h("h2", null, "This trip"), card(current)),
    later.length > 0 && h("section", { id: "later" }, h("h2", null, "Later"), later.map(card)),
    done.length > 0 &&
      fold("done", scene, { class: "past" }, h("h2", null, `Done · ${count(done.length, "trip")}`), () =>
        done.map(card),
      ),
  ];
}

/**
 * @param {string} id
 * @param {Scene} scene
 * @param {import("../../shared/dom.js").Attributes} attributes
 * @param {Child} summary
 * @param {() => Child} body is built only when it is open
 */
function fold(id, scene, attributes, summary, body) {
  const open = scene.unfolded.has(id);
  // A patch never opens or closes an element, so the key makes it replace this one.
  return h(
    "details",
    { ...attributes, open, "data-key": `${id} ${open}` },
    h("summary", { id, "data-act": "fold", "data-detail": JSON.stringify(id) }, summary),
    open && h("div", { class: "folded" }, body()),
  );
}

/**
 * @param {Progress} progress
 * @param {TripNow} trip
 * @param {Scene} scene
 */
function tripCard(progress, trip, scene) {
  const {
    tour,
    end,
    break: { planned },
  } = progress;
  const left = trip.done || (trip === progress.trip && progress.step !== "depart");
  /** @type {(stops: number) => HTMLElement | false} */
  const breakAfter = (stops) => planned?.trip === trip && planned.after === stops && breakRow(progress, planned);
  /** @type {(part: string, site: Site, at: string, look: Look) => HTMLElement} */
  const row = (part, site, at, look) => placeRow(`trip-${trip.number}-${part}`, site, timeIn(tour, at), look, scene);
  const leaving = left ? "" : ` · leave ${timeIn(tour, trip.plan.depart_at)}`;
  return h(
    "div",
    { class: "card trip" },
    h(
      "h3",
      null,
      h("span", { class: "grow" }, `Trip ${trip.number}`),
      h("span", { class: "quiet" }, count(trip.stops.length, "stop") + leaving),
    ),
    h(
      "ol",
      null,
      breakAfter(beforeDeparture),
      trip.namesFrom &&
        row("from", trip.from, trip.plan.depart_at, {
          shape: "arrow",
          made: left,
          role: trip.number === 1 ? "Your tour starts here" : "Leave from here",
        }),
      breakAfter(0),
      trip.stops.map((stop, index) => [stopRow(progress, stop, scene), breakAfter(index + 1)]).flat(),
      row("lab", trip.lab, trip.plan.arrive_at, { shape: "lab", made: trip.done, late: trip.plan.late }),
      trip.plan.then &&
        end &&
        row("end", end.site, end.arrive_at, { shape: "flag", made: false, role: "Your tour ends here" }),
    ),
  );
}

/**
 * @typedef {object} Look
 * @property {import("./parts.js").Shape} shape
 * @property {boolean} made
 * @property {string} [role]
 * @property {import("../types.js").Miss[]} [late]
 */

/**
 * A row for a place where nothing is collected.
 * @param {string} id
 * @param {Site} site
 * @param {string} time
 * @param {Look} look
 * @param {Scene} scene
 */
function placeRow(id, site, time, { shape, made, role, late }, scene) {
  const summary = [
    h("time", null, time),
    h("span", { class: "pin" }, icon(shape)),
    h(
      "div",
      { class: "grow" },
      h("b", { dir: "auto" }, nameOf(site)),
      !!role && h("small", null, role),
      lateLines(late),
    ),
  ];
  const body = () => [
    !!site.address && h("p", { dir: "auto" }, site.address),
    noteOf(site),
    navigateLink(site, `${id}-navigate`) || h("p", { class: "quiet" }, "No address is known."),
  ];
  return h("li", { class: made ? "end made" : "end" }, fold(id, scene, {}, summary, body));
}

/**
 * @param {Progress} progress
 * @param {StopNow} stop
 * @param {Scene} scene
 */
function stopRow({ tour, step, stop: next }, stop, scene) {
  const made = stop.waiting.length === 0;
  const requests = made ? stop.requests : stop.waiting;
  const name = nameOf(stop.site);
  const id = `stop-${encodeURIComponent(stop.requests[0]?.id)}`;
  const putOff = stop.wanted.length < stop.waiting.length;
  const status = [count(requests.length, "pickup")];
  if (made) {
    status.push("collected");
  } else {
    status.push(putOff ? "not ready" : windowOf(tour, requests));
    status.push(stop.plan.lockbox ? "lockbox" : "", ...needsOf(requests));
  }
  const summary = [
    h("time", null, timeIn(tour, stop.plan.arrive_at)),
    h("span", { class: "pin" }, made && icon("check")),
    h(
      "span",
      { class: "grow" },
      h("b", { dir: "auto" }, name),
      h("small", null, status.filter(Boolean).join(" · "), !made && !!stop.plan.late && h("strong", null, " · late")),
    ),
    !made && priorityMark(requests),
  ];
  const body = () => [
    !!stop.site.address && h("p", { dir: "auto" }, stop.site.address),
    facts(["Collect", requests.map((request) => request.id).join(", ")], ["Lab by", deadlineOf(tour, requests)]),
    ...lateLines(stop.plan.late),
    ...doorLines(tour, stop),
    noteOf(stop.site),
    !made &&
      h(
        "div",
        { class: "pair" },
        navigateLink(stop.site, `${id}-navigate`),
        scene.working &&
          step !== "broken_down" &&
          button("report", tap("picked_up", requests, `Picked up at ${name}`), { id: `${id}-collect` }, "Picked up"),
      ),
  ];
  return h("li", { class: made ? "made" : stop === next && "here" }, fold(id, scene, {}, summary, body));
}
