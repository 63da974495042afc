// Redraws in place, so that a live screen keeps its focus, scroll and half-made clicks.

/** @import { Child } from "../../shared/dom.js" */
import { fill } from "../../shared/dom.js";

/** @type {WeakMap<Node, () => unknown>} */
const actions = new WeakMap();

/**
 * Gives an element a click action that a patch carries over. Other listeners
 * stay with the element that was drawn first.
 * @template {Element} Target
 * @param {Target} element
 * @param {() => unknown} action
 * @returns {Target}
 */
export function clickable(element, action) {
  if (!actions.has(element)) element.addEventListener("click", () => actions.get(element)?.());
  actions.set(element, action);
  return element;
}

/**
 * Makes parent's children like the given ones. Elements are matched by tag and
 * `data-key`, and then by order.
 * @param {Element} parent
 * @param {...Child} children
 */
export function patch(parent, ...children) {
  const focused = document.activeElement;
  const hadFocus = parent.contains(focused);
  mergeChildren(parent, fill(document.createElement("div"), ...children));
  if (hadFocus && focused instanceof HTMLElement && document.activeElement !== focused) {
    /** @type {HTMLElement | null} */ (focused.isConnected ? focused : parent.closest("[tabindex]"))?.focus({ preventScroll: true });
  }
}

/** @type {(node: Node) => string} */
const keyOf = (node) => `${node.nodeName} ${node instanceof Element ? node.getAttribute("data-key") : ""}`;

/** @type {(old: Element, next: Element) => void} */
function mergeChildren(old, next) {
  /** @type {Map<string, ChildNode[]>} */
  const spare = new Map();
  for (const node of old.childNodes) spare.get(keyOf(node))?.push(node) ?? spare.set(keyOf(node), [node]);
  const wanted = [...next.childNodes].map((node) => merge(spare.get(keyOf(node))?.shift(), node));
  for (const node of [...spare.values()].flat()) node.remove();
  let at = old.firstChild;
  for (const node of wanted) {
    if (node === at) at = at.nextSibling;
    else old.insertBefore(node, at);
  }
}

/** @type {(old: ChildNode | undefined, next: ChildNode) => ChildNode} */
function merge(old, next) {
  if (!old) return next;
  if (!(old instanceof HTMLElement || old instanceof SVGElement) || !(next instanceof Element)) {
    if (old.nodeValue !== next.nodeValue) old.nodeValue = next.nodeValue;
    return old;
  }
  // Whether a details element is open is the user's to say.
  for (const name of old.getAttributeNames()) if (name !== "open" && !next.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of next.attributes) {
    if (name === "open" || old.getAttribute(name) === value) continue;
    if (name === "style") old.style.cssText = value;
    else old.setAttribute(name, value);
  }
  const action = actions.get(next);
  if (action || actions.has(old)) clickable(old, action ?? (() => {}));
  const chosen = next instanceof HTMLSelectElement ? next.value : "";
  mergeChildren(old, next);
  if (old instanceof HTMLSelectElement && old.value !== chosen) old.value = chosen;
  return old;
}
