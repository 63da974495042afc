// Where the driver stands: their tour, with their events laid over it. The phone
// can thus move on from stop to stop with no word from the server.

import { breakOf } from "./break.js";

/** @import { DriverEvent, Request, Site, Stop, Tour, Trip } from "./types.js" */

/**
 * @typedef {object} StopNow
 * @property {Stop} plan
 * @property {Site} site
 * @property {Request[]} requests
 * @property {Request[]} waiting those not yet collected
 * @property {Request[]} wanted those of them that were not just found not ready
 */
/**
 * @typedef {object} TripNow
 * @property {Trip} plan
 * @property {number} number from 1
 * @property {Site} from
 * @property {boolean} namesFrom is false for a round trip from the only lab
 * @property {StopNow[]} stops
 * @property {Site} lab
 * @property {Request[]} aboard
 * @property {boolean} underWay
 * @property {boolean} done
 */
/**
 * @typedef {object} Progress
 * @property {Tour} tour
 * @property {Site} lab where the driver delivers next
 * @property {string} [labId] its id, in a network with several
 * @property {TripNow[]} trips
 * @property {{site: Site, arrive_at: string}} [end] where the tour ends, if not at its last lab
 * @property {import("./break.js").BreakNow} break
 * @property {Request[]} aboard
 * @property {"depart" | "collect" | "deliver" | "broken_down" | "finished" | "free"} step
 * @property {TripNow} [trip] the trip under way, or else the next
 * @property {StopNow} [stop] its next stop
 */

/**
 * @param {Tour} tour
 * @param {DriverEvent[]} events in the order in which they were made
 * @returns {Progress}
 */
export function progressOf(tour, events) {
  const log = replay(tour, events);
  const directory = directoryOf(tour);
  const { home, labs, site } = directory;
  const trips = tour.trips.map((plan, index) => tripNow(plan, index + 1, directory, log));

  // What was collected with no signal is aboard, even if the plan has since given it away.
  const inTour = new Set(tour.trips.flatMap((trip) => trip.stops.flatMap((stop) => stop.requests)));
  const unplanned = [...log.newlyCollected].filter((id) => !inTour.has(id) && !log.delivered.has(id));
  const aboard = [...trips.flatMap((trip) => trip.aboard), ...unplanned.map(directory.request)];

  const onRoad = aboard.length > 0 || hasSetOff(trips, log.last);
  const trip = currentTrip(trips, onRoad, log.last);
  let stop = trip?.stops.find(({ wanted }) => wanted.length > 0);
  if (!stop && aboard.length === 0) {
    stop = trip?.stops.find(({ waiting }) => waiting.length > 0);
  }

  /** @type {Progress["step"]} */
  let step = trips.length > 0 ? "finished" : "free";
  if (events.findLast((event) => event.type !== "break")?.type === "breakdown") {
    step = "broken_down";
  } else if (onRoad) {
    step = stop ? "collect" : "deliver";
  } else if (stop) {
    step = "depart";
  }

  const deliveringTrip = trip ?? trips.at(-1);
  const lab = labs.find(({ id }) => id === deliveringTrip?.plan.lab) ?? labs.find((other) => other.site.id === home.id);
  const then = tour.trips.at(-1)?.then;
  const end = then && { site: site(then.site), arrive_at: then.arrive_at };
  return {
    tour,
    lab: lab?.site ?? home,
    labId: lab?.id,
    trips,
    end,
    break: breakOf({ tour, trips, trip, step }, events, site),
    aboard,
    step,
    trip,
    stop,
  };
}

/**
 * Looks up the sites and requests that a tour names. One that its details lack is known by its id alone.
 * @param {Tour} tour
 */
function directoryOf({ details }) {
  /** @type {Site} */
  const home = details?.lab ?? { id: "The lab" };
  const labs = details?.labs ?? [];
  const allSites = [home, ...labs.map((lab) => lab.site), ...(details?.sites ?? []), ...(details?.other_sites ?? [])];
  const sites = new Map(allSites.map((site) => [site.id, site]));
  const requests = new Map(details?.requests.map((request) => [request.id, request]));
  return {
    home,
    labs,
    /** @type {(id: string) => Site} */
    site: (id) => sites.get(id) ?? { id },
    /** @type {(id: string) => Request} */
    request: (id) => requests.get(id) ?? { id, priority: "routine" },
  };
}

/**
 * @param {Trip} plan
 * @param {number} number
 * @param {ReturnType<typeof directoryOf>} directory
 * @param {ReturnType<typeof replay>} log
 * @returns {TripNow}
 */
