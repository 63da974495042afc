// Modal dialogs, and drawers at the side.

/** @import { Child } from "../../shared/dom.js" */
/** @import { FormOptions } from "./form.js" */
import { h } from "../../shared/dom.js";
import { makeForm } from "./form.js";
import { button } from "./parts.js";
import { toast } from "./toast.js";

/**
 * @typedef {object} Dialog The signal aborts when it closes.
 * @property {HTMLElement} heading
 * @property {HTMLElement} body
 * @property {() => void} close
 * @property {AbortSignal} signal
 */

let opened = 0;

/**
 * @param {string} title
 * @param {"" | "wide" | "drawer"} kind
 * @param {...Child} children
 * @returns {Dialog}
 */
export function openDialog(title, kind, ...children) {
  const closed = new AbortController();
  opened += 1;
  const heading = h("h2", { id: `dialog-${opened}`, dir: "auto" }, title);
  const body = h("div", { class: "dialog-body", tabindex: 0 }, ...children);
  const close = () => dialog.close();
  /** @type {HTMLDialogElement} */
  const dialog = h(
    "dialog",
    { class: kind, "aria-labelledby": heading.id },
    h("div", { class: "dialog-head" }, heading, button("✕", close, { class: "plain", "aria-label": "Close" })),
    body,
  );
  dialog.addEventListener("close", () => {
    closed.abort();
    dialog.remove();
  });
  // A stray click must not lose a half-filled form, so only drawers close on one.
  if (kind === "drawer") {
    dialog.addEventListener("pointerdown", (event) => {
      if (event.target === dialog) {
        close();
      }
    });
  }
  document.body.append(dialog);
  dialog.showModal();
  /** @type {HTMLElement | null} */
  const firstField = body.querySelector("input:enabled, select:enabled");
  firstField?.focus();
  return { heading, body, close, signal: closed.signal };
}

export function closeDialogs() {
  for (const dialog of document.querySelectorAll("dialog")) {
    dialog.close();
  }
}

/**
 * Shows a form that closes once it is saved. If save returns a string, a toast shows it.
 * @param {string} title
 * @param {FormOptions & {intro?: Child}} options
 * @returns {Dialog & ReturnType<typeof makeForm>}
 */
export function formDialog(title, options) {
  const form = makeForm({
    ...options,
    cancel: () => dialog.close(),
    async save(values) {
      const said = await options.save(values);
      dialog.close();
      if (typeof said === "string") {
        toast(said);
      }
    },
  });
  const dialog = openDialog(
    title,
    "",
    options.intro != null && h("p", { class: "quiet" }, options.intro),
    form.element,
  );
  return { ...dialog, ...form };
}

/**
 * Asks before something that is hard to take back.
 * @param {string} title
 * @param {Child} consequence
 * @param {string} verb
 * @param {() => Promise<string>} act
 */
export function confirmThen(title, consequence, verb, act) {
  formDialog(title, { intro: consequence, fields: [], submit: verb, dangerous: true, save: act });
}
