// Shows what a request would do to the plan.

/** @import { Child } from "../../shared/dom.js" */
/** @import { Item, Miss } from "../types.js" */
import { ApiError } from "../../shared/api.js";
import { fill, h } from "../../shared/dom.js";
import { count } from "../../shared/numbers.js";
import { clockTime } from "../clock.js";
import { api } from "../session.js";
import { dayPath } from "../state.js";
import { name } from "../ui/parts.js";
import { driverName, explain, missWords, reasonWords, sentence, delayWords, siteName } from "../words.js";
import { custodyOf } from "./marks.js";

/**
 * @typedef {object} Outcome
 * @property {string} request
 * @property {string} [driver]
 * @property {string} [was_driver]
 * @property {string} [pickup_at]
 * @property {string} [arrive_at]
 * @property {Miss[]} [late]
 * @property {string} [reason]
 * @property {string} [detail]
 * @property {number} [delay_minutes]
 */

const typingPause = 350;
const listed = 4;

/**
 * Returns a function to call with the request as it stands, or with none while it is incomplete.
 * @param {HTMLElement} place
 * @param {AbortSignal} closed
 * @returns {(request: Item | undefined) => void}
 */
export function previewer(place, closed) {
  let asking = new AbortController();
  return (request) => {
    asking.abort();
    asking = new AbortController();
    const signal = AbortSignal.any([closed, asking.signal]);
    /** @type {(tone: string, ...children: Child[]) => void} */
    const say = (tone, ...children) => {
      if (!signal.aborted) {
        fill(place, h("div", { class: `note ${tone}` }, ...children));
      }
    };
    if (!request) {
      return say("", "Choose a site and a time to see who would collect it. Nothing is stored until you confirm.");
    }
    say("", "Trying it against the plan…");
    setTimeout(async () => {
      try {
        const {
          requests: [own],
          others,
        } = await api("POST", `${dayPath()}/what-if`, { body: { requests: [request] }, signal });
        say(toneOf(own, others), ...outlook(own, others));
      } catch (error) {
        say(
          "bad",
          "No preview. ",
          error instanceof ApiError && error.errors.length ? sentence(error.errors[0].message) : explain(error),
        );
      }
    }, typingPause);
  };
}

/** @type {(outcome: Outcome) => number} Ranks being unassigned above being late, and that above neither. */
function harm(outcome) {
  if (outcome.reason) {
    return 2;
  }
  return outcome.late?.length ? 1 : 0;
}

/** @type {(own: Outcome, others: Outcome[]) => string} */
function toneOf(own, others) {
  if (own.reason) {
    return "bad";
  }
  return [own, ...others].some((outcome) => harm(outcome) > 0) ? "warn" : "good";
}

/** @type {(outcome: Outcome) => HTMLElement} */
function otherItem(outcome) {
  const site = name(siteName(custodyOf(outcome.request)?.request.site ?? outcome.request));
  if (outcome.reason) {
    return h("li", null, site, ": ", h("b", null, "left unassigned"));
  }
  const effects = [delayWords(outcome.delay_minutes ?? 0), ...(outcome.late ?? []).map(missWords)];
  if (outcome.was_driver) {
    effects.unshift(`from ${driverName(outcome.was_driver)} to ${driverName(outcome.driver)}`);
  }
  return h("li", null, site, ": ", effects.join(", "));
}

/** @type {(own: Outcome, others: Outcome[]) => Child[]} */
function outlook(own, others) {
  return [
    own.reason
      ? h("p", null, h("b", null, "It would be unassigned. "), sentence(own.detail ?? reasonWords(own.reason)))
      : h(
          "p",
          null,
          h(
            "b",
            null,
            name(driverName(own.driver)),
            ` would pick it up at ${clockTime(own.pickup_at)} and reach the lab at ${clockTime(own.arrive_at)}`,
          ),
          own.late?.map((miss) => `, ${missWords(miss)}`),
          ".",
        ),
    h(
      "p",
      null,
      others.length ? `${count(others.length, "other request")} would change:` : "No other request would change.",
    ),
    others.length > 0 &&
      h(
        "ul",
        null,
        others
          .toSorted((a, b) => harm(b) - harm(a))
          .slice(0, listed)
          .map(otherItem),
        others.length > listed && h("li", null, `and ${others.length - listed} more`),
      ),
  ];
}
