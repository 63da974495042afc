// The one live screen of a day.

import { addDays, dateWords } from "../../shared/dates.js";
import { fill, h } from "../../shared/dom.js";
import { patch } from "../../shared/patch.js";
import { go, isPlannableDate } from "../address.js";
import { hasBegun, today } from "../clock.js";
import { firstSteps } from "../setup/steps.js";
import { upload } from "../setup/upload.js";
import { state, update, watch } from "../state.js";
import { button, cardHead, switcher } from "../ui/parts.js";
import { arrivals } from "./arrivals.js";
import { attention } from "./attention.js";
import { makeAxis } from "./axis.js";
import { editHours } from "./duty.js";
import { exportMenu, sheetsLink } from "./exports.js";
import { figures } from "./figures.js";
import { history } from "./history.js";
import { mapCard } from "./map.js";
import { editRequest } from "./requestform.js";
import { requestList } from "./requests.js";
import { timelines } from "./timelines.js";

/** @type {[string, string][]} The hours that the charts can show. */
const spans = [
  ["day", "Whole day"],
  ["near", "Around now"],
];

/** @type {(root: HTMLElement, signal: AbortSignal) => void} */
export function dayScreen(root, signal) {
  /** @type {(id: string) => HTMLElement} */
  const emptyCard = (id) => h("section", { class: "card", id, tabindex: -1 });
  const steps = emptyCard("steps");
  const troubles = emptyCard("attention");
  const numbers = emptyCard("figures");
  const changes = emptyCard("history");
  const title = h("div", { class: "title" });
  const tools = h("div", { class: "tools" });
  const lanes = h("div", { id: "timelines" });
  const curve = h("div", { id: "arrivals" });
  const map = mapCard(signal);
  const requests = requestList();
  const charts = h("section", { class: "card", id: "charts" }, lanes, curve);
  const grid = h("div", { class: "day" }, steps, troubles, numbers, charts, map.element, requests.element, changes);
  let span = "day";

  /** @param {string} chosen */
  function chooseSpan(chosen) {
    span = chosen;
    update();
  }

  lanes.addEventListener("pointerover", ({ target }) => {
    const lane = target instanceof Element ? target.closest("[data-driver]") : null;
    map.highlight(lane?.getAttribute("data-driver") ?? "");
  });
  lanes.addEventListener("pointerleave", () => map.highlight(""));
  fill(root, h("div", { class: "toolbar" }, title, datePicker(), tools), grid);

  watch(signal, () => {
    const { plan } = state.day;
    const nearDate = ["Yesterday", "Today", "Tomorrow"].find((_, i) => addDays(today(), i - 1) === state.date);
    patch(
      title,
      h("h1", null, dateWords(state.date)),
      h("small", null, [nearDate, `${state.network.timezone ?? "UTC"} time`, planWords()].filter(Boolean).join(" · ")),
    );
    patch(
      tools,
      state.loaded &&
        [
          plan && [sheetsLink("Print run sheets"), exportMenu()],
          button("Upload requests…", () => upload("requests")),
          button("Add request", () => editRequest(), { class: "primary", id: "add-request" }),
        ].flat(),
    );
    grid.hidden = !state.loaded;
    if (grid.hidden) {
      return;
    }

    for (const card of [troubles, numbers, charts, changes]) {
      card.hidden = !plan;
    }
    grid.classList.toggle("unplanned", !plan);
    steps.hidden = Boolean(plan);
    patch(steps, ...(plan ? [] : firstSteps()));
    requests.draw();
    map.draw();
    if (!plan) {
      return;
    }
    const underWay = hasBegun();
    const axis = makeAxis(underWay && span === "near");
    patch(troubles, ...attention());
    patch(numbers, ...figures());
    const spanChoice = underWay && switcher("Hours to show", spans, span, chooseSpan);
    const addDriver = button("Add a driver…", () => editHours());
    patch(lanes, cardHead("Drivers", spanChoice, addDriver), ...timelines(axis));
    patch(curve, ...arrivals(axis));
    patch(changes, ...history());
  });
}

/** @returns {string | undefined} which plan is shown, and whether a better one is on its way */
function planWords() {
  const { plan, revision } = state.day;
  if (!state.loaded) {
    return "Loading…";
  }
  if (!plan) {
    return undefined;
  }
  if (plan.revision < revision) {
    return `Plan ${plan.version}, re-planning…`;
  }
  return plan.final ? `Plan ${plan.version}` : `Plan ${plan.version}, improving…`;
}

/** @returns {HTMLElement} */
function datePicker() {
  let typing = 0;
  /**
   * A date field changes with every key, so this waits for a pause in the typing.
   * @param {{target: HTMLInputElement}} event
   */
  const onchange = ({ target }) => {
    clearTimeout(typing);
    typing = setTimeout(() => {
      if (target.isConnected && isPlannableDate(target.value)) {
        go({ date: target.value });
      }
    }, 600);
  };
  return h(
    "div",
    { class: "tools dates", role: "group", "aria-label": "Choose a day" },
    button("‹", () => go({ date: addDays(state.date, -1) }), { id: "day-before", "aria-label": "The day before" }),
    h("input", { type: "date", id: "date", value: state.date, "aria-label": "Date", onchange }),
    button("›", () => go({ date: addDays(state.date, 1) }), { id: "day-after", "aria-label": "The day after" }),
    button("Today", () => go({ date: today() }), { id: "today" }),
  );
}
