// A lane for each driver, with their trips and stops.

/** @import { Child } from "../../shared/dom.js" */
/** @import { Driver, Trip } from "../types.js" */
/** @import { Axis } from "./axis.js" */
import { h } from "../../shared/dom.js";
import { count } from "../../shared/numbers.js";
import { clickable } from "../../shared/patch.js";
import { clockTime } from "../clock.js";
import { state } from "../state.js";
import { button, emptyNote, tag } from "../ui/parts.js";
import { labName, severalLabs, siteName } from "../words.js";
import { hourLabels, gridLines } from "./axis.js";
import { openDriver } from "./driver.js";
import { breakOf, colourOf, driverMark, seenMark, tripsOf } from "./marks.js";

/** @type {(axis: Axis) => Child[]} */
export function timelines(axis) {
  const { drivers, requests } = state.day;
  if (!drivers.length) {
    return [emptyNote("No drivers", "Add them under Network, or add one for this day alone.")];
  }
  const stat = new Set(
    requests.filter((custody) => custody.request.priority === "stat").map((custody) => custody.request.id),
  );
  const working = (/** @type {Driver} */ driver) => Number(!driver.off || tripsOf(driver.id).length > 0);
  return [
    hourLabels(axis),
    h(
      "div",
      { class: "lanes" },
      h(
        "div",
        { class: "chart" },
        gridLines(axis),
        h(
          "ul",
          null,
          drivers.toSorted((a, b) => working(b) - working(a)).map((driver) => lane(axis, driver, stat)),
        ),
      ),
    ),
    legend(drivers),
  ];
}

/** @type {(drivers: Driver[]) => HTMLElement} */
function legend(drivers) {
  /** @type {(look: string, text: string) => HTMLElement} */
  const entry = (look, text) => h("span", null, h("i", { class: look }), text);
  return h(
    "p",
    { class: "key c9" },
    entry("trip done", "Done"),
    entry("trip under_way", "Under way"),
    entry("trip", "Planned"),
    entry("stop", "Stop"),
    entry("stop stat", "STAT"),
    entry("stop late", "Late"),
    drivers.some((driver) => breakOf(driver.id)) && entry("rest", "Break"),
    drivers.some((driver) => tripsOf(driver.id).at(-1)?.then) && entry("homeward", "Drive home"),
  );
}

/** @type {(trip: Trip) => string} */
function tripWords(trip) {
  const sites = trip.stops.map((stop) => siteName(stop.site)).join(", ");
  const lab = severalLabs() ? `; to ${labName(trip.lab)}` : "";
  return `${clockTime(trip.depart_min)}–${clockTime(trip.arrive_min)}: ${sites}${lab}`;
}

/** @type {(taken: import("../types.js").Break) => string} */
function breakWords({ site, start_min: start, end_min: end }) {
  const where = site ? ` at ${siteName(site)}` : ", as reported";
  return `Break ${clockTime(start)}–${clockTime(end)}${where}`;
}

/** @type {(stop: import("../types.js").Stop, stat: Set<string>) => string} */
function stopClass(stop, stat) {
  if (stop.late) {
    return "stop late";
  }
  return stop.requests.some((id) => stat.has(id)) ? "stop stat" : "stop";
}

/** @type {(driver: Driver) => HTMLElement | false} */
function dutyMark(driver) {
  if (state.day.brokenDown.includes(driver.id)) {
    return tag("Broken down", "bad");
  }
  return driver.off ? tag("Off") : seenMark(driver.id);
}

/** @type {(axis: Axis, driver: Driver, stat: Set<string>) => HTMLElement} */
function lane(axis, driver, stat) {
  const trips = tripsOf(driver.id);
  const open = () => openDriver(driver.id);
  const driverBreak = breakOf(driver.id);
  const then = trips.at(-1)?.then;
  const breakText = driverBreak && breakWords(driverBreak);
  let work = "No trips";
  if (trips.length > 0) {
    const start = clockTime(trips[0].depart_min);
    const end = clockTime((then ?? trips.at(-1))?.arrive_min);
    work = `${count(trips.length, "trip")}, ${start} to ${end}`;
  }
  const summary = driverBreak ? `${work}. ${breakText}` : work;
  /** @type {(look: string, from: number, until: number, title?: string) => HTMLElement} */
  const bar = (look, from, until, title) =>
    h("i", {
      class: look,
      title,
      style: { left: `${axis.percentAt(from)}%`, right: `${100 - axis.percentAt(until)}%` },
    });
  /** @type {(trip: Trip) => HTMLElement[]} */
  const drawn = (trip) => [
    bar(`trip ${trip.state ?? ""}`, trip.depart_min, trip.arrive_min, tripWords(trip)),
    ...trip.stops.map((stop) =>
      h("i", {
        class: stopClass(stop, stat),
        title: `${clockTime(stop.arrive_min)} ${siteName(stop.site)}`,
        style: { left: `${axis.percentAt(stop.arrive_min)}%` },
      }),
    ),
  ];
  return h(
    "li",
    { class: `lane ${colourOf(driver.id)}`, "data-key": driver.id, "data-driver": driver.id },
    h("div", { class: "who" }, button(driverMark(driver.id), open, { class: "link" }), dutyMark(driver)),
    clickable(
      h(
        "div",
        { class: "track", role: "img", "aria-label": summary },
        trips.filter((trip) => trip.arrive_min > axis.from && trip.depart_min < axis.to).map(drawn),
        driverBreak && bar("rest", driverBreak.start_min, driverBreak.end_min, breakText),
        then &&
          bar(
            "homeward",
            then.depart_min,
            then.arrive_min,
            `${clockTime(then.depart_min)}–${clockTime(then.arrive_min)}: to ${siteName(then.site)}`,
          ),
      ),
      open,
    ),
  );
}
