// Who is driving: read from the link, and kept on the phone.

import { path } from "../shared/api.js";
import { isDate } from "../shared/dates.js";
import { keys, load, remove, save, shutStorage } from "./storage.js";

/**
 * @typedef {object} Session
 * @property {string} token
 * @property {string} driver
 * @property {string} home begins the keys of all that is kept for this driver
 * @property {string} [date] the day that the link asks for
 * @property {(date: string) => string} url is this driver's path in the API on a day
 */

/**
 * Reads the address, and takes the token out of it. An address that names nobody
 * opens the last driver's session.
 * @returns {Session | undefined}
 */
export function openSession() {
  const link = new URLSearchParams(location.hash.slice(1));
  const namesDriver = link.has("network") || link.has("driver");
  const [network, driver] = namesDriver ? [link.get("network"), link.get("driver")] : (load("last") ?? []);
  const offered = link.get("token");
  if (link.has("token")) {
    link.delete("token");
    history.replaceState(null, "", `${location.pathname}#${link}`);
  }
  if (!network || !driver) {
    return undefined;
  }

  const home = path`${network}/${driver}/`;
  if (offered) {
    save(`${home}token`, offered);
  }
  const token = load(`${home}token`);
  if (!token) {
    return undefined;
  }
  save("last", [network, driver]);
  const date = link.get("date") ?? "";
  return {
    token,
    driver,
    home,
    date: isDate(date) ? date : undefined,
    url: (day) => path`/v1/networks/${network}/days/${day}/drivers/${driver}`,
  };
}

/**
 * Opens a pasted link, and reports whether it was one.
 * @param {string} text
 * @returns {boolean}
 */
export function followLink(text) {
  const fragment = text.trim().split("#")[1] ?? "";
  const link = new URLSearchParams(fragment);
  if (!["network", "driver", "token"].every((name) => link.get(name))) {
    return false;
  }
  location.replace(`#${fragment}`);
  return true;
}

/**
 * Removes all that the phone keeps for a driver.
 * @param {Session} session
 */
export function signOut(session) {
  shutStorage();
  [...keys(session.home), "last"].forEach(remove);
  history.replaceState(null, "", location.pathname);
}
