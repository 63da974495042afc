// Works out what needs a dispatcher now. The day's alerts are a record, and so
// still list what has since been put right.

/** @import { Custody } from "../types.js" */
import { clockTime, momentOf, now } from "../clock.js";
import { state } from "../state.js";
import { driverName, duration, reasonWords, sentence } from "../words.js";
import { awaitsPickup } from "./marks.js";

/** @typedef {{label: string, why: string, tone: "bad" | "warn"}} Concern */

/**
 * @param {Custody} custody
 * @param {number} [clock]
 * @returns {Concern | undefined}
 */
export function concernOf(custody, clock = now()) {
  if (custody.status === "cancelled" || custody.status === "delivered") {
    return undefined;
  }
  if (custody.status === "stranded") {
    return {
      label: "Stranded",
      tone: "bad",
      why: `It is aboard with ${driverName(custody.driver)}, whose vehicle has broken down.`,
    };
  }
  if (custody.status === "unassigned") {
    return { label: "Unassigned", tone: "bad", why: sentence(custody.detail || reasonWords(custody.reason)) };
  }

  const margin = state.network.replanning?.at_risk_minutes ?? 5;
  const delayed = momentOf(custody.arrive_at) - momentOf(custody.promised_at) > 1;
  const limits = [];
  if (awaitsPickup(custody) && custody.due_at) {
    limits.push({
      limit: "due",
      what: "Pickup is due by",
      at: momentOf(custody.pickup_at),
      by: momentOf(custody.due_at),
    });
  }
  if (custody.deliver_by) {
    limits.push({
      limit: "deliver_by",
      what: "Due at the lab by",
      at: momentOf(custody.arrive_at),
      by: momentOf(custody.deliver_by),
    });
  }
  for (const { limit, what, at, by } of limits) {
    if (clock > by) {
      return {
        label: "Overdue",
        tone: "bad",
        why: `${what} ${clockTime(by)}, which was ${duration(Math.ceil(clock - by))} ago.`,
      };
    }
    if (custody.late?.some((miss) => miss.limit === limit)) {
      return { label: "Running late", tone: "bad", why: `${what} ${clockTime(by)}, but expected at ${clockTime(at)}.` };
    }
  }
  const tight = limits.find(({ at, by }) => delayed && by - at < margin);
  if (!tight) {
    return undefined;
  }
  const spare = duration(tight.by - tight.at);
  const why = `${tight.what} ${clockTime(tight.by)} and now expected at ${clockTime(tight.at)}: ${spare} to spare.`;
  return { label: "At risk", tone: "warn", why };
}

/** @returns {(Concern & {custody: Custody})[]} the gravest first */
export function concerns() {
  const clock = now();
  /** @type {(c: Concern & {custody: Custody}) => number} */
  function severity({ tone, custody }) {
    const priorityRank = ["urgent", "stat"].indexOf(custody.request.priority ?? "");
    return tone === "bad" ? 10 + priorityRank : priorityRank;
  }
  return state.day.requests
    .flatMap((custody) => {
      const concern = concernOf(custody, clock);
      return concern ? [{ ...concern, custody }] : [];
    })
    .sort((a, b) => severity(b) - severity(a) || Date.parse(a.custody.ready_at) - Date.parse(b.custody.ready_at));
}
