// Keeps the state's day and network current.

/** @import { Day } from "./types.js" */
import { ApiError } from "../shared/api.js";
import { follow } from "../shared/stream.js";
import { serverNow } from "./clock.js";
import { api, find, signOutIfRefused, session } from "./session.js";
import { dayPath, networkPath, state, update } from "./state.js";
import { explain } from "./words.js";

/** Milliseconds between two reads of a busy day, and before trying a failed one again. */
const pauseBetweenReads = 400;
const pauseAfterFailure = 2000;
/** How often the "now" line moves. */
const redrawInterval = 15_000;

/**
 * Follows the state's day until the signal aborts. The stream only names what has
 * changed; one read runs at a time, so an old answer never replaces a newer one.
 * @param {AbortSignal} signal
 */
export function followDay(signal) {
  const dayURL = dayPath();
  const networkURL = networkPath();
  /** @type {Set<string>} */
  const stale = new Set();
  let reading = false;
  let streaming = false;

  /** @param {string[]} parts */
  async function read(parts) {
    /** @type {(part: string, url: string, get?: typeof find) => Promise<any> | undefined} */
    const ifStale = (part, url, get = (address) => api("GET", address)) =>
      parts.includes(part) ? get(url) : undefined;
    const [newest, status, staff, breakdowns, breaks, history, plan, seen] = await Promise.all([
      ifStale("network", `${networkURL}/newest`),
      ifStale("log", `${dayURL}/status`),
      ifStale("log", `${dayURL}/drivers`),
      ifStale("log", `${dayURL}/breakdowns`),
      ifStale("log", `${dayURL}/breaks`),
      ifStale("log", `${dayURL}/history`),
      ifStale("plan", `${dayURL}/plan`, find),
      ifStale("seen", `${dayURL}/seen`),
    ]);
    if (signal.aborted) {
      return;
    }
    /** @type {Day} */
    const day = { ...state.day };
    if (status) {
      day.requests = status.requests;
      day.revision = status.revision;
      day.drivers = staff.drivers;
      day.brokenDown = breakdowns.drivers;
      day.breaks = breaks.breaks;
      day.versions = history.versions;
    }
    if (parts.includes("plan")) {
      day.plan = plan;
    }
    if (seen) {
      day.seen = seen.drivers;
    }
    if (streaming) {
      state.connection = "live";
      state.currentAt = serverNow();
    }
    update({ day, network: newest?.network ?? state.network, loaded: true, refusal: "" });
  }

  /** @param {string[]} changed */
  async function catchUp(changed) {
    for (const part of changed) {
      stale.add(part);
    }
    // A new network may have other drivers, who are read with the log. A new plan
    // brings new tours a moment later, which changes what drivers have seen.
    if (stale.has("network")) {
      stale.add("log");
    }
    if (stale.has("log") || stale.has("plan")) {
      stale.add("seen");
    }
    if (reading) {
      return;
    }
    reading = true;
    while (stale.size > 0 && !signal.aborted) {
      const parts = [...stale];
      stale.clear();
      let pause = pauseBetweenReads;
      try {
        await read(parts);
        if (parts.includes("plan")) {
          setTimeout(() => catchUp(["seen"]), pauseAfterFailure);
        }
      } catch (error) {
        if (!(error instanceof ApiError)) {
          reportError(error);
        }
        for (const part of parts) {
          stale.add(part);
        }
        if (!signal.aborted) {
          update({ connection: "offline", refusal: error instanceof ApiError && error.status ? explain(error) : "" });
        }
        pause = pauseAfterFailure;
      }
      await new Promise((resume) => setTimeout(resume, pause));
    }
    reading = false;
  }

  const stream = follow(session.token, `${dayURL}/stream`, {
    onEvent(notice) {
      state.skew = Date.parse(notice.at) - Date.now();
      void catchUp(notice.changed);
    },
    onHeard() {
      if (state.connection === "live" && !stale.size) {
        state.currentAt = serverNow();
      }
    },
    onState(next, error) {
      streaming = next === "live";
      signOutIfRefused(error);
      // Only a finished read makes the console live again.
      if (streaming || signal.aborted) {
        return;
      }
      update({
        connection: next === "connecting" && state.connection !== "offline" ? next : "offline",
        refusal: error ? explain(error) : "",
      });
    },
  });
  const timer = setInterval(() => update(), redrawInterval);
  signal.addEventListener("abort", () => {
    stream.close();
    clearInterval(timer);
  });
}
