// Keeps the token, and makes calls with it.

/** @import { CallOptions } from "../shared/api.js" */
import { ApiError, call, send } from "../shared/api.js";

const key = "labroute.console.token";

/** @returns {string} */
export function storedToken() {
  try {
    return localStorage.getItem(key) ?? "";
  } catch {
    return "";
  }
}

export const session = {
  token: storedToken(),
  /** @type {(why: string) => void} */
  onEnd: () => {},
};

/** @param {string} token is forgotten if empty */
export function storeToken(token) {
  session.token = token;
  try {
    if (token) {
      localStorage.setItem(key, token);
    } else {
      localStorage.removeItem(key);
    }
  } catch {
    // Where storage is switched off, the token lasts as long as the page.
  }
}

/** @param {string} [why] */
export function signOut(why = "") {
  storeToken("");
  session.onEnd(why);
}

// Signing out in one tab signs out the others.
addEventListener("storage", (event) => {
  if (event.key === key && !event.newValue && event.oldValue === session.token) {
    signOut();
  }
});

/**
 * Ends the session if the error says that its token is no longer good.
 * @param {unknown} error
 */
export function signOutIfRefused(error) {
  if (error instanceof ApiError && error.status === 401 && session.token) {
    signOut("Your token has expired or was revoked. Sign in with another.");
  }
}

/** @type {(error: unknown) => never} */
const rethrow = (error) => {
  signOutIfRefused(error);
  throw error;
};

/** @type {(method: string, url: string, options?: CallOptions) => Promise<any>} */
export const api = (method, url, options) => call(session.token, method, url, options).catch(rethrow);

/** @type {(url: string) => Promise<Response>} */
export const fetchFile = (url) => send(session.token, "GET", url).catch(rethrow);

/**
 * Reads something that may not exist.
 * @param {string} url
 * @returns {Promise<any>}
 */
export async function find(url) {
  try {
    return await api("GET", url);
  } catch (error) {
    if (error instanceof ApiError && error.status === 404) {
      return undefined;
    }
    throw error;
  }
}
