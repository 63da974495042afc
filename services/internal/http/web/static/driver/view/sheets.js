// What slides up over the tour: the rarer actions, and the form for a link.

import { byId, fill, h } from "../../shared/dom.js";
import { minute } from "../clock.js";
import { chooseMapApp, mapApp, mapApps } from "../maps.js";
import { followLink } from "../session.js";
import { count, nameOf, span } from "../words.js";
import { deliveryTo, ticked } from "./actions.js";
import { breakButton } from "./break.js";
import { button, tap } from "./parts.js";

/** @import { Child } from "../../shared/dom.js" */

export const sheet = /** @type {HTMLDialogElement} */ (byId("sheet"));

/** @type {(title: string, ...content: Child[]) => void} */
function show(title, ...content) {
  fill(sheet, h("div", null, h("header", null, h("h2", { id: "sheet-title", class: "grow" }, title), button("close", null, { id: "close" }, "Close")), ...content));
  if (!sheet.open) sheet.showModal();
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
  const open = (stop || step === "deliver" ? (labs ?? []) : [])
    .filter(({ id }) => (stop || id !== progress?.labId) && aboard.every((q) => q.labs?.includes(id) ?? true));
  const rest = progress?.break;
  /** @type {(event: {target: HTMLSelectElement}) => void} */
  const onchange = ({ target }) => chooseMapApp(target.value);
  show("More",
    stop && requests.length > 0 && h("fieldset", null,
      h("legend", null, `${nameOf(stop.site)} will be ready in`),
      h("div", { class: "pair" }, [10, 20, 30, 60].map((readyIn) => {
        const wait = span(readyIn * minute);
        return button("report", { ...tap("not_ready", requests, `Not ready for ${wait} at ${nameOf(stop.site)}`), readyIn }, { id: `ready-${readyIn}` }, wait);
      }))),
    stop && !labs && button("report", tap("delivered", aboard, "Back at the lab"), { id: "early" },
      aboard.length > 0 ? `Back at the lab early, delivering ${aboard.length}` : "Back at the lab early"),
    open.map((lab, index) => button("report", deliveryTo(lab, aboard), { id: `lab-${index}` },
      `At ${nameOf(lab.site)} ${stop ? "early" : "instead"}${aboard.length > 0 ? `, delivering ${aboard.length}` : ""}`)),
    step && rest && rest.length > 0 && !rest.begun && breakButton("break-now", `Start my ${span(rest.length)} break now`),
    step && step !== "broken_down" && button("report", tap("breakdown", [], "Breakdown reported"), { id: "breakdown", class: "danger" }, "Report a breakdown"),
    h("label", null, "Navigate with", h("select", { onchange },
      Object.entries(mapApps).map(([value, { name }]) => h("option", { value, selected: value === mapApp() }, name)))),
    installable && button("install", null, { id: "install" }, "Add to the home screen"),
    button("askToSignOut", null, { id: "sign-out" }, "Sign out"));
}

/** @param {number} unsent */
export function showSignOut(unsent) {
  show("Sign out?",
    h("p", null, "Your tours will be removed from this phone, and you will need your link to come back."),
    unsent > 0 && h("p", { class: "notice bad" }, `${count(unsent, "unsent tap")} will be lost.`),
    button("signOut", null, { id: "really-sign-out", class: "danger" }, "Sign out"));
}

export function showLinkForm() {
  show("Your new link", linkForm());
}

/** An app on an iPhone's home screen shares no storage with Safari, and links do not open in it. */
export function linkForm() {
  const input = h("input", { id: "link", type: "text", inputmode: "url", autocomplete: "off", autocapitalize: "none", spellcheck: "false", "aria-describedby": "link-fault" });
  const fault = h("p", { id: "link-fault", class: "late", role: "alert" });
  /** @type {(event: SubmitEvent) => void} */
  const onsubmit = (event) => {
    event.preventDefault();
    fill(fault, !followLink(input.value) && "That is not a whole driver's link. Copy all of it, and try again.");
  };
  return h("form", { onsubmit }, h("label", null, "Paste your link", input), fault, h("button", { class: "primary" }, "Open my tour"));
}
