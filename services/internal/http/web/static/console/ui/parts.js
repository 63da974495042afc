// The small parts that every screen is built from.

/** @import { Attributes, Child, Leaf } from "../../shared/dom.js" */
import { h } from "../../shared/dom.js";
import { clickable } from "../../shared/patch.js";
import { explain } from "../words.js";
import { toast } from "./toast.js";

/**
 * A button that waits for its action, and says so if that fails.
 * @param {Child} label
 * @param {() => unknown} action
 * @param {Attributes} [attributes]
 * @returns {HTMLButtonElement}
 */
export function button(label, action, attributes) {
  let busy = false;
  return clickable(h("button", { type: "button", ...attributes }, label), async () => {
    if (busy) {
      return;
    }
    busy = true;
    try {
      await action();
    } catch (error) {
      toast(explain(error), "bad");
    }
    busy = false;
  });
}

/** @type {(text: string, tone?: string) => HTMLElement} */
export const tag = (text, tone = "") => h("span", { class: `tag ${tone}` }, text);

/** @type {(text: string) => HTMLElement} Isolates a user's text, which may run from right to left. */
export const name = (text) => h("bdi", null, text);

/** @type {(title: string, text: string, ...more: Leaf[]) => HTMLElement} */
export const emptyNote = (title, text, ...more) =>
  h("div", { class: "empty" }, h("b", null, title), h("p", { class: "quiet" }, text), more);

/** @type {(title: Child, ...tools: Child[]) => HTMLElement} */
export const cardHead = (title, ...tools) =>
  h("div", { class: "card-head" }, h("h2", null, title), h("div", { class: "tools" }, ...tools));

/** @type {(label: string, ...children: Child[]) => HTMLElement} An area that the keyboard can scroll. */
export const scroller = (label, ...children) =>
  h("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": label }, ...children);

/** @type {(headings: string[], rows: {key: string, cells: Child[]}[]) => HTMLElement} */
export function table(headings, rows) {
  const headCells = headings.map((heading) =>
    h("th", { scope: "col" }, heading || h("span", { class: "visually-hidden" }, "Actions")),
  );
  const bodyRows = rows.map(({ key, cells }) =>
    h(
      "tr",
      { "data-key": key },
      cells.map((cell) => h("td", null, cell)),
    ),
  );
  return h("table", null, h("thead", null, h("tr", null, headCells)), h("tbody", null, bodyRows));
}

/** @type {(pairs: [string, Child][]) => HTMLElement} Pairs with no value are left out. */
export const facts = (pairs) =>
  h(
    "dl",
    { class: "facts" },
    pairs.filter(([, value]) => value).map(([term, value]) => [h("dt", null, term), h("dd", null, value)]),
  );

/**
 * @type {(label: string, options: [string, string][], chosen: string, choose: (value: string) => void) =>
 * HTMLElement}
 */
export const switcher = (label, options, chosen, choose) =>
  h(
    "div",
    { class: "switcher", role: "group", "aria-label": label },
    options.map(([value, text]) =>
      button(text, () => choose(value), { "aria-pressed": value === chosen, "data-key": value }),
    ),
  );

/** @type {(options: [string, string][], chosen: string, attributes: Attributes) => HTMLSelectElement} */
export const select = (options, chosen, attributes) =>
  h(
    "select",
    attributes,
    options.map(([value, text]) => h("option", { value, selected: value === chosen }, text)),
  );

/** @type {(label: string, ...items: Child[]) => HTMLElement} */
export const menu = (label, ...items) =>
  h("details", { class: "menu" }, h("summary", null, name(label)), h("div", null, ...items));

/** @param {Event} event */
function closeMenus(event) {
  for (const open of document.querySelectorAll(".menu[open]")) {
    const summary = open.querySelector("summary");
    if (event.type === "click" && event.target instanceof Node && summary?.contains(event.target)) {
      continue;
    }
    if (open.contains(document.activeElement)) {
      summary?.focus();
    }
    open.removeAttribute("open");
  }
}
addEventListener("click", closeMenus, { capture: true });
addEventListener("keydown", (event) => {
  if (event.key === "Escape") {
    closeMenus(event);
  }
});

/** @type {(file: Blob, fileName: string) => void} */
export function saveFile(file, fileName) {
  const url = URL.createObjectURL(file);
  h("a", { href: url, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
