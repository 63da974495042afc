// The break: above the next stop when its turn has come, and in its place in the list.

import { h } from "../../shared/dom.js";
import { timeIn } from "../clock.js";
import { nameOf, duration } from "../words.js";
import { button, icon, tap } from "./parts.js";

/** @import { Child } from "../../shared/dom.js" */
/** @import { PlannedBreak } from "../break.js" */
/** @import { Progress } from "../progress.js" */

/** @type {(id: string, text: string) => HTMLElement} */
export const breakButton = (id, text) => button("report", tap("break", [], "Break started"), { id }, text);

/** @type {(title: string, text: string, control?: Child) => HTMLElement} */
const card = (title, text, control) =>
  h(
    "div",
    { id: "break", class: "break" },
    icon("cup"),
    h("p", { class: "grow" }, h("b", null, title), h("small", { dir: "auto" }, text)),
    control,
  );

/**
 * @param {Progress} progress
 * @param {import("./next.js").Scene} scene
 */
export function breakCard({ tour, break: { planned, begun } }, { now, working }) {
  if (begun?.latest && now < begun.until) {
    return card(`On your break until ${timeIn(tour, begun.until)}`, "Your next stop can wait until then.");
  }
  if (!planned?.next) {
    return null;
  }
  const { start_at: start, end_at: end } = planned.plan;
  return card(
    `Break at ${timeIn(tour, start)}`,
    `At ${nameOf(planned.site)}, until ${timeIn(tour, end)}`,
    working && breakButton("start-break", "Start break"),
  );
}

/**
 * @param {Progress} progress
 * @param {PlannedBreak} planned
 */
export function breakRow({ tour }, { plan, site }) {
  return h(
    "li",
    { class: "pause" },
    h(
      "div",
      { class: "row" },
      h("time", null, timeIn(tour, plan.start_at)),
      h("span", { class: "pin" }, icon("cup")),
      h(
        "span",
        { class: "grow" },
        h("b", null, "Break"),
        h("small", null, `until ${timeIn(tour, plan.end_at)} · ${nameOf(site)}`),
      ),
    ),
  );
}

/**
 * What there is to say of a break that has no place in the list.
 * @param {Progress} progress
 */
export function breakLine({ tour, break: { begun, givenUp, length } }) {
  if (begun) {
    return h("p", null, `Break started at ${timeIn(tour, begun.from)}`);
  }
  return (
    givenUp &&
    h(
      "p",
      { class: "line late" },
      icon("warning"),
      `The plan has no room for your ${duration(length)} break. Tell your dispatcher if you need it.`,
    )
  );
}
