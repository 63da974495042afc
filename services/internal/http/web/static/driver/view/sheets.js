// What slides up over the tour: the rarer actions, and the form for a link.

import { minute } from "../../shared/dates.js";
import { byId, fill, h } from "../../shared/dom.js";
import { count } from "../../shared/numbers.js";
import { chooseMapApp, mapApp, mapApps } from "../maps.js";
import { followLink } from "../session.js";
import { nameOf, duration } from "../words.js";
import { deliveryTo, ticked } from "./actions.js";
import { breakButton } from "./break.js";
import { button, tap } from "./parts.js";

/** @import { Child } from "../../shared/dom.js" */

export const sheet = /** @type {HTMLDialogElement} */ (byId("sheet"));

/** @type {(title: string, ...content: Child[]) => void} */
function show(title, ...content) {
  fill(
    sheet,
    h(
      "div",
      null,
      h(
        "header",
        null,
        h("h2", { id: "sheet-title", class: "grow" }, title),
        button("close", null, { id: "close" }, "Close"),
      ),
      ...content,
    ),
  );
  if (!sheet.open) {
    sheet.showModal();
  }
  byId("close").focus();
}

/**
 * @param {import("../progress.js").Progress | undefined} progress
 * @param {import("./next.js").Scene} scene
 * @param {boolean} installable
 */
export function showMenu(progress, scene, installable) {
  const step = scene.working ? progress?.step : undefined;
  const stop = step === "collect" ? progress?.stop : undefined;
  const requests = stop ? ticked(stop, scene) : [];
  const aboard = progress?.aboard ?? [];
  const labs = progress?.tour.details?.labs;
  const breakNow = progress?.break;
  const mayStartBreak = step && breakNow && breakNow.length > 0 && !breakNow.begun;
  const delivering = aboard.length > 0 ? `, delivering ${aboard.length}` : "";

  // A driver at a stop may deliver early to any lab. One who is bound for a lab may go to another instead.
  const candidates = stop || step === "deliver" ? (labs ?? []) : [];
  const otherLabs = candidates
    .filter((lab) => stop || lab.id !== progress?.labId)
    .filter((lab) => aboard.every((request) => request.labs?.includes(lab.id) ?? true));
  const labButtons = otherLabs.map((lab, index) => {
    const text = `At ${nameOf(lab.site)} ${stop ? "early" : "instead"}${delivering}`;
    return button("report", deliveryTo(lab, aboard), { id: `lab-${index}` }, text);
  });

  show(
    "More",
    stop && requests.length > 0 && readyInChoices(nameOf(stop.site), requests),
    stop &&
      !labs &&
      button(
        "report",
        tap("delivered", aboard, "Back at the lab"),
        { id: "early" },
        `Back at the lab early${delivering}`,
      ),
    labButtons,
    mayStartBreak && breakButton("break-now", `Start my ${duration(breakNow.length)} break now`),
    step &&
      step !== "broken_down" &&
      button(
        "report",
        tap("breakdown", [], "Breakdown reported"),
        { id: "breakdown", class: "danger" },
        "Report a breakdown",
      ),
    mapAppChoice(),
    installable && button("install", null, { id: "install" }, "Add to the home screen"),
    button("askToSignOut", null, { id: "sign-out" }, "Sign out"),
  );
}

/** @type {(siteName: string, requests: import("../types.js").Request[]) => HTMLElement} */
function readyInChoices(siteName, requests) {
  const buttons = [10, 20, 30, 60].map((readyIn) => {
    const wait = duration(readyIn * minute);
    const detail = { ...tap("not_ready", requests, `Not ready for ${wait} at ${siteName}`), readyIn };
    return button("report", detail, { id: `ready-${readyIn}` }, wait);
  });
  return h("fieldset", null, h("legend", null, `${siteName} will be ready in`), h("div", { class: "pair" }, buttons));
}

function mapAppChoice() {
  const options = Object.entries(mapApps).map(([value, { name }]) =>
    h("option", { value, selected: value === mapApp() }, name),
  );
  const select = h("select", { onchange: (event) => chooseMapApp(event.target.value) }, options);
  return h("label", null, "Navigate with", select);
}

/** @param {number} unsent */
export function showSignOut(unsent) {
  show(
    "Sign out?",
    h("p", null, "Your tours will be removed from this phone, and you will need your link to come back."),
    unsent > 0 && h("p", { class: "notice bad" }, `${count(unsent, "unsent tap")} will be lost.`),
    button("signOut", null, { id: "really-sign-out", class: "danger" }, "Sign out"),
  );
}

export function showLinkForm() {
  show("Your new link", linkForm());
}

/**
 * A form to paste a link into. An app on an iPhone's home screen needs it, because
 * it shares no storage with Safari, and links do not open in it.
 */
export function linkForm() {
  const input = h("input", {
    id: "link",
    type: "text",
    inputmode: "url",
    autocomplete: "off",
    autocapitalize: "none",
    spellcheck: "false",
    "aria-describedby": "link-fault",
  });
  const fault = h("p", { id: "link-fault", class: "late", role: "alert" });
  /** @type {(event: SubmitEvent) => void} */
  const onsubmit = (event) => {
    event.preventDefault();
    fill(fault, !followLink(input.value) && "That is not a whole driver's link. Copy all of it, and try again.");
  };
  return h(
    "form",
    { onsubmit },
    h("label", null, "Paste your link", input),
    fault,
    h("button", { class: "primary" }, "Open my tour"),
  );
}
