// The one live screen of a day.

import { fill, h } from "../../shared/dom.js";
import { go, isDate } from "../address.js";
import { addDays, dateWords, now, today } from "../clock.js";
import { firstSteps } from "../setup/steps.js";
import { upload } from "../setup/upload.js";
import { state, update, watch } from "../state.js";
import { button, cardHead, switcher } from "../ui/parts.js";
import { patch } from "../ui/patch.js";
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

/** @type {(root: HTMLElement, signal: AbortSignal) => void} */
export function dayScreen(root, signal) {
  const [steps, troubles, numbers, changes] = ["steps", "attention", "figures", "history"].map((id) => h("section", { class: "card", id, tabindex: -1 }));
  const [title, tools, lanes, curve] = [h("div", { class: "title" }), h("div", { class: "tools" }), h("div", { id: "timelines" }), h("div", { id: "arrivals" })];
  const [map, requests] = [mapCard(signal), requestList()];
  const charts = h("section", { class: "card", id: "charts" }, lanes, curve);
  const grid = h("div", { class: "day" }, steps, troubles, numbers, charts, map.element, requests.element, changes);
  let span = "day";

  lanes.addEventListener("pointerover", ({ target }) => map.glance((target instanceof Element && target.closest("[data-driver]")?.getAttribute("data-driver")) || ""));
  lanes.addEventListener("pointerleave", () => map.glance(""));
  fill(root, h("div", { class: "toolbar" }, title, datePicker(), tools), grid);

  watch(signal, () => {
    const { plan, revision } = state.day;
    const nearDate = ["Yesterday", "Today", "Tomorrow"].find((_, i) => addDays(today(), i - 1) === state.date);
    const progress = !state.loaded ? "Loading…" : plan && `Plan ${plan.version}${plan.revision < revision ? ", re-planning…" : plan.final ? "" : ", improving…"}`;
    patch(title, h("h1", null, dateWords(state.date)),
      h("small", null, [nearDate, `${state.network.timezone ?? "UTC"} time`, progress].filter(Boolean).join(" · ")));
    patch(tools, state.loaded && [
      plan && [sheetsLink("Print run sheets"), exportMenu()],
      button("Upload requests…", () => upload("requests")),
      button("Add request", () => editRequest(), { class: "primary", id: "add-request" }),
    ].flat());
    grid.hidden = !state.loaded;
    if (grid.hidden) return;

    for (const card of [troubles, numbers, charts, changes]) card.hidden = !plan;
    grid.classList.toggle("unplanned", !plan);
    steps.hidden = Boolean(plan);
    patch(steps, ...(plan ? [] : firstSteps()));
    requests.draw();
    map.draw();
    if (!plan) return;
    const underWay = !Number.isNaN(now());
    const axis = makeAxis(underWay && span === "near");
    patch(troubles, ...attention());
    patch(numbers, ...figures());
    patch(lanes, cardHead("Drivers",
      underWay && switcher("Hours to show", [["day", "Whole day"], ["near", "Around now"]], span, (chosen) => {
        span = chosen;
        update();
      }),
      button("Add a driver…", () => editHours())), ...timelines(axis));
    patch(curve, ...arrivals(axis));
    patch(changes, ...history());
  });
}

/** @returns {HTMLElement} */
function datePicker() {
  let typing = 0;
  /** @param {{target: HTMLInputElement}} event A date that is being typed is whole after every key. */
  const onchange = ({ target }) => {
    clearTimeout(typing);
    typing = setTimeout(() => target.isConnected && isDate(target.value) && go({ date: target.value }), 600);
  };
  return h("div", { class: "tools dates", role: "group", "aria-label": "Choose a day" },
    button("‹", () => go({ date: addDays(state.date, -1) }), { id: "day-before", "aria-label": "The day before" }),
    h("input", { type: "date", id: "date", value: state.date, "aria-label": "Date", onchange }),
    button("›", () => go({ date: addDays(state.date, 1) }), { id: "day-after", "aria-label": "The day after" }),
    button("Today", () => go({ date: today() }), { id: "today" }));
}
