// Times in the network's zone, whatever this computer's is. A moment is a number
// of minutes elapsed since the midnight that starts the day on show.

/** @import { Time } from "./types.js" */
import { state } from "./state.js";

const minute = 60_000;
const cache = { key: "", midnight: 0, dials: /** @type {Map<number, number>} */ (new Map()) };
/** @type {Map<string, Intl.DateTimeFormat>} */
const formats = new Map();

/**
 * Returns what the zone's clocks show at an instant, as if that were UTC.
 * @param {number} instant
 * @returns {number}
 */
function wall(instant) {
  const timeZone = state.network.timezone || "UTC";
  const format = formats.get(timeZone) ?? new Intl.DateTimeFormat("en-US", {
    timeZone, hourCycle: "h23", year: "numeric", month: "numeric", day: "numeric", hour: "numeric", minute: "numeric",
  });
  formats.set(timeZone, format);
  const p = Object.fromEntries(format.formatToParts(instant).map((part) => [part.type, Number(part.value)]));
  return Date.UTC(p.year, p.month - 1, p.day, p.hour, p.minute);
}

/** @returns {number} the first instant of the date, which is not 00:00 where the clocks skip that */
function midnight() {
  const key = `${state.network.timezone} ${state.date}`;
  if (cache.key !== key) {
    const start = Date.parse(state.date);
    const guesses = [-1440, 1440].map((away) => start - (wall(start + away * minute) - (start + away * minute)));
    Object.assign(cache, { key, midnight: Math.min(...guesses.filter((guess) => wall(guess) >= start)), dials: new Map() });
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
export function dial(moment) {
  const start = midnight();
  const whole = Math.floor(moment + 0.01);
  const shown = cache.dials.get(whole) ?? (wall(start + whole * minute) - Date.parse(state.date)) / minute;
  cache.dials.set(whole, shown);
  return shown;
}

/** @type {(minutes: number) => string} such as 25:30 */
export const digits = (minutes) => [Math.floor(minutes / 60), minutes % 60].map((n) => String(n).padStart(2, "0")).join(":");

/**
 * Writes a moment or an instant as 09:30, with +1 on the next date.
 * @param {string | number | undefined} when
 * @returns {string}
 */
export function hm(when) {
  const moment = typeof when === "number" ? when : momentOf(when);
  if (!Number.isFinite(moment)) return "–";
  const days = Math.floor(dial(moment) / 1440);
  return digits(dial(moment) - days * 1440) + (days ? `\u00a0${days > 0 ? "+" : "−"}${Math.abs(days)}` : "");
}

/** @type {(time: Time | null | undefined) => string} a day file's time, as a person would type it */
export const typed = (time) =>
  time == null ? "" : typeof time === "number" ? digits(dial(time)) : time.includes("T") ? digits(dial(momentOf(time))) : time;

/** @type {(instant: string) => string} the time, and the date if it is another */
export function stamp(instant) {
  const shown = new Date(wall(Date.parse(instant))).toISOString();
  return (shown.startsWith(state.date) ? "" : `${dateWords(shown.slice(0, 10), { day: "numeric", month: "short" })}, `) + shown.slice(11, 16);
}

/** @returns {number} */
export const serverNow = () => Date.now() + state.skew;

/** @type {(instant: number) => string} */
export const dateOf = (instant) => new Date(wall(instant)).toISOString().slice(0, 10);

/** @returns {string} */
export const today = () => dateOf(serverNow());

/** @type {(date: string, days: number) => string} */
export const addDays = (date, days) => new Date(Date.parse(date) + days * 1440 * minute).toISOString().slice(0, 10);

/** @type {(date: string, options?: Intl.DateTimeFormatOptions) => string} */
export const dateWords = (date, options = { weekday: "long", day: "numeric", month: "long", year: "numeric" }) =>
  new Date(date).toLocaleDateString("en-GB", { ...options, timeZone: "UTC" });

/**
 * Says whether the wall clock falls within the day: on its date, or soon after its
 * last plan.
 * @returns {boolean}
 */
export function underWayNow() {
  const lingers = 120;
  const actual = momentOf(serverNow());
  return today() === state.date || (actual > 0 && actual - momentOf(state.day.plan?.now_at) < lingers);
}

/**
 * Returns the day's clock: the later of the plan's and, while that falls within
 * the day, the wall clock. It is NaN on a day that has not begun.
 * @returns {number}
 */
export function now() {
  const [planned, actual] = [momentOf(state.day.plan?.now_at), momentOf(serverNow())];
  return underWayNow() && !(planned > actual) ? actual : planned;
}
