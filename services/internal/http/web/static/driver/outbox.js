// The driver's taps on their way to the server. An event cannot be taken back, so
// each is held for a moment in which it can be undone. Each is stored the moment
// it is made, and stays until the server has answered for it. Its id makes it
// safe to send again, from this page or another.

import { ApiError, call } from "../shared/api.js";
import { randomHex } from "../shared/random.js";
import { keys, load, remove, save } from "./storage.js";

/** @import { DriverEvent } from "./types.js" */
/**
 * @typedef {object} Tap
 * @property {DriverEvent} event
 * @property {string} date
 * @property {string} label says what was tapped
 * @property {number} order
 * @property {number} heldUntil by the phone's clock
 * @property {string} [refusal] the server's reason, if it will never take the event
 */

const undoTime = 6000;
const firstPause = 1000;
const longestPause = 15_000;

export class Outbox {
  #session;
  #onSent;
  #onChange;
  #sending = false;
  #pause = firstPause;
  #timer = 0;
  /** Whether the last attempt to send failed. */
  stuck = false;

  /**
   * @param {import("./session.js").Session} session
   * @param {(date: string, event: DriverEvent) => void} onSent
   * @param {() => void} onChange
   */
  constructor(session, onSent, onChange) {
    this.#session = session;
    this.#onSent = onSent;
    this.#onChange = onChange;
  }

  /**
   * Each tap has a key of its own, so that two tabs cannot overwrite each other's.
   * @param {string} id
   */
  #key(id) {
    return `${this.#session.home}tap/${id}`;
  }

  /** @returns {Tap[]} */
  #all() {
    return keys(this.#key(""))
      .map(load)
      .filter((tap) => tap?.event)
      .sort((a, b) => a.order - b.order);
  }

  /** The taps still to send, oldest first. */
  waiting() {
    return this.#all().filter((tap) => !tap.refusal);
  }

  refused() {
    return this.#all().filter((tap) => tap.refusal);
  }

  /** The last tap, while it can be undone. */
  undoable() {
    return this.waiting().findLast((tap) => heldFor(tap) > 0);
  }

  /**
   * @param {string} date
   * @param {Omit<DriverEvent, "id">} event
   * @param {string} label
   */
  add(date, event, label) {
    const id = randomHex(12);
    const order = (this.#all().at(-1)?.order ?? 0) + 1;
    save(this.#key(id), { event: { id, ...event }, date, label, order, heldUntil: Date.now() + undoTime });
    this.#onChange();
    void this.send();
  }

  /** @param {string} id of a tap that is undoable or refused */
  drop(id) {
    if ([this.undoable(), ...this.refused()].some((tap) => tap?.event.id === id)) {
      remove(this.#key(id));
    }
    this.#onChange();
  }

  /** Ends every hold, for a page that may not run again for hours. */
  release() {
    for (const tap of this.waiting()) {
      save(this.#key(tap.event.id), { ...tap, heldUntil: 0 });
    }
    void this.send();
  }

  /** Sends what is due, one at a time and in order, and comes back for the rest. */
  async send() {
    if (this.#sending) {
      return;
    }
    clearTimeout(this.#timer);
    const [tap] = this.waiting();
    if (!tap) {
      return;
    }
    if (heldFor(tap) > 0) {
      return this.#sendIn(heldFor(tap));
    }
    this.#sending = true;
    this.#onChange();
    try {
      this.stuck = !(await this.#post(tap));
    } finally {
      this.#sending = false;
    }
    this.#pause = this.stuck ? Math.min(2 * this.#pause, longestPause) : firstPause;
    this.#onChange();
    if (this.stuck) {
      this.#sendIn(this.#pause);
    } else {
      await this.send();
    }
  }

  /** @param {number} delay */
  #sendIn(delay) {
    this.#timer = setTimeout(() => this.send(), delay);
  }

  /**
   * @param {Tap} tap
   * @returns {Promise<boolean>} whether the server's answer is final
   */
  async #post(tap) {
    const { token, url } = this.#session;
    const key = this.#key(tap.event.id);
    const events = `${url(tap.date)}/events`;
    try {
      const stored = await call(token, "POST", events, { body: tap.event, timeout: 15_000, keepalive: true });
      if (stored?.id !== tap.event.id) {
        return false;
      } // a proxy or a hotspot answered, not the server
      this.#onSent(tap.date, stored);
      remove(key);
      return true;
    } catch (error) {
      if (!(error instanceof ApiError)) {
        throw error;
      }
      // A tap outlasts a refused token: a new link will send it. A 403 is about
      // the tap itself only if the token can read the same route.
      const status = error.problem?.status;
      const final = status === 403 ? await call(token, "GET", events).catch(() => false) : [400, 409].includes(status);
      if (!final) {
        return false;
      }
      save(key, { ...tap, refusal: error.message });
      return true;
    }
  }
}

/**
 * @param {Tap} tap
 * @returns {number} the milliseconds that are left to undo it
 */
export function heldFor(tap) {
  const left = tap.heldUntil - Date.now();
  return left > 0 && left <= undoTime ? left : 0; // more means that the clock was put back
}
