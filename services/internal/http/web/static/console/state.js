// What the console knows, and who is told when it changes.

/** @import { Config, Day, Holder, Network } from "./types.js" */
import { path } from "../shared/api.js";

export const state = {
  /** @type {Holder | undefined} */
  holder: undefined,
  /** @type {Config} */
  config: { tile_url: "", attribution: "", leaflet: false },
  /** @type {string[]} */
  networks: [],
  /** Empty while a network is being made. */
  networkId: "",
  /** @type {Network} */
  network: { sites: [], labs: [], drivers: [] },
  date: "",
  view: "day",
  /** @type {Day} */
  day: { requests: [], revision: 0, drivers: [], brokenDown: [], breaks: [], versions: [], seen: [] },
  /** Whether `day` has been read for this network and date. */
  loaded: false,
  /** @type {"connecting" | "live" | "offline"} */
  connection: "connecting",
  /** Why the day cannot be read, if the server said. */
  refusal: "",
  /** When the day was last known to be current, by the server's clock. */
  currentAt: 0,
  /** How far the server's clock is ahead of this computer's, in milliseconds. */
  skew: 0,
};

/** @type {Set<() => void>} */
const watchers = new Set();

/**
 * Calls draw now, and after every update until the signal aborts.
 * @param {AbortSignal} signal
 * @param {() => void} draw
 */
export function watch(signal, draw) {
  watchers.add(draw);
  signal.addEventListener("abort", () => watchers.delete(draw));
  draw();
}

/** @param {Partial<typeof state>} [changes] */
export function update(changes) {
  Object.assign(state, changes);
  for (const draw of watchers) {
    draw();
  }
}

/** @returns {string} */
export const networkPath = (id = state.networkId) => path`/v1/networks/${id}`;

/** @returns {string} */
export const dayPath = () => networkPath() + path`/days/${state.date}`;
