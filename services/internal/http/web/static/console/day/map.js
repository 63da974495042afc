// The map's card. It holds Leaflet where the binary has that, and else the report's own map.

import { h } from "../../shared/dom.js";
import { patch } from "../../shared/patch.js";
import { state } from "../state.js";
import { cardHead, select } from "../ui/parts.js";
import { choicesOf } from "../words.js";
import { leafletMap } from "./leafletmap.js";
import { pictureMap } from "./picturemap.js";

/** @typedef {(driver: string) => void} DrawMap shows one driver, or all for "" */

/**
 * @param {AbortSignal} signal
 * @returns {{element: HTMLElement, draw: () => void, highlight: (driver: string) => void}}
 *   highlight picks a driver out for a moment
 */
export function mapCard(signal) {
  const head = h("div");
  const canvas = h("div", { class: "canvas" });
  const caption = h("small");
  let chosen = "";
  let highlighted = "";
  let started = false;
  /** @type {DrawMap | undefined} */
  let drawMap;

  async function start() {
    started = true;
    const live = state.config.leaflet ? await leafletMap(canvas, caption, signal).catch(() => undefined) : undefined;
    drawMap = live ?? pictureMap(canvas, signal);
    if (!signal.aborted) {
      draw();
    }
  }

  function draw() {
    const drivers = state.day.drivers.filter((driver) =>
      state.day.plan?.tours.some((tour) => tour.driver === driver.id),
    );
    if (!drivers.some((driver) => driver.id === chosen)) {
      chosen = "";
    }
    patch(
      head,
      cardHead(
        "Map",
        select([["", "All drivers"], ...choicesOf(drivers)], chosen, {
          "aria-label": "Driver to show on the map",
          onchange(event) {
            chosen = event.target.value;
            draw();
          },
        }),
      ),
    );
    if (!started) {
      void start();
    }
    drawMap?.(highlighted || chosen);
  }

  return {
    element: h("section", { class: "card", id: "map" }, head, canvas, caption),
    draw,
    highlight(driver) {
      if (driver === highlighted || !state.config.leaflet) {
        return;
      }
      highlighted = driver;
      drawMap?.(highlighted || chosen);
    },
  };
}
