// How counts, spans and places are put to the driver.

import { hour, minute } from "../shared/dates.js";
import { count, hoursAndMinutes } from "../shared/numbers.js";

/** @import { Miss, Priority, Request, Site } from "./types.js" */

/** @type {(site: Site) => string} */
export const nameOf = (site) => site.name || site.id;

/**
 * @param {number} milliseconds
 * @returns {string}
 */
export function duration(milliseconds) {
  if (milliseconds < minute) {
    return `${Math.max(0, Math.floor(milliseconds / 1000))} s`;
  }
  if (milliseconds >= 48 * hour) {
    return count(Math.floor(milliseconds / (24 * hour)), "day");
  }
  const minutes = Math.round(milliseconds / minute);
  if (minutes < 60) {
    return `${minutes} min`;
  }
  return hoursAndMinutes(minutes);
}

/**
 * @param {Request[]} requests
 * @returns {Priority} the highest
 */
export function priorityOf(requests) {
  if (requests.some((request) => request.priority === "stat")) {
    return "stat";
  }
  if (requests.some((request) => request.priority === "urgent")) {
    return "urgent";
  }
  return "routine";
}

/** @type {(requests: Request[]) => string[]} */
export const needsOf = (requests) => [...new Set(requests.flatMap((request) => request.needs ?? []))];

/** @type {Record<string, string>} */
const limits = {
  due: "after the window closes",
  deliver_by: "late at the lab",
  closes: "after the lab closes",
  available: "past your hours",
  max_shift_minutes: "over your shift",
};

/**
 * @param {Miss[]} [misses]
 * @returns {string[]} the worst miss of each limit but the break, which is not a matter of lateness
 */
export function lateness(misses = []) {
  return [...new Set(misses.map((miss) => miss.limit))]
    .filter((limit) => limit !== "break")
    .map((limit) => {
      const worst = Math.max(...misses.filter((miss) => miss.limit === limit).map((miss) => miss.late_minutes));
      return `${duration(Math.ceil(worst) * minute)} ${limits[limit] ?? "late"}`;
    });
}
