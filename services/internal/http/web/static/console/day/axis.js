// The time axis that the timelines and the curve of arrivals share.

/** @import { Child } from "../../shared/dom.js" */
import { h } from "../../shared/dom.js";
import { wallMinutes, clockTime, momentOf, now } from "../clock.js";
import { state } from "../state.js";

/**
 * @typedef {object} Axis percentAt says how far along the axis a moment is
 * @property {number} from
 * @property {number} to
 * @property {(moment: number) => number} percentAt
 * @property {number[]} ticks
 */

/**
 * @param {boolean} near keeps to the hours around now
 * @returns {Axis}
 */
export function makeAxis(near) {
  const trips = state.day.plan?.tours.flatMap((tour) => tour.trips) ?? [];
  const moments = [
    ...trips.flatMap((trip) => [trip.depart_min, (trip.then ?? trip).arrive_min]),
    ...state.day.requests.filter((custody) => custody.arrive_at).map((custody) => momentOf(custody.ready_at)),
  ].sort((a, b) => a - b);
  let first = moments[0] ?? 8 * 60;
  let last = moments.at(-1) ?? 18 * 60;
  const clock = now();
  if (near) {
    first = clock - 30;
    last = clock + 150;
  } else if (clock > first - 180 && clock < last + 180) {
    first = Math.min(first, clock);
    last = Math.max(last, clock);
  }
  const step = [30, 60, 120, 180, 360, 720].find((minutes) => (last - first) / minutes <= 12) ?? 1440;
  const from = Math.floor((first - 5) / 30) * 30;
  const to = Math.ceil((last + 5) / 30) * 30;
  const ticks = Array.from({ length: (to - from) / 30 + 1 }, (_, i) => from + i * 30).filter(
    (moment) => wallMinutes(moment) % step === 0,
  );
  return { from, to, ticks, percentAt: (moment) => Math.round(((moment - from) / (to - from)) * 1e4) / 100 };
}

/** @type {(axis: Axis, moment: number) => Record<string, string>} */
const at = (axis, moment) => ({ left: `${axis.percentAt(moment)}%` });

/** @type {(axis: Axis) => boolean} */
const showsNow = (axis) => now() >= axis.from && now() <= axis.to;

/** @type {(axis: Axis) => HTMLElement} */
export const hourLabels = (axis) =>
  h(
    "div",
    { class: "hours" },
    axis.ticks.map((tick) =>
      h(
        "span",
        { style: at(axis, tick), hidden: Math.abs(axis.percentAt(tick) - axis.percentAt(now())) < 10 },
        clockTime(tick),
      ),
    ),
    showsNow(axis) && h("b", { class: "now-label", style: at(axis, now()) }, `Now ${clockTime(now())}`),
  );

/** @type {(axis: Axis) => Child} The lines of the hours and the "now" line, behind and over a chart. */
export const gridLines = (axis) =>
  h(
    "div",
    { class: "rules" },
    axis.ticks.map((tick) => h("i", { style: at(axis, tick) })),
    showsNow(axis) && h("b", { class: "now", style: at(axis, now()) }),
  );
