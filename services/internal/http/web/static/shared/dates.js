// Dates, which are written YYYY-MM-DD, and what the clocks of a time zone show.

export const minute = 60_000;
export const hour = 60 * minute;

/** @type {(text: string) => boolean} Whether the text is a date that exists. */
export function isDate(text) {
  return /^\d{4}-\d\d-\d\d$/.test(text) && !Number.isNaN(Date.parse(text)) && addDays(text, 0) === text;
}

/** @type {(date: string, days: number) => string} */
export function addDays(date, days) {
  return new Date(Date.parse(date) + days * 24 * hour).toISOString().slice(0, 10);
}

/** @type {Intl.DateTimeFormatOptions} */
const inFull = { weekday: "long", day: "numeric", month: "long", year: "numeric" };

/** @type {(date: string, options?: Intl.DateTimeFormatOptions) => string} */
export function dateWords(date, options = inFull) {
  return new Date(date).toLocaleDateString("en-GB", { ...options, timeZone: "UTC" });
}

/** @type {Map<string | undefined, Intl.DateTimeFormat>} Formats are slow to make, so each zone's is kept. */
const formats = new Map();

/**
 * Returns what a zone's clocks show at an instant, to the minute, as if that were
 * a time in UTC. It throws for a zone that the browser does not know.
 * @param {number} instant
 * @param {string | undefined} timeZone undefined for this device's own
 * @returns {number}
 */
export function wallClock(instant, timeZone) {
  let format = formats.get(timeZone);
  if (!format) {
    format = new Intl.DateTimeFormat("en-US", {
      timeZone,
      hourCycle: "h23",
      year: "numeric",
      month: "numeric",
      day: "numeric",
      hour: "numeric",
      minute: "numeric",
    });
    formats.set(timeZone, format);
  }
  const shown = Object.fromEntries(format.formatToParts(instant).map((part) => [part.type, Number(part.value)]));
  return Date.UTC(shown.year, shown.month - 1, shown.day, shown.hour, shown.minute);
}
