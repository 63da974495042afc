// Says briefly what an action did.

import { h } from "../../shared/dom.js";

/**
 * @param {string} text
 * @param {"" | "bad"} [tone]
 */
export function toast(text, tone = "") {
  document.querySelector(".toast")?.remove();
  const note = h("p", { class: `toast ${tone}`, role: tone ? "alert" : "status" });
  // What lies outside an open dialog is neither seen nor read out.
  const topDialog = [...document.querySelectorAll("dialog[open]")].pop();
  const parent = topDialog ?? document.body;
  parent.append(note);
  // A screen reader speaks a region's changes, and not its arrival.
  setTimeout(() => note.append(text), 50);
  setTimeout(() => note.remove(), tone ? 12_000 : 5000);
}
