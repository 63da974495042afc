// Shows what a request would do to the plan.

/** @import { Child } from "../../shared/dom.js" */
/** @import { Item, Miss } from "../types.js" */
import { ApiError } from "../../shared/api.js";
import { fill, h } from "../../shared/dom.js";
import { hm } from "../clock.js";
import { api } from "../session.js";
import { dayPath } from "../state.js";
import { name } from "../ui/parts.js";
import { count, driverName, explain, missWords, reasonWords, sentence, shift, siteName } from "../words.js";
import { custodyOf } from "./marks.js";

/** @typedef {{request: string, driver?: string, was_driver?: string, pickup_at?: string, arrive_at?: string, late?: Miss[], reason?: string, detail?: string, delay_minutes?: number}} Outcome */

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
      if (!signal.aborted) fill(place, h("div", { class: `note ${tone}` }, ...children));
    };
    if (!request) return say("", "Choose a site and a time to see who would collect it. Nothing is stored until you confirm.");
    say("", "Trying it against the plan…");
    setTimeout(async () => {
      try {
        const { requests: [own], others } = await api("POST", `${dayPath()}/what-if`, { body: { requests: [request] }, signal });
        const harmful = own.late?.length || others.some((/** @type {Outcome} */ o) => o.reason || o.late?.length);
        say(own.reason ? "bad" : harmful ? "warn" : "good", ...outlook(own, others));
      } catch (error) {
        say("bad", "No preview. ", error instanceof ApiError && error.errors.length ? sentence(error.errors[0].message) : explain(error));
      }
    }, typingPause);
  };
}

/** @type {(own: Outcome, others: Outcome[]) => Child[]} */
function outlook(own, others) {
  /** @type {(o: Outcome) => number} */
  const harm = (o) => (o.reason ? 2 : o.late?.length ? 1 : 0);
  return [
    own.reason
      ? h("p", null, h("b", null, "It would be unassigned. "), sentence(own.detail ?? reasonWords(own.reason)))
      : h("p", null, h("b", null, name(driverName(own.driver)), ` would pick it up at ${hm(own.pickup_at)} and reach the lab at ${hm(own.arrive_at)}`),
        own.late?.map((miss) => `, ${missWords(miss)}`), "."),
    h("p", null, others.length ? `${count(others.length, "other request")} would change:` : "No other request would change."),
    others.length > 0 && h("ul", null,
      others.toSorted((a, b) => harm(b) - harm(a)).slice(0, listed).map((o) => h("li", null,
        name(siteName(custodyOf(o.request)?.request.site ?? o.request)), ": ", o.reason ? h("b", null, "left unassigned") : [
          o.was_driver && `from ${driverName(o.was_driver)} to ${driverName(o.driver)}`, shift(o.delay_minutes ?? 0), ...(o.late ?? []).map(missWords),
        ].filter(Boolean).join(", "))),
      others.length > listed && h("li", null, `and ${others.length - listed} more`)),
  ];
}
