// The time axis that the timelines and the curve of arrivals share.

/** @import { Child } from "../../shared/dom.js" */
import { h } from "../../shared/dom.js";
import { dial, hm, momentOf, now } from "../clock.js";
import { state } from "../state.js";

/** @typedef {{from: number, to: number, share: (moment: number) => number, ticks: number[]}} Axis share is in percent */

/**
 * @param {boolean} near keeps to the hours around now
 * @returns {Axis}
 */
export function makeAxis(near) {
  const trips = state.day.plan?.tours.flatMap((tour) => tour.trips) ?? [];
  const moments = [...trips.flatMap((trip) => [trip.depart_min, (trip.then ?? trip).arrive_min]),
    ...state.day.requests.filter((c) => c.arrive_at).map((c) => momentOf(c.ready_at))].sort((a, b) => a - b);
  let [first, last] = [moments[0] ?? 8 * 60, moments.at(-1) ?? 18 * 60];
  const clock = now();
  if (near) [first, last] = [clock - 30, clock + 150];
  else if (clock > first - 180 && clock < last + 180) [first, last] = [Math.min(first, clock), Math.max(last, clock)];
  const step = [30, 60, 120, 180, 360, 720].find((minutes) => (last - first) / minutes <= 12) ?? 1440;
  const [from, to] = [Math.floor((first - 5) / 30) * 30, Math.ceil((last + 5) / 30) * 30];
  const ticks = Array.from({ length: (to - from) / 30 + 1 }, (_, i) => from + i * 30).filter((moment) => dial(moment) % step === 0);
  return { from, to, ticks, share: (moment) => Math.round(((moment - from) / (to - from)) * 1e4) / 100 };
}

/** @type {(axis: Axis, moment: number) => Record<string, string>} */
const at = (axis, moment) => ({ left: `${axis.share(moment)}%` });

/** @type {(axis: Axis) => boolean} */
const showsNow = (axis) => now() >= axis.from && now() <= axis.to;

/** @type {(axis: Axis) => HTMLElement} */
export const hourLabels = (axis) => h("div", { class: "hours" },
  axis.ticks.map((tick) => h("span", { style: at(axis, tick), hidden: Math.abs(axis.share(tick) - axis.share(now())) < 10 }, hm(tick))),
  showsNow(axis) && h("b", { class: "now-label", style: at(axis, now()) }, `Now ${hm(now())}`));

/** @type {(axis: Axis) => Child} The hours' rules and the "now" line, behind and over a chart. */
export const rules = (axis) => h("div", { class: "rules" },
  axis.ticks.map((tick) => h("i", { style: at(axis, tick) })),
  showsNow(axis) && h("b", { class: "now", style: at(axis, now()) }));
