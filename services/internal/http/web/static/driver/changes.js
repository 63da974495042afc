// Says how a tour differs from the one that the driver last saw. A tour's own
// `changes` are against the version before it, which a phone may have skipped.

import { minute, timeIn } from "./clock.js";
import { count, nameOf, needsOf, priorityOf } from "./words.js";

/** @import { Progress, StopNow } from "./progress.js" */
/** @import { Request, Site } from "./types.js" */
/** @typedef {{text: string, stat?: boolean}} Change */

/** Plans drift by a few minutes all day. A departure must move by more to be news. */
const sooner = 3 * minute;
const later = 10 * minute;

/** @type {(p: Progress) => StopNow[]} */
const stopsOf = (p) => p.trips.flatMap((trip) => trip.stops);

/** A request that moves to another site is gone from one and new at the other.
 * @type {(stop: StopNow, request: Request) => string} */
const seat = (stop, request) => JSON.stringify([stop.site.id, request.id]);

/** @type {(p: Progress) => Map<string, {stop: StopNow, request: Request}>} */
const seatsOf = (p) => new Map(stopsOf(p).flatMap((stop) => stop.requests.map((request) => [seat(stop, request), { stop, request }])));

/**
 * @param {Progress} before
 * @param {Progress} after with the same events laid over it, so that progress is no change
 * @returns {Change[]} STAT ones first
 */
export function changesBetween(before, after) {
  if (before.trips.length === 0 && after.step === "depart" && after.trip) {
    const stat = priorityOf(stopsOf(after).flatMap((stop) => stop.waiting)) === "stat";
    const leave = timeIn(after.tour, after.trip.plan.depart_at);
    return [{ text: `You now have ${count(stopsOf(after).length, "stop")}${stat ? ", with a STAT pickup" : ""}. Leave at ${leave}`, stat }];
  }
  const changes = [reroutings, additions, removals, moves, breaks, amendments].flatMap((find) => find(before, after));
  if (after.tour.details?.off && before.tour.details && !before.tour.details.off) changes.unshift({ text: "You have been taken off duty" });
  return [...new Map(changes.map((change) => [change.text, change])).values()].sort((a, b) => Number(!a.stat) - Number(!b.stat));
}

/** @typedef {(before: Progress, after: Progress) => Change[]} Finder */

/** Later trips change labs as they are planned again, so only this one's is news.
 * @type {Finder} */
function reroutings(before, after) {
  const changes = [];
  const busy = [before, after].every((p) => p.trip || p.step === "deliver");
  if (busy && before.tour.details && before.lab.id !== after.lab.id) {
    changes.push({ text: `This trip now goes to ${nameOf(after.lab)}, not ${nameOf(before.lab)}` });
  }
  const [was, is] = [before, after].map((p) => (p.step === "depart" && p.trip?.number === 1 ? p.trip.from : undefined));
  if (was && is && before.tour.details && was.id !== is.id) changes.push({ text: `Your tour now starts at ${nameOf(is)}, not ${nameOf(was)}` });
  const [ended, ends] = [before, after].map((p) => p.end?.site ?? p.trips.at(-1)?.lab);
  if (ended && ends && before.tour.details && ended.id !== ends.id) changes.push({ text: `Your tour now ends at ${nameOf(ends)}, not ${nameOf(ended)}` });
  return changes;
}

/** @type {Finder} */
function breaks({ break: was }, { break: is, tour, trip }) {
  if (is.givenUp) return was.givenUp ? [] : [{ text: "The plan no longer has room for your break" }];
  if (!is.planned) return [];
  const start = Date.parse(is.planned.plan.start_at);
  const moved = is.planned.trip === trip && (!was.planned || Math.abs(start - Date.parse(was.planned.plan.start_at)) >= later);
  return moved || was.givenUp ? [{ text: `Your break is now at ${timeIn(tour, start)}, at ${nameOf(is.planned.site)}` }] : [];
}

/** @type {Finder} */
function additions(before, after) {
  const had = seatsOf(before);
  return after.trips.flatMap((trip) => trip.stops.flatMap((stop, index) => {
    const added = stop.waiting.filter((q) => !had.has(seat(stop, q)));
    if (added.length === 0) return [];
    const priority = priorityOf(added);
    const level = { stat: "STAT ", urgent: "urgent ", routine: "" }[priority];
    const following = trip.stops[index + 1];
    let where = following ? `, before ${nameOf(following.site)}` : `, last on trip ${trip.number}`;
    if (added.length < stop.requests.length || trip.stops.length === 1) where = ` (${timeIn(after.tour, stop.plan.arrive_at)})`;
    const more = added.length > 1 ? ` and ${added.length - 1} more` : "";
    const needs = needsOf(added).join(", ");
    return { text: `New ${level}pickup${more} at ${nameOf(stop.site)}${where}${needs && `. Needs: ${needs}`}`, stat: priority === "stat" };
  }));
}

