// Links that open the way to a site in a maps app.

import { load, save } from "./storage.js";

/** @type {Record<string, {name: string, link: (place: string) => string}>} */
export const mapApps = {
  google: { name: "Google Maps", link: (place) => `https://www.google.com/maps/dir/?api=1&destination=${place}` },
  apple: { name: "Apple Maps", link: (place) => `https://maps.apple.com/?daddr=${place}` },
  android: { name: "Another app (Android)", link: (place) => `geo:0,0?q=${place}` },
};

/** @returns {string} a key of mapApps */
export function mapApp() {
  const chosen = load("maps");
  if (Object.hasOwn(mapApps, chosen)) {
    return chosen;
  }
  return /iPhone|iPad/.test(navigator.userAgent) ? "apple" : "google";
}

/** @param {string} key */
export function chooseMapApp(key) {
  save("maps", key);
}

/**
 * @param {import("./types.js").Site} site
 * @returns {string | undefined} undefined for a site with no position and no address
 */
export function directionsLink(site) {
  const place =
    site.lat != null && site.lon != null ? `${site.lat},${site.lon}` : encodeURIComponent(site.address ?? "");
  return place ? mapApps[mapApp()].link(place) : undefined;
}