function tripNow(plan, number, directory, log) {
  const { home, labs, site } = directory;
  const stops = plan.stops.map((stop) => {
    const requests = stop.requests.map(directory.request);
    const made = stop.state === "done" || plan.state === "done";
    const waiting = made ? [] : requests.filter(({ id }) => !log.collected.has(id));
    // A request that was not ready is wanted again once the plan stays until it is ready.
    const wanted = waiting.filter(({ id }) => Date.parse(stop.leave_at) >= (log.putOff.get(id) ?? -Infinity));
    return { plan: stop, site: site(stop.site), requests, waiting, wanted };
  });
  const collected = stops.flatMap((stop) => stop.requests.filter((request) => !stop.waiting.includes(request)));
  const aboard = plan.state === "done" ? [] : collected.filter(({ id }) => !log.delivered.has(id));
  const backAtLab = aboard.length === 0 && (collected.length > 0 || log.last?.type === "delivered");
  const underWay = plan.state === "under_way" && !backAtLab;
  const done = !underWay && aboard.length === 0 && stops.every((stop) => stop.waiting.length === 0);
  const lab = labs.find(({ id }) => id === plan.lab)?.site ?? home;
  const from = plan.from ? site(plan.from) : lab;
  const namesFrom = Boolean(plan.from) && (labs.length > 0 || from.id !== lab.id);
  return { plan, number, from, namesFrom, stops, lab, aboard, underWay, done };
}

/** @type {(trip: TripNow, event: DriverEvent | undefined) => boolean} Whether the event is about this trip. */
function concerns(trip, event) {
  return trip.plan.stops.some((stop) => stop.requests.some((id) => event?.requests.includes(id)));
}

/**
 * Says whether the driver has left on a trip that has not ended, by the tour or by their last event.
 * @param {TripNow[]} trips
 * @param {DriverEvent | undefined} last
 * @returns {boolean}
 */
function hasSetOff(trips, last) {
  if (trips.some((trip) => trip.underWay)) {
    return true;
  }
  if (last === undefined || last.type === "delivered") {
    return false;
  }
  return !trips.some((trip) => trip.plan.state === "done" && concerns(trip, last));
}

/**
 * Returns the trip under way, or else the next.
 * @param {TripNow[]} trips
 * @param {boolean} onRoad
 * @param {DriverEvent | undefined} last
 * @returns {TripNow | undefined}
 */
function currentTrip(trips, onRoad, last) {
  const open = trips.filter((trip) => !trip.done);
  const upcoming = open.find((trip) => trip.stops.some((stop) => stop.wanted.length > 0)) ?? open[0];
  if (!onRoad) {
    return upcoming;
  }
  return (
    open.find((trip) => trip.underWay) ??
    open.find((trip) => trip.aboard.length > 0) ??
    open.find((trip) => concerns(trip, last)) ??
    upcoming
  );
}

/**
 * Works out from the events what has been collected, delivered and found not ready.
 * @param {Tour} tour
 * @param {DriverEvent[]} events
 */
function replay(tour, events) {
  /** @type {Set<string>} */
  const collected = new Set();
  /** @type {Set<string>} those collected after the tour was planned */
  const newlyCollected = new Set();
  /** @type {Set<string>} */
  const delivered = new Set();
  /** @type {Map<string, number>} */
  const putOff = new Map();
  /** @type {DriverEvent | undefined} the last that says whether they are on the road */
  let last;
  for (const event of events) {
    const unknownToTour = tour.version <= (event.unknownTo ?? 0);
    if (["departed", "picked_up", "delivered"].includes(event.type)) {
      last = event;
    }
    const deliversAll = event.type === "delivered" && event.requests.length === 0;
    for (const id of deliversAll ? collected : event.requests) {
      if (event.type === "picked_up" || event.type === "delivered") {
        collected.add(id);
      }
      if (event.type === "picked_up" && unknownToTour) {
        newlyCollected.add(id);
      }
      if (event.type === "delivered") {
        delivered.add(id);
      }
      if (event.type === "not_ready" && unknownToTour) {
        putOff.set(id, event.ready ? Date.parse(event.ready) - 1000 : Infinity);
      }
    }
  }
  return { collected, newlyCollected, delivered, putOff, last };
}

/**
 * The requests that a tap at a stop is about.
 * @param {StopNow} stop
 * @returns {Request[]}
 */
export function toCollect(stop) {
  return stop.wanted.length > 0 ? stop.wanted : stop.waiting;
}