/** @type {Finder} */
function removals(before, after) {
  const has = seatsOf(after);
  return stopsOf(before).flatMap((stop) => {
    const gone = stop.waiting.filter((q) => !has.has(seat(stop, q))).length;
    if (gone === 0) return [];
    const name = nameOf(stop.site);
    if (gone < stop.waiting.length) return { text: `${count(gone, "pickup")} fewer at ${name}` };
    return { text: `The ${timeIn(before.tour, stop.plan.arrive_at)} stop at ${name} is off your tour` };
  });
}

/** @type {Finder} */
function moves(before, after) {
  const [was, is] = [before, after].map((p) => new Set(stopsOf(p).flatMap((stop) => stop.waiting.map((q) => seat(stop, q)))));
  const putOff = new Set(stopsOf(before).flatMap((stop) => stop.waiting.filter((q) => !stop.wanted.includes(q)).map((q) => seat(stop, q))));
  /** @type {(key: string) => boolean} */
  const kept = (key) => was.has(key) && is.has(key) && !putOff.has(key);
  /** Later trips are planned again and again before they are driven, so only this one's order is news.
   * @type {(p: Progress) => string} */
  const order = (p) => JSON.stringify((p.trip?.stops ?? []).filter((stop) => stop.waiting.some((q) => kept(seat(stop, q)))).map((stop) => stop.site.id));
  /** @type {(stop: StopNow | undefined, seats: Set<string>) => boolean} */
  const within = (stop, seats) => !stop || stop.waiting.some((q) => seats.has(seat(stop, q)));

  const changes = [];
  if (before.step === after.step || (before.step !== "depart" && after.step !== "depart" && after.aboard.length > 0)) {
    if (before.stop?.site.id !== after.stop?.site.id && within(before.stop, is) && within(after.stop, was)) {
      changes.push({ text: `Your next stop is now ${nameOf(after.stop?.site ?? after.lab)}` });
    }
  }
  if (changes.length === 0 && order(before) !== order(after)) {
    changes.push({ text: "This trip's stops have changed" });
  }
  if (before.step === "depart" && after.step === "depart" && before.trip && after.trip) {
    const [from, to] = [before.trip.plan.depart_at, after.trip.plan.depart_at].map(Date.parse);
    const overdue = to <= Date.parse(after.tour.now_at ?? "") + minute && to > from; // it only says "now"
    if (!overdue && (to <= from - sooner || to >= from + later)) {
      changes.push({ text: `Leave at ${timeIn(after.tour, to)}, not ${timeIn(before.tour, from)}` });
    }
  }
  return changes;
}

/** @type {Finder} */
function amendments(before, after) {
  if (!before.tour.details) return [];
  const had = seatsOf(before);
  const changes = before.lab.id === after.lab.id ? siteChanges(before.lab, after.lab) : [];
  for (const stop of stopsOf(after)) {
    for (const q of stop.requests) {
      const old = had.get(seat(stop, q));
      const waiting = stop.waiting.includes(q);
      if (!old || !(waiting || after.aboard.includes(q))) continue;
      const name = nameOf(stop.site);
      const stat = q.priority === "stat";
      if (q.priority !== old.request.priority) changes.push({ text: `A pickup at ${name} is now ${stat ? "STAT" : q.priority}`, stat });
      if (q.deliver_by_at && q.deliver_by_at !== old.request.deliver_by_at) {
        changes.push({ text: `A pickup at ${name} must reach the lab by ${timeIn(after.tour, q.deliver_by_at)}` });
      }
      if (differ(q.needs, old.request.needs)) changes.push({ text: `A pickup at ${name} now needs ${q.needs?.join(", ") ?? "nothing special"}` });
      if (q.specimen && q.specimen !== old.request.specimen) changes.push({ text: `A pickup at ${name} is now of type ${q.specimen}` });
      if (!waiting) continue;
      if (q.size !== old.request.size) changes.push({ text: `A pickup at ${name} is now of size ${q.size ?? 1}` });
      if (differ(pickupTimes(q), pickupTimes(old.request))) changes.push({ text: `The window at ${name} has changed` });
      if (differ(stop.site.hours_at, old.stop.site.hours_at)) changes.push({ text: `New opening hours at ${name}` });
      if (stop === after.stop && stop.plan.lockbox !== old.stop.plan.lockbox) {
        changes.push({ text: stop.plan.lockbox ? `${name} will be closed: collect from the lockbox` : `${name} will be open: collect at the door` });
      }
      changes.push(...siteChanges(old.stop.site, stop.site));
    }
  }
  return changes;
}

/** @type {(a: unknown, b: unknown) => boolean} */
const differ = (a, b) => JSON.stringify(a) !== JSON.stringify(b);

/** @type {(q: Request) => unknown} */
const pickupTimes = (q) => [q.ready_at, q.due_at, q.windows_at];

/** @type {(old: Site, site: Site) => Change[]} */
function siteChanges(old, site) {
  const changes = [];
  if (old.address !== site.address || old.lat !== site.lat || old.lon !== site.lon) changes.push({ text: `New address for ${nameOf(site)}` });
  if (site.notes && old.notes !== site.notes) changes.push({ text: `New note for ${nameOf(site)}: ${site.notes}` });
  return changes;
}
