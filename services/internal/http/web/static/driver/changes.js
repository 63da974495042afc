// Says how a tour differs from the one that the driver last saw. A tour's own
// `changes` are against the version before it, which a phone may have skipped.

import { minute } from "../shared/dates.js";
import { count } from "../shared/numbers.js";
import { timeIn } from "./clock.js";
import { nameOf, needsOf, priorityOf } from "./words.js";

/** @import { Progress, StopNow } from "./progress.js" */
/** @import { Request, Site } from "./types.js" */
/** @typedef {{text: string, stat?: boolean}} Change */

/** Plans drift by a few minutes all day. A departure must move by more to be news. */
const earlierToReport = 3 * minute;
const laterToReport = 10 * minute;

/** @type {(p: Progress) => StopNow[]} */
const stopsOf = (progress) => progress.trips.flatMap((trip) => trip.stops);

/**
 * Identifies a request at a site. One that moves to another site is thus gone from one and new at the other.
 * @type {(stop: StopNow, request: Request) => string}
 */
const pickupKey = (stop, request) => JSON.stringify([stop.site.id, request.id]);

/** @type {(p: Progress) => Map<string, {stop: StopNow, request: Request}>} */
function pickupsOf(progress) {
  const pickups = new Map();
  for (const stop of stopsOf(progress)) {
    for (const request of stop.requests) {
      pickups.set(pickupKey(stop, request), { stop, request });
    }
  }
  return pickups;
}

/** @type {(progress: Progress) => Set<string>} The keys of the pickups that are still to be made. */
function waitingKeys(progress) {
  return new Set(stopsOf(progress).flatMap((stop) => stop.waiting.map((request) => pickupKey(stop, request))));
}

/**
 * @param {Progress} before
 * @param {Progress} after with the same events laid over it, so that progress is no change
 * @returns {Change[]} STAT ones first
 */
export function changesBetween(before, after) {
  if (before.trips.length === 0 && after.step === "depart" && after.trip) {
    const stat = priorityOf(stopsOf(after).flatMap((stop) => stop.waiting)) === "stat";
    const leave = timeIn(after.tour, after.trip.plan.depart_at);
    const stops = count(stopsOf(after).length, "stop");
    const withStat = stat ? ", with a STAT pickup" : "";
    return [{ text: `You now have ${stops}${withStat}. Leave at ${leave}`, stat }];
  }
  const finders = [reroutings, additions, removals, moves, breaks, amendments];
  const changes = finders.flatMap((find) => find(before, after));
  if (after.tour.details?.off && before.tour.details && !before.tour.details.off) {
    changes.unshift({ text: "You have been taken off duty" });
  }
  const byText = new Map(changes.map((change) => [change.text, change]));
  return [...byText.values()].sort((a, b) => Number(!a.stat) - Number(!b.stat));
}

/** @typedef {(before: Progress, after: Progress) => Change[]} Finder */

/** @type {(progress: Progress) => Site | undefined} Where the tour starts, until the driver has set off. */
function startOf({ step, trip }) {
  return step === "depart" && trip?.number === 1 ? trip.from : undefined;
}

/** @type {(progress: Progress) => Site | undefined} */
function endOf({ end, trips }) {
  return end?.site ?? trips.at(-1)?.lab;
}

/**
 * Later trips change labs as they are planned again, so only the current trip's lab is reported.
 * @type {Finder}
 */
function reroutings(before, after) {
  const changes = [];
  const busy = [before, after].every((progress) => progress.trip || progress.step === "deliver");
  if (busy && before.tour.details && before.lab.id !== after.lab.id) {
    changes.push({ text: `This trip now goes to ${nameOf(after.lab)}, not ${nameOf(before.lab)}` });
  }
  const was = startOf(before);
  const is = startOf(after);
  if (was && is && before.tour.details && was.id !== is.id) {
    changes.push({ text: `Your tour now starts at ${nameOf(is)}, not ${nameOf(was)}` });
  }
  const ended = endOf(before);
  const ends = endOf(after);
  if (ended && ends && before.tour.details && ended.id !== ends.id) {
    changes.push({ text: `Your tour now ends at ${nameOf(ends)}, not ${nameOf(ended)}` });
  }
  return changes;
}

/** @type {Finder} */
function breaks({ break: was }, { break: is, tour, trip }) {
  if (is.givenUp) {
    return was.givenUp ? [] : [{ text: "The plan no longer has room for your break" }];
  }
  if (!is.planned) {
    return [];
  }
  const start = Date.parse(is.planned.plan.start_at);
  const moved =
    is.planned.trip === trip &&
    (!was.planned || Math.abs(start - Date.parse(was.planned.plan.start_at)) >= laterToReport);
  return moved || was.givenUp
    ? [{ text: `Your break is now at ${timeIn(tour, start)}, at ${nameOf(is.planned.site)}` }]
    : [];
}

/** @type {Finder} */
function additions(before, after) {
  const had = pickupsOf(before);
  return after.trips.flatMap((trip) =>
    trip.stops.flatMap((stop, index) => {
      const added = stop.waiting.filter((request) => !had.has(pickupKey(stop, request)));
      if (added.length === 0) {
        return [];
      }
      const priority = priorityOf(added);
      const level = { stat: "STAT ", urgent: "urgent ", routine: "" }[priority];
      const following = trip.stops[index + 1];
      let where = following ? `, before ${nameOf(following.site)}` : `, last on trip ${trip.number}`;
      if (added.length < stop.requests.length || trip.stops.length === 1) {
        where = ` (${timeIn(after.tour, stop.plan.arrive_at)})`;
      }
      const more = added.length > 1 ? ` and ${added.length - 1} more` : "";
      const needs = needsOf(added).join(", ");
      const needsWords = needs ? `. Needs: ${needs}` : "";
      return {
        text: `New ${level}pickup${more} at ${nameOf(stop.site)}${where}${needsWords}`,
        stat: priority === "stat",
      };
    }),
  );
}

