// Stores an edit without undoing anyone else's.

/** @import { Item, Network } from "../types.js" */
import { ApiError } from "../../shared/api.js";
import { api } from "../session.js";
import { networkPath } from "../state.js";

/** @type {(a: unknown, b: unknown) => boolean} */
export const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/**
 * Returns what is stored, with the fields that differ between was and now. It
 * throws if someone else has changed one of those to something different.
 * @param {Item} stored
 * @param {Item} was as the form showed it
 * @param {Item} now as the form has it
 * @returns {Item}
 */
export function mergeFields(stored, was, now) {
  const merged = { ...stored };
  for (const key of Object.keys(now)) {
    if (same(was[key], now[key])) {
      continue;
    }
    // A routine priority may be spelt out or left out.
    const theirs = stored[key] ?? (key === "priority" && was[key] ? "routine" : undefined);
    if (!same(theirs, was[key]) && !same(theirs, now[key])) {
      const field = key.replaceAll("_", " ");
      throw new Error(
        `someone else changed “${field}” while you were editing, so nothing was saved. ` +
          "Close this form and open it again to see their change",
      );
    }
    merged[key] = now[key];
  }
  return merged;
}

/**
 * Reads the newest network, applies an edit to it and stores it. If another write
 * came in between, it starts again.
 * @param {(network: Network) => void} edit
 */
export async function editNetwork(edit) {
  const url = networkPath();
  for (let tries = 5; ; tries--) {
    const { revision, network } = await api("GET", `${url}/newest`);
    edit(network);
    try {
      return await api("PUT", `${url}?if_revision=${revision}`, { body: network });
    } catch (error) {
      if (!(error instanceof ApiError) || error.status !== 412 || !tries) {
        throw error;
      }
    }
  }
}
