// One driver's drawer: their tour, and their duty on this day.

/** @import { Child } from "../../shared/dom.js" */
/** @import { Driver, Trip } from "../types.js" */
import { h } from "../../shared/dom.js";
import { patch } from "../../shared/patch.js";
import { shareWithDriver } from "../access/share.js";
import { clockTime, underWayNow } from "../clock.js";
import { vehicleFacts } from "../setup/vehicle.js";
import { state, watch } from "../state.js";
import { openDialog } from "../ui/dialog.js";
import { button, emptyNote, facts, name, tag } from "../ui/parts.js";
import { driverName, duration, hoursWords, labName, labSite, missWords, severalLabs, siteName } from "../words.js";
import { backToUsual, editHours, markOff, putOn, reportBreak, reportBreakdown, resume } from "./duty.js";
import { sheetsLink } from "./exports.js";
import { custodyOf, priorityTag, seenMark, tripsOf } from "./marks.js";
import { openRequest } from "./request.js";

/** @param {string} id */
export function openDriver(id) {
  const drawer = openDialog(driverName(id), "drawer");
  watch(drawer.signal, () => {
    const driver = state.day.drivers.find((other) => other.id === id);
    patch(
      drawer.body,
      ...(driver ? contents(driver) : [emptyNote("Not on this day", "This driver no longer has a part in it.")]),
    );
  });
}

/** @type {(driver: Driver) => Child[]} */
function contents(driver) {
  const trips = tripsOf(driver.id);
  const begun = state.day.breaks.find((report) => report.driver === driver.id);
  const broken = state.day.brokenDown.includes(driver.id);
  const workingNow = underWayNow() && !driver.off;
  const vehicleButton = broken
    ? button("Back on the road", () => resume(driver), { "data-key": "vehicle" })
    : button("Broken down…", () => reportBreakdown(driver), { "data-key": "vehicle" });
  const breakButton = button("On their break…", () => reportBreak(driver), { "data-key": "break" });
  const whyNoTrips = driver.off ? "This driver is off." : "The plan gives this driver nothing to do.";
  return [
    broken && h("p", { class: "note bad" }, "Their vehicle has broken down."),
    facts([
      ["Duty", driver.off ? tag("Off") : [hoursWords(driver.available), !driver.usual && " (this day only)"]],
      ["Longest shift", driver.max_shift_minutes && duration(driver.max_shift_minutes)],
      ...vehicleFacts(driver),
      ["Break begun", begun && clockTime(begun.at)],
      ["Newest tour", seenMark(driver.id)],
    ]),
    h(
      "div",
      { class: "tools" },
      driver.off
        ? button("Put on duty", () => putOn(driver))
        : [
            button("Mark off…", () => markOff(driver), { class: "risky" }),
            button("Change hours…", () => editHours(driver)),
          ],
      !driver.usual && !driver.off && button("Back to usual", () => backToUsual(driver), { "data-key": "usual" }),
      workingNow && vehicleButton,
      workingNow && driver.break && !begun && breakButton,
      trips.length > 0 && sheetsLink("Print run sheet", driver.id),
      button("Phone link…", () => shareWithDriver(driver.id), { "data-key": "link" }),
    ),
    trips.length ? trips.map(tripPart) : emptyNote("No trips", whyNoTrips),
  ];
}

/** @type {(trip: Trip, index: number) => HTMLElement} */
function tripPart(trip, index) {
  const done = trip.state === "done";
  const summary = h(
    "summary",
    null,
    h("b", null, `Trip ${index + 1}`),
    ` ${clockTime(trip.depart_min)}–${clockTime(trip.arrive_min)} `,
    trip.state && (done ? tag("Done", "good") : tag("Under way", "accent")),
    trip.late?.map((miss) => tag(missWords(miss), "bad")),
  );
  const items = entries(trip).map(([at, ...what]) =>
    h("li", null, h("time", null, clockTime(at)), h("div", null, ...what)),
  );
  return h(
    "details",
    { class: "fold", open: !done, "data-key": `${index} ${done}` },
    summary,
    h("ol", { class: "trail" }, items),
  );
}

/** @typedef {[number, ...Child[]]} Entry a moment, and what happens then */

/** @type {(trip: Trip) => Entry[]} */
function entries({ from, depart_min: depart, stops, lab, arrive_min: arrive, break: driverBreak, then }) {
  /** @type {Entry[]} */
  const list = stops.map((stop) => [
    stop.arrive_min,
    h("b", null, name(siteName(stop.site))),
    stop.state === "done" && " ✓",
    h(
      "div",
      { class: "tools" },
      stop.requests.map((id) => [
        button(name(id), () => openRequest(id), { class: "link", "data-key": id }),
        priorityTag(custodyOf(id)?.request.priority),
      ]),
      stop.lockbox && tag("Lockbox"),
      stop.late?.map((miss) => tag(missWords(miss), "bad")),
    ),
  ]);
  if (from && (severalLabs() || from !== labSite(lab))) {
    list.unshift([depart, "Leaves ", name(siteName(from))]);
  }
  if (driverBreak) {
    const { start_min: start, end_min: end, site = "" } = driverBreak;
    const laterStops = stops.filter((stop) => stop.leave_min > start).length;
    const position = start < depart ? 0 : list.length - laterStops;
    list.splice(position, 0, [start, `Break until ${clockTime(end)}, at `, name(siteName(site))]);
  }
  if (severalLabs() || then) {
    list.push([arrive, "Delivers to ", name(labName(lab))]);
  }
  if (then) {
    list.push([then.arrive_min, "Ends at ", name(siteName(then.site))]);
  }
  return list;
}