/** @type {Finder} */
function removals(before, after) {
  const has = pickupsOf(after);
  return stopsOf(before).flatMap((stop) => {
    const gone = stop.waiting.filter((request) => !has.has(pickupKey(stop, request))).length;
    if (gone === 0) {
      return [];
    }
    const name = nameOf(stop.site);
    if (gone < stop.waiting.length) {
      return { text: `${count(gone, "pickup")} fewer at ${name}` };
    }
    return { text: `The ${timeIn(before.tour, stop.plan.arrive_at)} stop at ${name} is off your tour` };
  });
}

/** @type {Finder} */
function moves(before, after) {
  const was = waitingKeys(before);
  const is = waitingKeys(after);
  const putOff = new Set(
    stopsOf(before).flatMap((stop) =>
      stop.waiting.filter((request) => !stop.wanted.includes(request)).map((request) => pickupKey(stop, request)),
    ),
  );
  /** @type {(key: string) => boolean} */
  const kept = (key) => was.has(key) && is.has(key) && !putOff.has(key);
  /**
   * Later trips are planned again and again before they are driven, so only the current trip's order is reported.
   * @type {(progress: Progress) => string}
   */
  function order({ trip }) {
    const stops = (trip?.stops ?? []).filter((stop) => stop.waiting.some((request) => kept(pickupKey(stop, request))));
    return JSON.stringify(stops.map((stop) => stop.site.id));
  }
  /** @type {(stop: StopNow | undefined, seats: Set<string>) => boolean} */
  const within = (stop, keys) => !stop || stop.waiting.some((request) => keys.has(pickupKey(stop, request)));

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
    const from = Date.parse(before.trip.plan.depart_at);
    const to = Date.parse(after.trip.plan.depart_at);
    // A departure that is overdue moves with the clock, which is not worth reporting.
    const overdue = to <= Date.parse(after.tour.now_at ?? "") + minute && to > from;
    if (!overdue && (to <= from - earlierToReport || to >= from + laterToReport)) {
      changes.push({ text: `Leave at ${timeIn(after.tour, to)}, not ${timeIn(before.tour, from)}` });
    }
  }
  return changes;
}

/** @type {Finder} */
function amendments(before, after) {
  if (!before.tour.details) {
    return [];
  }
  const had = pickupsOf(before);
  const changes = before.lab.id === after.lab.id ? siteChanges(before.lab, after.lab) : [];
  for (const stop of stopsOf(after)) {
    for (const request of stop.requests) {
      const old = had.get(pickupKey(stop, request));
      const waiting = stop.waiting.includes(request);
      if (!old || !(waiting || after.aboard.includes(request))) {
        continue;
      }
      const name = nameOf(stop.site);
      const stat = request.priority === "stat";
      if (request.priority !== old.request.priority) {
        changes.push({ text: `A pickup at ${name} is now ${stat ? "STAT" : request.priority}`, stat });
      }
      if (request.deliver_by_at && request.deliver_by_at !== old.request.deliver_by_at) {
        changes.push({
          text: `A pickup at ${name} must reach the lab by ${timeIn(after.tour, request.deliver_by_at)}`,
        });
      }
      if (differ(request.needs, old.request.needs)) {
        changes.push({ text: `A pickup at ${name} now needs ${request.needs?.join(", ") ?? "nothing special"}` });
      }
      if (request.specimen && request.specimen !== old.request.specimen) {
        changes.push({ text: `A pickup at ${name} is now of type ${request.specimen}` });
      }
      if (!waiting) {
        continue;
      }
      if (request.size !== old.request.size) {
        changes.push({ text: `A pickup at ${name} is now of size ${request.size ?? 1}` });
      }
      if (differ(pickupTimes(request), pickupTimes(old.request))) {
        changes.push({ text: `The window at ${name} has changed` });
      }
      if (differ(stop.site.hours_at, old.stop.site.hours_at)) {
        changes.push({ text: `New opening hours at ${name}` });
      }
      if (stop === after.stop && stop.plan.lockbox !== old.stop.plan.lockbox) {
        changes.push({
          text: stop.plan.lockbox
            ? `${name} will be closed: collect from the lockbox`
            : `${name} will be open: collect at the door`,
        });
      }
      changes.push(...siteChanges(old.stop.site, stop.site));
    }
  }
  return changes;
}

/** @type {(a: unknown, b: unknown) => boolean} */
const differ = (a, b) => JSON.stringify(a) !== JSON.stringify(b);

/** @type {(q: Request) => unknown} */
const pickupTimes = (request) => [request.ready_at, request.due_at, request.windows_at];

/** @type {(old: Site, site: Site) => Change[]} */
function siteChanges(old, site) {
  const changes = [];
  if (old.address !== site.address || old.lat !== site.lat || old.lon !== site.lon) {
    changes.push({ text: `New address for ${nameOf(site)}` });
  }
  if (site.notes && old.notes !== site.notes) {
    changes.push({ text: `New note for ${nameOf(site)}: ${site.notes}` });
  }
  return changes;
}
