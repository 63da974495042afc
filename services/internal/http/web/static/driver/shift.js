// A driver's work as a whole: which day is theirs, and what they have done in it.

import { addDays, hour, minute } from "../shared/dates.js";
import { changesBetween } from "./changes.js";
import { dateAndTime, now } from "./clock.js";
import { Feed } from "./feed.js";
import { Outbox } from "./outbox.js";
import { progressOf } from "./progress.js";
import { keys, load, remove, save } from "./storage.js";

/** @import { DriverEvent, EventType } from "./types.js" */

/** How long past its planned end yesterday's unfinished tour stays the current one. */
const overrun = 2 * hour;
/** How long a tour that ended after midnight stays on the screen. */
const showFinishedFor = 10 * minute;
const daysKept = 3;

export class Shift {
  #onChange;
  /** @type {Map<string, Feed>} */
  #feeds = new Map();
  /** @type {{zone?: string, name?: string}} */
  #profile;
  /** The date whose neighbours were read on this connection. */
  #neighboursReadFor = "";
  /** Whether the driver is looking at the day after their current one. */
  lookingAhead = false;

  /**
   * @param {import("./session.js").Session} session
   * @param {() => void} onChange
   */
  constructor(session, onChange) {
    this.session = session;
    this.#onChange = onChange;
    this.#profile = load(`${session.home}profile`) ?? {};
    this.outbox = new Outbox(session, (date, event) => this.feed(date).record(event), onChange);
    const oldest = `${session.home}day/${addDays(this.today, -daysKept)}`;
    keys(`${session.home}day/`)
      .filter((key) => key < oldest && !key.endsWith(`/${session.date}`))
      .forEach(remove);
  }

  get name() {
    return this.#profile.name || this.session.driver;
  }

  /** The date in the network's zone, or in the phone's until a tour has named that. */
  get today() {
    return dateAndTime(now(), this.#profile.zone).date;
  }

  /** @param {string} date */
  feed(date) {
    const feed = this.#feeds.get(date) ?? new Feed(this.session, date, () => this.#heardFrom(date));
    this.#feeds.set(date, feed);
    return feed;
  }

  /** @param {string} date */
  #heardFrom(date) {
    const { tour } = this.feed(date).kept;
    if (tour) {
      const named = date === this.current.date || !this.#profile.name;
      this.#profile = { zone: tour.timezone || "UTC", name: named ? tour.details?.driver_name : this.#profile.name };
      save(`${this.session.home}profile`, this.#profile);
    }
    this.#onChange();
  }

  /** The day that the link names, or else yesterday while its tour runs on, or else today. */
  get current() {
    if (this.session.date) {
      return this.feed(this.session.date);
    }
    const yesterday = this.feed(addDays(this.today, -1));
    const progress = this.progress(yesterday);
    const end = Date.parse(progress?.tour.trips.at(-1)?.arrive_at ?? "");
    const lastTap = Date.parse(this.#events(yesterday).at(-1)?.at ?? "");
    let runsOn = now() < end + overrun || now() < lastTap + overrun;
    if (progress?.step === "finished") {
      runsOn = now() < lastTap + showFinishedFor;
    }
    return runsOn ? yesterday : this.feed(this.today);
  }

  get following() {
    return this.feed(addDays(this.current.date, 1));
  }

  get shown() {
    return this.lookingAhead ? this.following : this.current;
  }

  /** Whether the day on the screen takes taps. */
  get working() {
    return !this.lookingAhead || (!this.session.date && this.shown.date <= this.today);
  }

  /** Follows the days that matter now, and no others. */
  followCurrentDays() {
    const { current, shown } = this;
    for (const feed of this.#feeds.values()) {
      if (feed === current || feed === shown) {
        feed.open();
      } else {
        feed.close();
      }
    }
    if (current.state !== "live") {
      this.#neighboursReadFor = "";
    } else if (this.#neighboursReadFor !== current.date) {
      this.#neighboursReadFor = current.date;
      void this.outbox.send();
      if (!this.session.date) {
        for (const days of [-1, 1]) {
          void this.feed(addDays(current.date, days)).readOnce();
        }
      }
    }
  }

  /**
   * @param {Feed} feed
   * @returns {DriverEvent[]} those sent, and then those still to send
   */
  #events(feed) {
    const unsent = this.outbox
      .waiting()
      .filter((tap) => tap.date === feed.date)
      .map((tap) => ({ ...tap.event, unknownTo: Infinity }));
    return [...feed.kept.events.filter((event) => !unsent.some(({ id }) => id === event.id)), ...unsent];
  }

  /** @param {Feed} feed */
  progress(feed) {
    return feed.kept.tour && progressOf(feed.kept.tour, this.#events(feed));
  }

  /**
   * What the driver has not yet seen.
   * @param {Feed} feed
   */
  changes(feed) {
    const { seen, tour } = feed.kept;
    if (!seen || !tour || seen === tour) {
      return [];
    }
    const events = this.#events(feed);
    return changesBetween(progressOf(seen, events), progressOf(tour, events));
  }

  /**
   * Reports on the day that is shown.
   * @param {{type: EventType, requests: string[], label: string, readyIn?: number, lab?: string}} tap
   *   readyIn is in minutes
   */
  report({ type, requests, label, readyIn, lab }) {
    const feed = this.shown;
    // The server goes by these times, so they must keep the order of the taps.
    const at = Math.max(feed.now(), ...this.#events(feed).map((event) => Date.parse(event.at) + 1));
    const ready = readyIn ? new Date(at + readyIn * minute).toISOString() : undefined;
    this.outbox.add(feed.date, { type, requests, at: new Date(at).toISOString(), ready, lab }, label);
  }
}
