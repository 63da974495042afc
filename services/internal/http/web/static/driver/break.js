// Where the driver's break stands: planned, next, begun or given up.

import { minute } from "../shared/dates.js";

/** @import { Progress, TripNow } from "./progress.js" */
/** @import { Break, DriverEvent, Site } from "./types.js" */
/**
 * @typedef {object} PlannedBreak
 * @property {Break} plan
 * @property {Site} site
 * @property {TripNow} trip
 * @property {number} after how many of the trip's stops come first, or beforeDeparture
 * @property {boolean} next whether nothing else comes first
 */
/**
 * @typedef {object} BreakNow
 * @property {number} length in milliseconds, and 0 for a driver who has none
 * @property {PlannedBreak} [planned] until it is begun
 * @property {{from: number, until: number, latest: boolean}} [begun] latest is true if the driver has
 *   reported nothing since
 * @property {boolean} givenUp
 */

/** The place of a break that comes before its trip's departure. */
export const beforeDeparture = -1;

/**
 * @param {Pick<Progress, "tour" | "trips" | "trip" | "step">} progress
 * @param {DriverEvent[]} events
 * @param {(id: string) => Site} site
 * @returns {BreakNow}
 */
export function breakOf({ tour, trips, trip: current, step }, events, site) {
  const length = (tour.details?.break_minutes ?? 0) * minute;
  const event = events.findLast(({ type }) => type === "break");
  if (event) {
    const from = Date.parse(event.at);
    return { length, givenUp: false, begun: { from, until: from + length, latest: event === events.at(-1) } };
  }
  const trip = trips.find(({ plan }) => plan.break);
  const plan = trip?.plan.break;
  if (!trip || !plan) {
    const givenUp = trips.some((other) => other.plan.late?.some((miss) => miss.limit === "break"));
    return { length, givenUp };
  }

  const start = Date.parse(plan.start_at);
  let after = beforeDeparture;
  let reached = step === "depart";
  if (start >= Date.parse(trip.plan.depart_at)) {
    after = trip.stops.filter((stop) => Date.parse(stop.plan.leave_at) <= start).length;
    const earlierStopsMade = trip.stops.slice(0, after).every((stop) => stop.wanted.length === 0);
    reached = (step === "collect" || step === "deliver") && earlierStopsMade;
  }
  const planned = { plan, site: site(plan.site), trip, after, next: trip === current && reached };
  return { length, givenUp: false, planned };
}
