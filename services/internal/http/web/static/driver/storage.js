// What the phone keeps. Where the browser refuses to store, it lasts as long as the page.

const prefix = "labroute.driver.1/";

/** @type {Map<string, string>} */
const unstored = new Map();

let shut = false;

/** Stores nothing more, for a page whose calls may yet answer after its driver has signed out. */
export function shutStorage() {
  shut = true;
}

/** Whether anything would be lost with the page. */
export const hasUnstoredData = () => unstored.size > 0;

/**
 * @param {string} key
 * @returns {any} undefined if there is nothing that can be read
 */
export function load(key) {
  try {
    return JSON.parse(unstored.get(key) ?? localStorage.getItem(prefix + key) ?? "");
  } catch {
    return undefined;
  }
}

/**
 * @param {string} key
 * @param {unknown} value
 */
export function save(key, value) {
  if (shut) {
    return;
  }
  const text = JSON.stringify(value);
  try {
    localStorage.setItem(prefix + key, text);
    unstored.delete(key);
  } catch {
    unstored.set(key, text);
  }
}

/** @param {string} key */
export function remove(key) {
  unstored.delete(key);
  if (stored().includes(key)) {
    localStorage.removeItem(prefix + key);
  }
}

/**
 * @param {string} start
 * @returns {string[]} the keys that begin with it
 */
export function keys(start) {
  return [...new Set([...stored(), ...unstored.keys()])].filter((key) => key.startsWith(start));
}

/** @returns {string[]} */
function stored() {
  try {
    return Object.keys(localStorage)
      .filter((key) => key.startsWith(prefix))
      .map((key) => key.slice(prefix.length));
  } catch {
    return [];
  }
}
