// Puts the API's codes and numbers into a dispatcher's words.

/** @import { Driver, Miss, Site, Time } from "./types.js" */
import { ApiError } from "../shared/api.js";
import { typed } from "./clock.js";
import { state } from "./state.js";

/** @type {(n: number, one: string, many?: string) => string} */
export const count = (n, one, many = `${one}s`) => `${n.toLocaleString("en")} ${n === 1 ? one : many}`;

/**
 * @param {number} minutes
 * @returns {string}
 */
export function duration(minutes) {
  const whole = Math.round(Math.abs(minutes));
  return whole < 90 ? `${whole} min` : `${Math.floor(whole / 60)} h${whole % 60 ? ` ${whole % 60} min` : ""}`;
}

/** @type {(minutes: number) => string} */
export const shift = (minutes) => (Math.abs(minutes) < 0.5 ? "same time" : `${duration(minutes)} ${minutes > 0 ? "later" : "sooner"}`);

/** @type {(text: string) => string} A detail's minutes since midnight are for programs. */
export const sentence = (text) =>
  text.replace(/ \(minute [\d.]+\)/g, "").replace(/^./, (first) => first.toUpperCase()).replace(/[^.?!]$/, "$&.");

/** @type {(error: unknown) => string} */
export const explain = (error) =>
  error instanceof ApiError && error.status === 0
    ? "The server did not answer. Check the connection and try again."
    : sentence(error instanceof Error ? error.message : String(error));

/** @type {Record<string, string>} */
export const priorities = { routine: "Routine", urgent: "Urgent", stat: "STAT" };

/** @type {Record<string, string>} */
const reasons = {
  no_drivers: "No driver is on duty", no_road: "No road", due_out_of_reach: "Cannot be reached in time",
  deadline_out_of_reach: "Cannot reach the lab in time", lab_closed: "The lab would be closed",
  outside_driver_hours: "Outside drivers’ hours", no_room: "No driver has room", stranded: "Vehicle broken down",
  site_closed: "The site would be closed", no_vehicle: "No suitable vehicle",
};

/** @type {(reason?: string) => string} */
export const reasonWords = (reason = "") => reasons[reason] ?? reason.replaceAll("_", " ");

/** @type {Record<string, string>} */
const limits = {
  due: "late for pickup", deliver_by: "late at the lab", closes: "after the lab closes",
  available: "past the driver’s hours", max_shift_minutes: "over the longest shift",
};

/** @type {(miss: Miss) => string} */
export const missWords = ({ limit, late_minutes: minutes }) =>
  limit === "break" ? `${duration(minutes)} break given up` : `${duration(Math.ceil(minutes))} ${limits[limit] ?? "late"}`;

/** @type {(hours: Driver["available"]) => string} */
export function hoursWords(hours) {
  const [from, until] = [typed(hours?.[0]), typed(hours?.[1])];
  return from && until ? `${from}–${until}` : from ? `From ${from}` : until ? `Until ${until}` : "Any time";
}

/** @type {(spans?: Time[][]) => string} */
export const spansWords = (spans = []) => spans.map(hoursWords).join(", ");

/** @type {WeakMap<Site[], Map<string, Site>>} */
const indexes = new WeakMap();

/** @type {(id: string) => Site} A site that the network has lost is known by its id alone. */
export function siteOf(id) {
  const { sites } = state.network;
  if (!indexes.has(sites)) indexes.set(sites, new Map(sites.map((site) => [site.id, site])));
  return indexes.get(sites)?.get(id) ?? { id };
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
  (state.day.drivers.find((d) => d.id === id) ?? state.network.drivers.find((d) => d.id === id))?.name || id;

/** @type {(items: {id: string, name?: string}[]) => [string, string][]} by name, with the id where names repeat */
export function choicesOf(items) {
  const groups = new Map();
  for (const { name } of items) groups.set(name, groups.has(name));
  return items
    .map(({ id, name }) => /** @type {[string, string]} */ ([id, !name ? id : groups.get(name) ? `${name} (${id})` : name]))
    .sort((a, b) => a[1].localeCompare(b[1], undefined, { numeric: true }));
}
