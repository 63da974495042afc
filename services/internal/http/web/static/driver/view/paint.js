// Puts a view on the screen without disturbing someone who is using it.

import { byId, fill, h } from "../../shared/dom.js";

/**
 * Replaces a region's content if it differs, and keeps the focus on the element
 * with the same id. Content carries no listeners, so equal markup is equal.
 * @param {string} id
 * @param {...import("../../shared/dom.js").Child} content
 * @returns {boolean} whether it differed
 */
export function paint(id, ...content) {
  const region = byId(id);
  const fresh = [...h("div", null, ...content).childNodes];
  if (fresh.length === region.childNodes.length && fresh.every((node, i) => node.isEqualNode(region.childNodes[i]))) return false;
  const focused = region.contains(document.activeElement) ? document.activeElement : null;
  fill(region, fresh);
  if (focused && focused !== region) (document.getElementById(focused.id || "next") ?? byId("next")).focus({ preventScroll: true });
  return true;
}
