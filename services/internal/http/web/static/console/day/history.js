// What changed from each plan to the next.

/** @import { Child } from "../../shared/dom.js" */
/** @import { Change, Version } from "../types.js" */
import { h } from "../../shared/dom.js";
import { count } from "../../shared/numbers.js";
import { patch } from "../../shared/patch.js";
import { clockTime, timeAndDate } from "../clock.js";
import { state, watch } from "../state.js";
import { openDialog } from "../ui/dialog.js";
import { button, cardHead, emptyNote, name, scroller, tag } from "../ui/parts.js";
import { driverName, reasonWords, delayWords, siteName } from "../words.js";
import { custodyOf, priorityTag } from "./marks.js";
import { openRequest } from "./request.js";

/** @type {Record<string, string>} the tone of each kind, the weightiest first */
const tones = { unassigned: "bad", moved: "warn", added: "accent", cancelled: "", retimed: "" };

/** @type {(version: Version) => HTMLElement[]} */
const tally = ({ counts }) =>
  Object.keys(tones)
    .filter((kind) => counts[kind])
    .map((kind) => tag(`${counts[kind]} ${kind}`, tones[kind]));

/** @returns {Child[]} */
export function history() {
  const { versions } = state.day;
  const body =
    versions.length > 0
      ? scroller("Plans", h("ol", null, versions.map(versionItem)))
      : emptyNote("Nothing yet", "Each new plan is listed here with what it changed.");
  return [cardHead("What changed"), body];
}

/** @type {(version: Version) => HTMLElement} */
function versionItem(version) {
  const label = [
    h("b", null, `Plan ${version.version}`),
    h("time", { class: "quiet" }, timeAndDate(version.now_at ?? version.at)),
    h("span", { class: "tools" }, tally(version)),
  ];
  return h(
    "li",
    { "data-key": version.version },
    button(label, () => openVersion(version), { class: "version" }),
  );
}

/** @param {Version} version */
function openVersion(version) {
  const drawer = openDialog(`What plan ${version.version} changed`, "drawer");
  const unlisted = Object.values(version.counts).reduce((a, b) => a + b) - version.changes.length;
  watch(drawer.signal, () =>
    patch(
      drawer.body,
      h("p", { class: "tools" }, tally(version)),
      h("ul", { class: "changes" }, version.changes.map(changeItem)),
      unlisted > 0 &&
        h(
          "p",
          { class: "quiet" },
          `${count(unlisted, "change is", "changes are")} counted but not kept. ` +
            "Each request’s custody trail has all its moves.",
        ),
    ),
  );
}

/** @type {(change: Change) => HTMLElement} */
function changeItem(change) {
  const request = custodyOf(change.request)?.request;
  return h(
    "li",
    null,
    button(name(request ? siteName(request.site) : change.request), () => openRequest(change.request), {
      class: "link",
    }),
    " ",
    priorityTag(request?.priority),
    " ",
    h("bdi", { class: "quiet id" }, change.request),
    h("p", null, changeWords(change)),
  );
}

/** @type {(change: Change) => string} */
function changeWords({ kind, driver, was_driver: was, arrive_min: arrive, delay_minutes: delay = 0, reason }) {
  const atLab = `at the lab at ${clockTime(arrive ?? 0)}`;
  switch (kind) {
    case "unassigned":
      return was
        ? `Taken from ${driverName(was)} and left unassigned. ${reasonWords(reason)}.`
        : `Left unassigned. ${reasonWords(reason)}.`;
    case "moved":
      return `Moved from ${driverName(was)} to ${driverName(driver)}; ${atLab}, ${delayWords(delay)}.`;
    case "added":
      return `Given to ${driverName(driver)}; ${atLab}.`;
    case "cancelled":
      return `Cancelled, and taken from ${driverName(was)}.`;
    case "retimed":
      return `Still with ${driverName(driver)}; ${atLab}, ${delayWords(delay)}.`;
    default:
      return kind;
  }
}
