// Works out what needs a dispatcher now. The day's alerts are a record, and so
// still list what has since been put right.

/** @import { Custody } from "../types.js" */
import { hm, momentOf, now } from "../clock.js";
import { state } from "../state.js";
import { driverName, duration, reasonWords, sentence } from "../words.js";
import { awaitsPickup } from "./marks.js";

/** @typedef {{label: string, why: string, tone: "bad" | "warn"}} Concern */

/**
 * @param {Custody} c
 * @param {number} [clock]
 * @returns {Concern | undefined}
 */
export function concernOf(c, clock = now()) {
  if (c.status === "cancelled" || c.status === "delivered") return undefined;
  if (c.status === "stranded") return { label: "Stranded", tone: "bad", why: `It is aboard with ${driverName(c.driver)}, whose vehicle has broken down.` };
  if (c.status === "unassigned") return { label: "Unassigned", tone: "bad", why: sentence(c.detail || reasonWords(c.reason)) };

  const margin = state.network.replanning?.at_risk_minutes ?? 5;
  const delayed = momentOf(c.arrive_at) - momentOf(c.promised_at) > 1;
  const limits = [
    { limit: "due", what: "Pickup is due by", at: momentOf(c.pickup_at), by: awaitsPickup(c) ? momentOf(c.due_at) : NaN },
    { limit: "deliver_by", what: "Due at the lab by", at: momentOf(c.arrive_at), by: momentOf(c.deliver_by) },
  ].filter(({ by }) => !Number.isNaN(by));
  for (const { limit, what, at, by } of limits) {
    if (clock > by) return { label: "Overdue", tone: "bad", why: `${what} ${hm(by)}, which was ${duration(Math.ceil(clock - by))} ago.` };
    if (c.late?.some((miss) => miss.limit === limit)) return { label: "Running late", tone: "bad", why: `${what} ${hm(by)}, but expected at ${hm(at)}.` };
  }
  const tight = limits.find(({ at, by }) => delayed && by - at < margin);
  return tight && { label: "At risk", tone: "warn", why: `${tight.what} ${hm(tight.by)} and now expected at ${hm(tight.at)}: ${duration(tight.by - tight.at)} to spare.` };
}

/** @returns {(Concern & {custody: Custody})[]} the gravest first */
export function concerns() {
  const clock = now();
  /** @type {(c: Concern & {custody: Custody}) => number} */
  const gravity = (c) => (c.tone === "bad" ? 10 : 0) + ["urgent", "stat"].indexOf(c.custody.request.priority ?? "");
  return state.day.requests
    .flatMap((custody) => {
      const concern = concernOf(custody, clock);
      return concern ? [{ ...concern, custody }] : [];
    })
    .sort((a, b) => gravity(b) - gravity(a) || Date.parse(a.custody.ready_at) - Date.parse(b.custody.ready_at));
}
