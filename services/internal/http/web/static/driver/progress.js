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
  const { lab: home = { id: "The lab" }, labs = [], sites: stopSites = [], other_sites: others = [] } = tour.details ?? {};
  const sites = new Map([home, ...labs.map((lab) => lab.site), ...stopSites, ...others].map((site) => [site.id, site]));
  /** @type {(id: string) => Site} */
  const site = (id) => sites.get(id) ?? { id };
  const requests = new Map(tour.details?.requests.map((request) => [request.id, request]));
  /** @type {(id: string) => Request} */
  const request = (id) => requests.get(id) ?? { id, priority: "routine" };

  const trips = tour.trips.map((plan, index) => {
    const stops = plan.stops.map((stop) => {
      const all = stop.requests.map(request);
      const waiting = stop.state === "done" || plan.state === "done" ? [] : all.filter((q) => !log.collected.has(q.id));
      // A tour that waits until the request is ready has taken the news in.
      const wanted = waiting.filter((q) => Date.parse(stop.leave_at) >= (log.putOff.get(q.id) ?? -Infinity));
      return { plan: stop, site: site(stop.site), requests: all, waiting, wanted };
    });
    const collected = stops.flatMap((stop) => stop.requests.filter((q) => !stop.waiting.includes(q)));
    const aboard = plan.state === "done" ? [] : collected.filter((q) => !log.delivered.has(q.id));
    const back = aboard.length === 0 && (collected.length > 0 || log.last?.type === "delivered");
    const underWay = plan.state === "under_way" && !back;
    const done = !underWay && aboard.length === 0 && stops.every((stop) => stop.waiting.length === 0);
    const lab = labs.find(({ id }) => id === plan.lab)?.site ?? home;
    const from = plan.from ? site(plan.from) : lab;
    const namesFrom = Boolean(plan.from) && (labs.length > 0 || from.id !== lab.id);
    return { plan, number: index + 1, from, namesFrom, stops, lab, aboard, underWay, done };
  });

  // What was collected with no signal is aboard, even if the plan has since given it away.
  const inTour = new Set(tour.trips.flatMap((trip) => trip.stops.flatMap((stop) => stop.requests)));
  const unplanned = [...log.newlyCollected].filter((id) => !inTour.has(id) && !log.delivered.has(id));
  const aboard = [...trips.flatMap((trip) => trip.aboard), ...unplanned.map(request)];

  const open = trips.filter((trip) => !trip.done);
  /** @type {(trip: TripNow) => boolean} */
  const lastNamed = (trip) => trip.plan.stops.some((stop) => stop.requests.some((id) => log.last?.requests.includes(id)));
  const setOff = log.last !== undefined && log.last.type !== "delivered" && !trips.some((trip) => trip.plan.state === "done" && lastNamed(trip));
  const onRoad = setOff || aboard.length > 0 || open.some((trip) => trip.underWay);
  const upcoming = open.find((trip) => trip.stops.some((stop) => stop.wanted.length > 0)) ?? open[0];
  const trip = onRoad
    ? (open.find((t) => t.underWay) ?? open.find((t) => t.aboard.length > 0) ?? open.find(lastNamed) ?? upcoming)
    : upcoming;
  const stop = trip?.stops.find((s) => s.wanted.length > 0) ?? (aboard.length > 0 ? undefined : trip?.stops.find((s) => s.waiting.length > 0));

  /** @type {Progress["step"]} */
  let step = trips.length > 0 ? "finished" : "free";
  if (events.findLast((event) => event.type !== "break")?.type === "breakdown") step = "broken_down";
  else if (onRoad) step = stop ? "collect" : "deliver";
  else if (stop) step = "depart";

  const bound = trip ?? trips.at(-1);
  const lab = labs.find(({ id }) => id === bound?.plan.lab) ?? labs.find((other) => other.site.id === home.id);
  const then = tour.trips.at(-1)?.then;
  const end = then && { site: site(then.site), arrive_at: then.arrive_at };
  return { tour, lab: lab?.site ?? home, labId: lab?.id, trips, end, break: breakOf({ tour, trips, trip, step }, events, site), aboard, step, trip, stop };
}

/**
 * @param {Tour} tour
 * @param {DriverEvent[]} events
 */
function replay(tour, events) {
  /** @type {Set<string>[]} */
  const [collected, newlyCollected, delivered] = [new Set(), new Set(), new Set()];
  /** @type {Map<string, number>} */
  const putOff = new Map();
  /** @type {DriverEvent | undefined} the last that says whether they are on the road */
  let last;
  for (const event of events) {
    const news = tour.version <= (event.unknownTo ?? 0);
    if (["departed", "picked_up", "delivered"].includes(event.type)) last = event;
    for (const id of event.type === "delivered" && event.requests.length === 0 ? collected : event.requests) {
      if (event.type === "picked_up" || event.type === "delivered") collected.add(id);
      if (event.type === "picked_up" && news) newlyCollected.add(id);
      if (event.type === "delivered") delivered.add(id);
      if (event.type === "not_ready" && news) putOff.set(id, event.ready ? Date.parse(event.ready) - 1000 : Infinity);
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
