// How requests and drivers are marked wherever they appear.

/** @import { Break, Custody, Trip } from "../types.js" */
import { h } from "../../shared/dom.js";
import { momentOf, timeAndDate } from "../clock.js";
import { state } from "../state.js";
import { name, tag } from "../ui/parts.js";
import { driverName, labSite, priorities } from "../words.js";

/** @type {Record<string, [string, string]>} */
const statuses = {
  received: ["Not planned yet", ""],
  planned: ["Planned", ""],
  unassigned: ["Unassigned", "bad"],
  picked_up: ["Aboard", "accent"],
  stranded: ["Stranded", "bad"],
  delivered: ["Delivered", "good"],
  cancelled: ["Cancelled", ""],
};

/** @type {(status: string) => HTMLElement} */
export const statusTag = (status) => tag(...(statuses[status] ?? [status, ""]));

/** @type {(priority?: string) => HTMLElement | false} */
export const priorityTag = (priority) =>
  (priority === "stat" || priority === "urgent") && tag(priorities[priority], priority);

/** @type {(custody: Custody) => boolean} */
export const awaitsPickup = ({ status }) => ["received", "planned", "unassigned"].includes(status);

/** @type {(id: string) => Custody | undefined} */
export const custodyOf = (id) => state.day.requests.find((custody) => custody.request.id === id);

/** @type {(driver: string) => Trip[]} */
export const tripsOf = (driver) => state.day.plan?.tours.find((tour) => tour.driver === driver)?.trips ?? [];

/** @type {(trip: Trip) => string[]} its sites, from its origin to its lab */
export const pathOf = (trip) => [
  trip.from || labSite(trip.lab),
  ...trip.stops.map((stop) => stop.site),
  labSite(trip.lab),
];

/** @type {(driver: string) => Break | undefined} the one that was reported, or else the one that is planned */
export function breakOf(driver) {
  const begun = state.day.breaks.find((report) => report.driver === driver);
  const minutes = state.day.drivers.find((other) => other.id === driver)?.break?.minutes;
  if (begun && minutes) {
    const start = momentOf(begun.at);
    return { start_min: start, end_min: start + minutes };
  }
  return tripsOf(driver).find((trip) => trip.break)?.break;
}

/**
 * Returns the class that colours a driver. The report's map counts only those who work.
 * @param {string} driver
 * @returns {string}
 */
export function colourOf(driver) {
  const rank = state.day.drivers
    .filter((other) => state.config.leaflet || !other.off || tripsOf(other.id).length)
    .findIndex((other) => other.id === driver);
  return `c${rank < 0 ? 9 : rank % 10}`;
}

/** @type {(driver: string) => HTMLElement} */
export const driverMark = (driver) => h("span", { class: `driver ${colourOf(driver)}` }, name(driverName(driver)));

/**
 * Says whether a driver has seen their newest tour.
 * @param {string} driver
 * @returns {HTMLElement | false}
 */
export function seenMark(driver) {
  const mark = state.day.seen.find((seen) => seen.driver === driver);
  if (!mark?.version || (!mark.seen_version && !tripsOf(driver).length)) {
    return false;
  }
  if (!mark.seen_version) {
    return h("span", { class: "seen quiet" }, "Not opened");
  }
  return mark.seen_version >= mark.version
    ? h("span", { class: "seen good", title: mark.seen_at && `Seen at ${timeAndDate(mark.seen_at)}` }, "✓ Seen")
    : h("span", { class: "seen warn" }, "Change unseen");
}
