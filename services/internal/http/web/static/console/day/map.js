// The map's card. It holds Leaflet where the binary has that, and else the report's own map.

import { h } from "../../shared/dom.js";
import { state } from "../state.js";
import { cardHead, select } from "../ui/parts.js";
import { patch } from "../ui/patch.js";
import { choicesOf } from "../words.js";
import { leafletMap } from "./leafletmap.js";
import { pictureMap } from "./picturemap.js";

/** @typedef {(driver: string) => void} DrawMap shows one driver, or all for "" */

/**
 * @param {AbortSignal} signal
 * @returns {{element: HTMLElement, draw: () => void, glance: (driver: string) => void}} glance picks a driver out for a moment
 */
export function mapCard(signal) {
  const [head, canvas, caption] = [h("div"), h("div", { class: "canvas" }), h("small")];
  let [chosen, glanced, started] = ["", "", false];
  /** @type {DrawMap | undefined} */
  let drawMap;

  async function start() {
    started = true;
    const live = state.config.leaflet ? await leafletMap(canvas, caption, signal).catch(() => undefined) : undefined;
    drawMap = live ?? pictureMap(canvas, signal);
    if (!signal.aborted) draw();
  }

  function draw() {
    const drivers = state.day.drivers.filter((d) => state.day.plan?.tours.some((tour) => tour.driver === d.id));
    if (!drivers.some((d) => d.id === chosen)) chosen = "";
    patch(head, cardHead("Map", select([["", "All drivers"], ...choicesOf(drivers)], chosen, {
      "aria-label": "Driver to show on the map",
      onchange(event) {
        chosen = event.target.value;
        draw();
      },
    })));
    if (!started) void start();
    drawMap?.(glanced || chosen);
  }

  return {
    element: h("section", { class: "card", id: "map" }, head, canvas, caption),
    draw,
    glance(driver) {
      if (driver === glanced || !state.config.leaflet) return;
      glanced = driver;
      drawMap?.(glanced || chosen);
    },
  };
}
