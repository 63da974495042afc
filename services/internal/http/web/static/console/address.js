// The address bar, whose fragment names the network, the date and the view.

import { isDate } from "../shared/dates.js";
import { state } from "./state.js";

/**
 * Reads the fragment, and takes any token out of it and out of the history.
 * @returns {{token: string, network: string, date: string, view: string}}
 */
export function readAddress() {
  const parts = new URLSearchParams(location.hash.slice(1));
  const token = parts.get("token") ?? "";
  const network = parts.get("network") ?? "";
  const date = parts.get("date") ?? "";
  const view = parts.get("view") || "day";
  if (parts.has("token")) {
    parts.delete("token");
    history.replaceState(null, "", location.pathname + (parts.size ? `#${parts}` : ""));
  }
  return { token, network, date: isPlannableDate(date) ? date : "", view };
}

/** @type {(text: string) => boolean} Whether the text is a date in the years 2000 to 8999. */
export const isPlannableDate = (text) => isDate(text) && /^[2-8]/.test(text);

/**
 * Returns the present address with some parts changed.
 * @param {{network?: string, date?: string, view?: string}} changes
 * @returns {string}
 */
export function addressOf(changes) {
  const parts = { network: state.networkId, date: readAddress().date, view: state.view, ...changes };
  const stated = Object.entries(parts).filter(([name, value]) => value && !(name === "view" && value === "day"));
  return `#${new URLSearchParams(stated)}`;
}

/** @param {Parameters<typeof addressOf>[0]} changes */
export function go(changes) {
  const next = addressOf(changes);
  if (next === location.hash) {
    dispatchEvent(new HashChangeEvent("hashchange"));
  } else {
    location.hash = next;
  }
}
