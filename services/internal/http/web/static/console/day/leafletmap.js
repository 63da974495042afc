// The map that pans and zooms. Leaflet takes a string for markup, so it is only ever given elements.
/* global L */

/** @import { DrawMap } from "./map.js" */
import { fill, h } from "../../shared/dom.js";
import { api } from "../session.js";
import { dayPath, state } from "../state.js";
import { button } from "../ui/parts.js";
import { labSite } from "../words.js";
import { driverMarkers, pointOf, siteMarkers, tripLines } from "./maplayers.js";

/** @type {Promise<unknown> | undefined} */
let loading;

/** @returns {Promise<unknown>} */
function loadLeaflet() {
  loading ??= Promise.all([
    loadInHead(h("link", { rel: "stylesheet", href: "/vendor/leaflet.css" })),
    loadInHead(h("script", { src: "/vendor/leaflet.js" })),
  ]);
  return loading;
}

/** @type {(element: HTMLElement) => Promise<unknown>} */
function loadInHead(element) {
  return new Promise((resolve, reject) => {
    element.onload = resolve;
    element.onerror = reject;
    // It goes first, so that the console's own styles win.
    document.head.prepend(element);
  });
}

/** @type {(canvas: HTMLElement, caption: HTMLElement, signal: AbortSignal) => Promise<DrawMap>} */
export async function leafletMap(canvas, caption, signal) {
  await loadLeaflet();
  signal.throwIfAborted();
  canvas.setAttribute("role", "group");
  canvas.ariaLabel = "Map. Arrow keys pan it, and plus and minus zoom.";
  const map = L.map(canvas, {
    attributionControl: false,
    scrollWheelZoom: false,
    zoomSnap: 0.25,
    maxZoom: 19,
    zoomAnimation: false,
  }).setView([0, 0], 1);
  if (state.config.tile_url) {
    L.tileLayer(state.config.tile_url, { maxZoom: 19 }).addTo(map);
  }
  L.control.scale({ imperial: false }).addTo(map);
  // The wheel scrolls the page until the map is chosen.
  map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
  const layers = L.layerGroup().addTo(map);
  const points = () => state.network.sites.flatMap((site) => pointOf(site.id).slice(0, 1));

  let fittedSites = 0;
  let chosen = "";
  let drawnKey = "";
  /** The version of the plan whose roads were last asked for. */
  let roadsVersion = 0;
  /** @type {Map<string, L.LatLngTuple[]>} road lines, by the sites that they join */
  let roads = new Map();
  function fit() {
    map.invalidateSize();
    fittedSites = points().length;
    if (fittedSites > 0) {
      map.fitBounds(points(), { padding: [24, 24], maxZoom: 15, animate: false });
    }
  }
  let width = 0;
  const sizes = new ResizeObserver(() => {
    if (width === canvas.clientWidth) {
      map.invalidateSize();
    } else {
      width = canvas.clientWidth;
      fit();
    }
  });
  sizes.observe(canvas);
  signal.addEventListener("abort", () => {
    sizes.disconnect();
    map.remove();
  });
  const note = h("span");
  fill(
    caption,
    note,
    " ",
    button("Show all sites", fit, { class: "link" }),
    " ",
    state.config.tile_url && state.config.attribution,
  );

  async function fetchRoads() {
    const version = state.day.plan?.version ?? 0;
    roadsVersion = version;
    // If this fails, the lines stay straight.
    const plan = await api("GET", `${dayPath()}/plan.geojson`).catch(() => undefined);
    if (!plan || version !== roadsVersion || signal.aborted) {
      return;
    }
    roads = new Map();
    for (const { properties, geometry } of plan.features) {
      const { kind, on_roads: onRoads, from, sites = [], lab, site } = properties;
      if (!onRoads || !geometry) {
        continue;
      }
      const path = [from, ...sites, kind === "then" ? site : labSite(lab)];
      roads.set(
        JSON.stringify(path),
        geometry.coordinates.map((/** @type {number[]} */ [lon, lat]) => [lat, lon]),
      );
    }
    if (roads.size) {
      draw(chosen, true);
    }
  }

  /** @type {(driver: string, anew?: boolean) => void} */
  function draw(driver, anew = false) {
    chosen = driver;
    if (points().length !== fittedSites) {
      fit();
    }
    if (state.day.plan && state.day.plan.version !== roadsVersion) {
      void fetchRoads();
    }
    const vans = driverMarkers(driver);
    const key = JSON.stringify([
      driver,
      state.day.plan?.version,
      state.day.requests.map((custody) => custody.status),
      state.network.sites,
      state.network.labs,
      vans.map((van) => van.getLatLng()),
    ]);
    if (key === drawnKey && !anew) {
      return;
    }
    drawnKey = key;
    layers.clearLayers();
    for (const layer of [...tripLines(driver, roads), ...siteMarkers(map, driver), ...vans]) {
      layers.addLayer(layer);
    }
    note.textContent = !fittedSites
      ? "The sites have no coordinates."
      : [!roads.size && "Lines are not roads.", vans.length && "Drivers are placed by the plan, not by GPS."]
          .filter(Boolean)
          .join(" ");
  }
  return draw;
}
