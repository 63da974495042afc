// Puts the API's codes and numbers into a dispatcher's words.

/** @import { Driver, Miss, Site, Time } from "./types.js" */
import { ApiError, noAnswerStatus } from "../shared/api.js";
import { hoursAndMinutes } from "../shared/numbers.js";
import { typedTime } from "./clock.js";
import { state } from "./state.js";

/**
 * @param {number} minutes
 * @returns {string}
 */
export function duration(minutes) {
  const whole = Math.round(Math.abs(minutes));
  return whole < 90 ? `${whole} min` : hoursAndMinutes(whole);
}

/** @type {(minutes: number) => string} */
export function delayWords(minutes) {
  if (Math.abs(minutes) < 0.5) {
    return "same time";
  }
  return `${duration(minutes)} ${minutes > 0 ? "later" : "sooner"}`;
}

/**
 * Makes a sentence of a server's message. It drops minutes since midnight, which are meant for programs.
 * @type {(text: string) => string}
 */
export const sentence = (text) =>
  text
    .replace(/ \(minute [\d.]+\)/g, "")
    .replace(/^./, (first) => first.toUpperCase())
    .replace(/[^.?!]$/, "$&.");

/** @type {(error: unknown) => string} */
export function explain(error) {
  if (error instanceof ApiError && error.status === noAnswerStatus) {
    return "The server did not answer. Check the connection and try again.";
  }
  return sentence(error instanceof Error ? error.message : String(error));
}

/** @type {Record<string, string>} */
export const priorities = { routine: "Routine", urgent: "Urgent", stat: "STAT" };

/** @type {Record<string, string>} */
const reasons = {
  no_drivers: "No driver is on duty",
  no_road: "No road",
  due_out_of_reach: "Cannot be reached in time",
  deadline_out_of_reach: "Cannot reach the lab in time",
  lab_closed: "The lab would be closed",
  outside_driver_hours: "Outside drivers’ hours",
  no_room: "No driver has room",
  stranded: "Vehicle broken down",
  site_closed: "The site would be closed",
  no_vehicle: "No suitable vehicle",
};

/** @type {(reason?: string) => string} */
export const reasonWords = (reason = "") => reasons[reason] ?? reason.replaceAll("_", " ");

/** @type {Record<string, string>} */
const limits = {
  due: "late for pickup",
  deliver_by: "late at the lab",
  closes: "after the lab closes",
  available: "past the driver’s hours",
  max_shift_minutes: "over the longest shift",
};

/** @type {(miss: Miss) => string} */
export const missWords = ({ limit, late_minutes: minutes }) =>
  limit === "break"
    ? `${duration(minutes)} break given up`
    : `${duration(Math.ceil(minutes))} ${limits[limit] ?? "late"}`;

/** @type {(hours: Driver["available"]) => string} */
export function hoursWords(hours) {
  const from = typedTime(hours?.[0]);
  const until = typedTime(hours?.[1]);
  if (from && until) {
    return `${from}–${until}`;
  }
  if (from) {
    return `From ${from}`;
  }
  if (until) {
    return `Until ${until}`;
  }
  return "Any time";
}

/** @type {(spans?: Time[][]) => string} */
export const spansWords = (spans = []) => spans.map(hoursWords).join(", ");

/** @type {WeakMap<Site[], Map<string, Site>>} */
const siteIndexes = new WeakMap();

/** @type {(id: string) => Site} A site that the network has lost is known by its id alone. */
export function siteOf(id) {
  const { sites } = state.network;
  if (!siteIndexes.has(sites)) {
    siteIndexes.set(sites, new Map(sites.map((site) => [site.id, site])));
  }
  return siteIndexes.get(sites)?.get(id) ?? { id };
}

/** @type {(id: string) => string} */
export const siteName = (id) => siteOf(id).name || id;

/** @type {(id: string) => string} A lab that the network has lost stands for itself. */
export const labSite = (id) => state.network.labs.find((lab) => lab.id === id)?.site ?? id;

/** @type {(id: string) => string} */
export const labName = (id) => labChoices().find(([lab]) => lab === id)?.[1] ?? id;

/** @returns {[string, string][]} */
export const labChoices = () => choicesOf(state.network.labs.map(({ id, site }) => ({ id, name: siteName(site) })));

/** @returns {boolean} */
export const severalLabs = () => state.network.labs.length > 1;

/** @type {(id?: string) => string} */
export const driverName = (id = "") =>
  (state.day.drivers.find((driver) => driver.id === id) ?? state.network.drivers.find((driver) => driver.id === id))
    ?.name || id;

/** @type {(items: {id: string, name?: string}[]) => [string, string][]} by name, with the id where names repeat */
export function choicesOf(items) {
  /** @type {Map<string | undefined, number>} */
  const uses = new Map();
  for (const { name } of items) {
    uses.set(name, (uses.get(name) ?? 0) + 1);
  }
  /** @type {[string, string][]} */
  const choices = items.map(({ id, name }) => {
    if (!name) {
      return [id, id];
    }
    return [id, uses.get(name) === 1 ? name : `${name} (${id})`];
  });
  return choices.sort((a, b) => a[1].localeCompare(b[1], undefined, { numeric: true }));
}
