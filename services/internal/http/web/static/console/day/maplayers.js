// What is drawn on the Leaflet map: trips, sites and drivers.
/* global L */

/** @import { Leg, Trip } from "../types.js" */
import { h } from "../../shared/dom.js";
import { clockTime, now } from "../clock.js";
import { state } from "../state.js";
import { button, name } from "../ui/parts.js";
import { driverName, labSite, siteName, siteOf } from "../words.js";
import { concerns } from "./concerns.js";
import { openDriver } from "./driver.js";
import { awaitsPickup, colourOf, pathOf, priorityTag, statusTag } from "./marks.js";
import { openRequest } from "./request.js";

/** @type {(site: string) => L.LatLngTuple[]} one point, or none for a site without coordinates */
export function pointOf(site) {
  const { lat, lon } = siteOf(site);
  return lat == null || lon == null ? [] : [[lat, lon]];
}

/** @type {(driver: string) => {driver: string, trip: Trip}[]} */
const tripsFor = (driver) =>
  (state.day.plan?.tours ?? [])
    .filter((tour) => !driver || tour.driver === driver)
    .flatMap((tour) => tour.trips.map((trip) => ({ driver: tour.driver, trip })));

/**
 * While drivers are out, their trips stand out from those to come, and those done are dropped.
 * @param {string} chosen
 * @param {Map<string, L.LatLngTuple[]>} roads
 * @returns {L.Layer[]}
 */
export function tripLines(chosen, roads) {
  const trips = tripsFor(chosen);
  const busy = !chosen && trips.some(({ trip }) => trip.state === "under_way");
  const shown = trips.filter(({ trip }) => !busy || trip.state !== "done");
  // Trips under way are drawn last, and so on top.
  shown.sort((a, b) => Number(a.trip.state === "under_way") - Number(b.trip.state === "under_way"));
  const plannedLook = busy ? "later" : "";

  /** @type {(driver: string, sites: string[], look: string, times: Leg | Trip) => L.Polyline} */
  function line(driver, sites, look, times) {
    const points = roads.get(JSON.stringify(sites)) ?? sites.flatMap(pointOf);
    const tooltip = () =>
      h(
        "span",
        null,
        name(driverName(driver)),
        ` ${clockTime(times.depart_min)}–${clockTime(times.arrive_min)} to `,
        name(siteName(sites[sites.length - 1])),
      );
    const polyline = L.polyline(points, { className: `route ${colourOf(driver)} ${look}` });
    return polyline.bindTooltip(tooltip, { sticky: true });
  }

  const lines = [];
  for (const { driver, trip } of shown) {
    lines.push(line(driver, pathOf(trip), trip.state ?? plannedLook, trip));
    if (trip.then) {
      lines.push(line(driver, [labSite(trip.lab), trip.then.site], `home ${plannedLook}`, trip.then));
    }
  }
  return lines;
}

/** @type {(map: L.Map, chosen: string) => L.Layer[]} */
export function siteMarkers(map, chosen) {
  const troubled = new Set(concerns().map((concern) => concern.custody.request.site));
  const waiting = new Set(
    state.day.requests
      .filter((custody) => awaitsPickup(custody) && (!chosen || custody.driver === chosen))
      .map((custody) => custody.request.site),
  );
  return state.network.sites.flatMap(({ id }) =>
    pointOf(id).map((point) => {
      /** @type {(look: string, text: string) => L.Marker} */
      const badge = (look, text) =>
        L.marker(point, {
          keyboard: false,
          icon: L.divIcon({ className: look, html: h("span", null, text), iconSize: [20, 20] }),
        });
      let marker;
      if (state.network.labs.some((lab) => lab.site === id)) {
        marker = badge("lab-mark", "+").setZIndexOffset(500);
      } else if (troubled.has(id)) {
        marker = badge("trouble-mark", "!");
      } else if (waiting.has(id)) {
        marker = L.circleMarker(point, { radius: 4.5, className: "site" });
      } else {
        marker = L.circleMarker(point, { radius: 3, className: "site idle" });
      }
      // The popup is the map's, so that it outlasts a redraw.
      return marker
        .bindTooltip(() => name(siteName(id)))
        .on("click", () => map.openPopup(sitePopup(id), point, { maxHeight: 220, minWidth: 200 }));
    }),
  );
}

/** @type {(site: string) => HTMLElement} */
function sitePopup(site) {
  const requests = state.day.requests.filter((custody) => custody.request.site === site);
  const items = requests.map(({ request, ready_at: ready, status }) =>
    h(
      "li",
      { class: "tools" },
      clockTime(ready),
      button(name(request.id), () => openRequest(request.id), { class: "link" }),
      priorityTag(request.priority),
      statusTag(status),
    ),
  );
  if (items.length === 0) {
    items.push(h("li", null, "No requests on this day."));
  }
  return h("div", null, h("b", null, name(siteName(site))), h("ul", null, items));
}

/** @type {(chosen: string) => L.Marker[]} */
export const driverMarkers = (chosen) =>
  tripsFor(chosen)
    .filter(({ trip }) => trip.state === "under_way")
    .flatMap(({ driver, trip }) =>
      estimatedPosition(trip).map((point) => {
        // A name's numbers, and the first letter of each of its words.
        const nameParts = driverName(driver).match(/\d+|(?<!\p{L})\p{L}/gu) ?? [];
        const initials = nameParts.slice(0, 2).join("").slice(0, 3).toUpperCase();
        const icon = L.divIcon({
          className: `van ${colourOf(driver)}`,
          html: h("span", null, initials),
          iconSize: [26, 26],
        });
        return L.marker(point, { icon, keyboard: false, zIndexOffset: 1000 })
          .bindTooltip(() => name(driverName(driver)))
          .on("click", () => openDriver(driver));
      }),
    );

/** @type {(trip: Trip) => L.LatLngTuple[]} between the last stop that was reported and the next, by the plan's times */
function estimatedPosition(trip) {
  const done = trip.stops.findLastIndex((stop) => stop.state === "done");
  const last = trip.stops[done] ?? { site: pathOf(trip)[0], leave_min: trip.depart_min };
  const next = trip.stops[done + 1] ?? { site: labSite(trip.lab), arrive_min: trip.arrive_min };
  const from = pointOf(last.site)[0];
  const to = pointOf(next.site)[0];
  const share = Math.min(1, Math.max(0, (now() - last.leave_min) / (next.arrive_min - last.leave_min) || 0));
  return from && to ? [[from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])]] : [];
}
