// What changed from each plan to the next.

/** @import { Child } from "../../shared/dom.js" */
/** @import { Change, Version } from "../types.js" */
import { h } from "../../shared/dom.js";
import { hm, stamp } from "../clock.js";
import { state, watch } from "../state.js";
import { openDialog } from "../ui/dialog.js";
import { button, cardHead, emptyNote, name, scroller, tag } from "../ui/parts.js";
import { patch } from "../ui/patch.js";
import { count, driverName, reasonWords, shift, siteName } from "../words.js";
import { custodyOf, priorityTag } from "./marks.js";
import { openRequest } from "./request.js";

/** @type {Record<string, string>} the tone of each kind, the weightiest first */
const tones = { unassigned: "bad", moved: "warn", added: "accent", cancelled: "", retimed: "" };

/** @type {(version: Version) => HTMLElement[]} */
const tally = ({ counts }) => Object.keys(tones).filter((kind) => counts[kind]).map((kind) => tag(`${counts[kind]} ${kind}`, tones[kind]));

/** @returns {Child[]} */
export function history() {
  const { versions } = state.day;
  return [
    cardHead("What changed"),
    !versions.length ? emptyNote("Nothing yet", "Each new plan is listed here with what it changed.") : scroller("Plans", h("ol", null, versions.map((v) =>
      h("li", { "data-key": v.version }, button(
        [h("b", null, `Plan ${v.version}`), h("time", { class: "quiet" }, stamp(v.now_at ?? v.at)), h("span", { class: "tools" }, tally(v))],
        () => openVersion(v), { class: "version" }))))),
  ];
}

/** @param {Version} version */
function openVersion(version) {
  const drawer = openDialog(`What plan ${version.version} changed`, "drawer");
  const unlisted = Object.values(version.counts).reduce((a, b) => a + b) - version.changes.length;
  watch(drawer.signal, () => patch(drawer.body,
    h("p", { class: "tools" }, tally(version)),
    h("ul", { class: "changes" }, version.changes.map((change) => {
      const request = custodyOf(change.request)?.request;
      return h("li", null,
        button(name(request ? siteName(request.site) : change.request), () => openRequest(change.request), { class: "link" }), " ",
        priorityTag(request?.priority), " ", h("bdi", { class: "quiet id" }, change.request), h("p", null, changeWords(change)));
    })),
    unlisted > 0 && h("p", { class: "quiet" }, `${count(unlisted, "change is", "changes are")} counted but not kept. Each request’s custody trail has all its moves.`)));
}

/** @type {(change: Change) => string} */
function changeWords({ kind, driver, was_driver: was, arrive_min: arrive, delay_minutes: delay = 0, reason }) {
  const atLab = `at the lab at ${hm(arrive ?? 0)}`;
  return {
    unassigned: `${was ? `Taken from ${driverName(was)} and left` : "Left"} unassigned. ${reasonWords(reason)}.`,
    moved: `Moved from ${driverName(was)} to ${driverName(driver)}; ${atLab}, ${shift(delay)}.`,
    added: `Given to ${driverName(driver)}; ${atLab}.`,
    cancelled: `Cancelled, and taken from ${driverName(was)}.`,
    retimed: `Still with ${driverName(driver)}; ${atLab}, ${shift(delay)}.`,
  }[kind] ?? kind;
}
