// Times in the network's zone, whatever this computer's is. A moment is a number
// of minutes elapsed since the midnight that starts the day on show.

/** @import { Time } from "./types.js" */
import { dateWords, minute, wallClock } from "../shared/dates.js";
import { state } from "./state.js";

/** What is known of one zone and date: its midnight, and what the clocks show at each moment. */
const cache = { key: "", midnight: 0, shown: /** @type {Map<number, number>} */ (new Map()) };

/**
 * Returns what the zone's clocks show at an instant, as if that were UTC.
 * @param {number} instant
 * @returns {number}
 */
function localClock(instant) {
  return wallClock(instant, state.network.timezone || "UTC");
}

/** @returns {number} the first instant of the date, which is not 00:00 where the clocks skip that */
function midnight() {
  const key = `${state.network.timezone} ${state.date}`;
  if (cache.key !== key) {
    const start = Date.parse(state.date);
    // The zone's offset may change on this date, so try the offsets of the day before and the day after.
    const guesses = [-1440, 1440].map((minutesAway) => {
      const probe = start + minutesAway * minute;
      const offset = localClock(probe) - probe;
      return start - offset;
    });
    cache.key = key;
    cache.midnight = Math.min(...guesses.filter((guess) => localClock(guess) >= start));
    cache.shown = new Map();
  }
  return cache.midnight;
}

/** @type {(instant: string | number | undefined) => number} NaN for none */
export const momentOf = (instant) => (new Date(instant ?? NaN).getTime() - midnight()) / minute;

/**
 * Returns the minutes that the wall clock shows, which pass 1440 on the next date.
 * @param {number} moment
 * @returns {number}
 */
export function wallMinutes(moment) {
  const start = midnight();
  const whole = Math.floor(moment + 0.01);
  const shown = cache.shown.get(whole) ?? (localClock(start + whole * minute) - Date.parse(state.date)) / minute;
  cache.shown.set(whole, shown);
  return shown;
}

/** @type {(minutes: number) => string} such as 25:30 */
export const timeDigits = (minutes) =>
  [Math.floor(minutes / 60), minutes % 60].map((n) => String(n).padStart(2, "0")).join(":");

/**
 * Writes a moment or an instant as 09:30, with +1 on the next date.
 * @param {string | number | undefined} when
 * @returns {string}
 */
export function clockTime(when) {
  const moment = typeof when === "number" ? when : momentOf(when);
  if (!Number.isFinite(moment)) {
    return "–";
  }
  const days = Math.floor(wallMinutes(moment) / 1440);
  const time = timeDigits(wallMinutes(moment) - days * 1440);
  if (days === 0) {
    return time;
  }
  return `${time}\u00a0${days > 0 ? "+" : "−"}${Math.abs(days)}`;
}

/** @type {(time: Time | null | undefined) => string} a day file's time, as a person would type it */
export function typedTime(time) {
  if (time == null) {
    return "";
  }
  if (typeof time === "number") {
    return timeDigits(wallMinutes(time));
  }
  const isInstant = time.includes("T");
  return isInstant ? timeDigits(wallMinutes(momentOf(time))) : time;
}

/** @type {(instant: string) => string} the time, and the date if it is another */
export function timeAndDate(instant) {
  const shown = new Date(localClock(Date.parse(instant))).toISOString();
  const date = shown.slice(0, 10);
  const time = shown.slice(11, 16);
  if (shown.startsWith(state.date)) {
    return time;
  }
  return `${dateWords(date, { day: "numeric", month: "short" })}, ${time}`;
}

/** @returns {number} */
export const serverNow = () => Date.now() + state.skew;

/** @type {(instant: number) => string} */
export const dateOf = (instant) => new Date(localClock(instant)).toISOString().slice(0, 10);

/** @returns {string} */
export const today = () => dateOf(serverNow());

/**
 * Says whether the wall clock falls within the day: on its date, or soon after its
 * last plan.
 * @returns {boolean}
 */
export function underWayNow() {
  const minutesAfterLastPlan = 120;
  const actual = momentOf(serverNow());
  return today() === state.date || (actual > 0 && actual - momentOf(state.day.plan?.now_at) < minutesAfterLastPlan);
}

/** @returns {boolean} whether the day has begun, and so has a clock */
export const hasBegun = () => !Number.isNaN(now());

/**
 * Returns the day's clock: the later of the plan's and, while that falls within
 * the day, the wall clock. It is NaN on a day that has not begun.
 * @returns {number}
 */
export function now() {
  const planned = momentOf(state.day.plan?.now_at);
  const actual = momentOf(serverNow());
  return underWayNow() && !(planned > actual) ? actual : planned;
}
