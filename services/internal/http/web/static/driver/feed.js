// One day's tour and events, as the server last told them and the phone keeps them.

import { ApiError, call, send } from "../shared/api.js";
import { follow } from "../shared/stream.js";
import { now, setClock } from "./clock.js";
import { load, save } from "./storage.js";

/** @import { DriverEvent, Tour } from "./types.js" */
/**
 * @typedef {object} Kept
 * @property {Tour} [tour]
 * @property {Tour} [seen] the last that the driver saw
 * @property {DriverEvent[]} events those that the server has
 * @property {number} [heardAt] when the tour was last known to be the newest, by the phone's clock
 */

/** A stream sends its tour right after it opens. Silence for this long means that there is none. */
const firstTourWait = 1500;

export class Feed {
  #session;
  #onChange;
  #key;
  /** @type {ReturnType<typeof follow> | undefined} */
  #stream;
  #settle = 0;
  #reported = 0;
  #eventsAsked = 0;
  #eventsOwed = false;
  /** @type {import("../shared/stream.js").StreamState} "live" only once the tour is known to be the newest */
  state = "connecting";
  /** @type {ApiError | undefined} */
  refusal;
  /** @type {Kept} */
  kept;

  /**
   * @param {import("./session.js").Session} session
   * @param {string} date
   * @param {() => void} onChange
   */
  constructor(session, date, onChange) {
    this.#session = session;
    this.#onChange = onChange;
    this.#key = `${session.home}day/${date}`;
    this.date = date;
    this.kept = { events: [], ...load(this.#key) };
  }

  get #url() {
    return this.#session.url(this.date);
  }

  /** @param {Partial<Kept>} change */
  #keep(change) {
    save(this.#key, Object.assign(this.kept, change));
  }

  /** Follows the day live, if it does not already. */
  open() {
    this.#stream ??= follow(this.#session.token, `${this.#url}/tour/stream`, {
      onEvent: (tour) => {
        this.state = "live";
        void this.#take(tour);
      },
      onHeard: () => {
        if (this.state !== "live") {
          return;
        }
        this.#keep({ heardAt: Date.now() });
        if (this.#eventsOwed) {
          void this.#fetchEvents();
        }
        void this.#report();
      },
      onState: (state, refusal) => {
        clearTimeout(this.#settle);
        if (state === "live") {
          this.#settle = setTimeout(() => this.#settled(), firstTourWait);
        }
        this.state = state === "live" ? "connecting" : state;
        this.refusal = refusal;
        this.#onChange();
      },
    });
  }

  async #settled() {
    if (this.state === "live") {
      return;
    }
    const { tour } = this.kept;
    if (tour) {
      // Either the line is slow, or the server's data was replaced.
      const answer = await call(this.#session.token, "GET", `${this.#url}/tour`).catch((error) => error);
      if (answer?.problem?.status !== 404 || this.state !== "connecting" || this.kept.tour !== tour) {
        return;
      }
      this.#reported = 0;
      this.#keep({ tour: undefined, seen: undefined, events: [] });
    }
    this.state = "live";
    this.#keep({ heardAt: Date.now() });
    this.#onChange();
  }

  close() {
    this.#stream?.close();
    this.#stream = undefined;
    this.state = "connecting";
    clearTimeout(this.#settle);
  }

  reconnect() {
    this.#stream?.reconnect();
  }

  /** Reads the tour once, for a day that is not followed. */
  async readOnce() {
    const tour = await call(this.#session.token, "GET", `${this.#url}/tour`).catch(ignoreApiError);
    if (tour?.trips && !this.#stream) {
      await this.#take(tour);
    }
  }

  /** @param {Tour} tour */
  async #take(tour) {
    // The server is believed even if its version is lower, as after a restore.
    if (tour.version < (this.kept.tour?.version ?? 0)) {
      this.#reported = 0;
    }
    this.#keep({ tour, heardAt: Date.now() });
    this.#onChange();
    void this.#report();
    await this.#fetchEvents();
  }

  /** Events may also come from the dispatcher, or from another phone. */
  async #fetchEvents() {
    this.#eventsAsked += 1;
    const turn = this.#eventsAsked;
    const asked = Date.now();
    const before = new Map(this.kept.events.map((event) => [event.id, event]));
    const response = await send(this.#session.token, "GET", `${this.#url}/events`).catch(ignoreApiError);
    /** @type {DriverEvent[] | undefined} */
    const events = (await response?.json().catch(() => undefined))?.events;
    if (turn !== this.#eventsAsked) {
      return;
    }
    this.#eventsOwed = !events;
    if (!response || !events) {
      return;
    }
    setClock(response, asked);
    const known = new Map(this.kept.events.map((event) => [event.id, event]));
    const listed = new Set(events.map((event) => event.id));
    const sentMeanwhile = this.kept.events.filter((event) => !before.has(event.id) && !listed.has(event.id));
    this.#keep({ events: [...events.map((event) => known.get(event.id) ?? event), ...sentMeanwhile] });
    this.#onChange();
  }

  /** @param {DriverEvent} event which the server has just stored */
  record(event) {
    const others = this.kept.events.filter(({ id }) => id !== event.id);
    this.#keep({ events: [...others, { ...event, unknownTo: this.kept.tour?.version }] });
  }

  /** Takes the tour as seen by the driver, and tells the dispatcher. */
  markSeen() {
    if (this.kept.seen === this.kept.tour) {
      return;
    }
    this.#keep({ seen: this.kept.tour });
    void this.#report();
  }

  /** What fails is tried again on the stream's next heartbeat. */
  async #report() {
    const version = this.kept.seen?.version ?? 0;
    if (version <= this.#reported || version > (this.kept.tour?.version ?? 0)) {
      return;
    }
    this.#reported = version;
    const answer = await call(this.#session.token, "POST", `${this.#url}/seen`, {
      body: { version },
      keepalive: true,
    }).catch(ignoreApiError);
    if (!answer) {
      this.#reported = 0;
    }
  }

  /** The day's clock, which in a simulated day runs ahead of the real one. */
  now() {
    const { tour, events } = this.kept;
    return Math.max(now(), Date.parse(tour?.now_at ?? "") || 0, ...events.map((event) => Date.parse(event.at)));
  }
}

/**
 * Turns a failed call into undefined, and throws any other error again.
 * @param {unknown} error
 * @returns {undefined}
 */
function ignoreApiError(error) {
  if (!(error instanceof ApiError)) {
    throw error;
  }
}
