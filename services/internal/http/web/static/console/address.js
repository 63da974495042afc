// The address bar, whose fragment names the network, the date and the view.

import { state } from "./state.js";

/**
 * Reads the fragment, and takes any token out of it and out of the history.
 * @returns {{token: string, network: string, date: string, view: string}}
 */
export function readAddress() {
  const parts = new URLSearchParams(location.hash.slice(1));
  const [token, network, date, view] = ["token", "network", "date", "view"].map((name) => parts.get(name) ?? "");
  if (parts.has("token")) {
    parts.delete("token");
    history.replaceState(null, "", location.pathname + (parts.size ? `#${parts}` : ""));
  }
  return { token, network, date: isDate(date) ? date : "", view: view || "day" };
}

/** @type {(text: string) => boolean} */
export const isDate = (text) => /^[2-8]\d{3}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text) === true;

/**
 * Returns the present address with some parts changed.
 * @param {{network?: string, date?: string, view?: string}} changes
 * @returns {string}
 */
export function addressOf(changes) {
  const parts = { network: state.networkId, date: readAddress().date, view: state.view, ...changes };
  return `#${new URLSearchParams(Object.entries(parts).filter(([name, value]) => value && !(name === "view" && value === "day")))}`;
}

/** @param {Parameters<typeof addressOf>[0]} changes */
export function go(changes) {
  const next = addressOf(changes);
  if (next === location.hash) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = next;
}
