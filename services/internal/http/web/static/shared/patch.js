// Redraws in place, so that a live screen keeps its focus, scroll and half-made clicks.

/** @import { Child } from "./dom.js" */
import { fill } from "./dom.js";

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
  if (!actions.has(element)) {
    element.addEventListener("click", () => actions.get(element)?.());
  }
  actions.set(element, action);
  return element;
}

/**
 * Makes parent's children like the given ones. Elements are matched by tag, id and
 * `data-key`, and then by order. If the element with the focus has gone, the focus
 * moves to the element with its id, or else to the nearest ancestor with a tabindex.
 * @param {Element} parent
 * @param {...Child} children
 */
export function patch(parent, ...children) {
  const focused = document.activeElement;
  const hadFocus = parent.contains(focused);
  mergeChildren(parent, fill(document.createElement("div"), ...children));
  if (hadFocus && focused instanceof HTMLElement && document.activeElement !== focused) {
    /** @type {HTMLElement | null} */
    const successor = document.getElementById(focused.id) ?? parent.closest("[tabindex]");
    const target = focused.isConnected ? focused : successor;
    target?.focus({ preventScroll: true });
  }
}

/** @type {(node: Node) => string} */
function keyOf(node) {
  if (node instanceof Element) {
    return JSON.stringify([node.nodeName, node.id, node.getAttribute("data-key")]);
  }
  return node.nodeName;
}

/** @type {(old: Element, next: Element) => void} */
function mergeChildren(old, next) {
  /** @type {Map<string, ChildNode[]>} */
  const unmatched = new Map();
  for (const node of old.childNodes) {
    const alike = unmatched.get(keyOf(node)) ?? [];
    alike.push(node);
    unmatched.set(keyOf(node), alike);
  }
  const wanted = [...next.childNodes].map((node) => merge(unmatched.get(keyOf(node))?.shift(), node));
  for (const node of [...unmatched.values()].flat()) {
    node.remove();
  }
  let at = old.firstChild;
  for (const node of wanted) {
    if (node === at) {
      at = at.nextSibling;
    } else {
      old.insertBefore(node, at);
    }
  }
}

/** @type {(old: ChildNode | undefined, next: ChildNode) => ChildNode} */
function merge(old, next) {
  if (!old) {
    return next;
  }
  if (!(old instanceof HTMLElement || old instanceof SVGElement) || !(next instanceof Element)) {
    if (old.nodeValue !== next.nodeValue) {
      old.nodeValue = next.nodeValue;
    }
    return old;
  }
  mergeAttributes(old, next);
  const action = actions.get(next);
  if (action || actions.has(old)) {
    clickable(old, action ?? (() => {}));
  }
  const chosen = next instanceof HTMLSelectElement ? next.value : "";
  mergeChildren(old, next);
  if (old instanceof HTMLSelectElement && old.value !== chosen) {
    old.value = chosen;
  }
  // Once the user has clicked a box, its attribute no longer says whether it is ticked.
  if (old instanceof HTMLInputElement && next instanceof HTMLInputElement) {
    old.checked = next.checked;
  }
  return old;
}

/**
 * Copies every attribute but "open", since the user opens and closes a details element.
 * @param {HTMLElement | SVGElement} old
 * @param {Element} next
 */
function mergeAttributes(old, next) {
  for (const name of old.getAttributeNames()) {
    if (name !== "open" && !next.hasAttribute(name)) {
      old.removeAttribute(name);
    }
  }
  for (const { name, value } of next.attributes) {
    if (name === "open" || old.getAttribute(name) === value) {
      continue;
    }
    if (name === "style") {
      old.style.cssText = value;
    } else {
      old.setAttribute(name, value);
    }
  }
}
