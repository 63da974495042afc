// The time, by the server's clock and in the network's zone.

import { load, save } from "./storage.js";

export const minute = 60_000;
export const hour = 60 * minute;

let skew = Number(load("skew")) || 0;

/** The server's time, as far as the phone knows it. */
export const now = () => Date.now() + skew;

/**
 * Corrects for a phone whose clock is wrong, which would misdate its events.
 * @param {Response} response
 * @param {number} asked when it was asked for, by the phone's clock
 */
export function setClock(response, asked) {
  const tolerance = 5000; // the header is in whole seconds
  const lead = Date.parse(response.headers.get("Date") ?? "") - Date.now();
  if (Date.now() - asked < tolerance && Math.abs(lead - skew) > tolerance) save("skew", (skew = lead));
}

/** @type {Map<string | undefined, Intl.DateTimeFormat>} */
const formats = new Map();

/**
 * @param {string | number} instant
 * @param {string | undefined} timeZone undefined for the phone's own
 * @returns {{date: string, time: string}} YYYY-MM-DD and HH:MM
 */
export function dial(instant, timeZone) {
  let format = formats.get(timeZone);
  if (!format) {
    /** @type {Intl.DateTimeFormatOptions} */
    const fields = { year: "numeric", month: "2-digit", day: "2-digit", hour: "2-digit", minute: "2-digit", hourCycle: "h23" };
    try {
      format = new Intl.DateTimeFormat("en-GB", { ...fields, timeZone });
    } catch {
      format = new Intl.DateTimeFormat("en-GB", fields); // the zone is newer than the browser
    }
    formats.set(timeZone, format);
  }
  const part = Object.fromEntries(format.formatToParts(new Date(instant)).map(({ type, value }) => [type, value]));
  return { date: `${part.year}-${part.month}-${part.day}`, time: `${part.hour}:${part.minute}` };
}

/**
 * @param {import("./types.js").Tour} tour
 * @param {string | number} instant
 * @returns {string} HH:MM, after the weekday if it is not on the tour's date
 */
export function timeIn(tour, instant) {
  const { date, time } = dial(instant, tour.timezone || "UTC");
  return date === tour.date ? time : `${dateInWords(date).slice(0, 3)} ${time}`;
}

/** @type {(date: string, days: number) => string} */
export const addDays = (date, days) => new Date(Date.parse(date) + days * 24 * hour).toISOString().slice(0, 10);

/** @type {(text: string) => boolean} */
export const isDate = (text) => /^\d{4}-\d\d-\d\d$/.test(text) && !Number.isNaN(Date.parse(text)) && addDays(text, 0) === text;

/** @type {(date: string) => string} */
export const dateInWords = (date) => new Date(date).toLocaleDateString("en-GB", { weekday: "short", day: "numeric", month: "short", timeZone: "UTC" });
