// The time, by the server's clock and in the network's zone.

import { dateWords, wallClock } from "../shared/dates.js";
import { load, save } from "./storage.js";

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
  if (Date.now() - asked < tolerance && Math.abs(lead - skew) > tolerance) {
    skew = lead;
    save("skew", skew);
  }
}

/**
 * @param {string | number} instant
 * @param {string | undefined} timeZone undefined for the phone's own
 * @returns {{date: string, time: string}} YYYY-MM-DD and HH:MM
 */
export function dateAndTime(instant, timeZone) {
  const milliseconds = new Date(instant).getTime();
  let shown;
  try {
    shown = wallClock(milliseconds, timeZone);
  } catch {
    shown = wallClock(milliseconds, undefined); // the zone is newer than the browser
  }
  const text = new Date(shown).toISOString();
  return { date: text.slice(0, 10), time: text.slice(11, 16) };
}

/**
 * @param {import("./types.js").Tour} tour
 * @param {string | number} instant
 * @returns {string} HH:MM, after the weekday if it is not on the tour's date
 */
export function timeIn(tour, instant) {
  const { date, time } = dateAndTime(instant, tour.timezone || "UTC");
  return date === tour.date ? time : `${dateInWords(date).slice(0, 3)} ${time}`;
}

/** @type {(date: string) => string} */
export const dateInWords = (date) => dateWords(date, { weekday: "short", day: "numeric", month: "short" });
