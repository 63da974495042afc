// Starts the console, and shows the screen that the address names.

import { ApiError, call } from "../shared/api.js";
import { byId, fill, h } from "../shared/dom.js";
import { accessScreen } from "./access/screen.js";
import { readAddress } from "./address.js";
import { drawBar } from "./bar.js";
import { today } from "./clock.js";
import { dayScreen } from "./day/screen.js";
import { followDay } from "./feed.js";
import { api, storeToken, session } from "./session.js";
import { setupScreen, setupViews } from "./setup/screen.js";
import { welcomeScreen } from "./setup/steps.js";
import { signInScreen } from "./signin.js";
import { networkPath, state, update, watch } from "./state.js";
import { closeDialogs } from "./ui/dialog.js";
import { button, emptyNote } from "./ui/parts.js";
import { explain } from "./words.js";

const noDay = state.day;
const noNetwork = state.network;
/** These end the screen on show, and the feed behind it. */
let screen = new AbortController();
let feed = new AbortController();
/** A token that the server has yet to accept. */
let offered = session.token;

/** @param {string} token */
async function signIn(token) {
  const holder = await call(token, "GET", "/v1/whoami");
  if (holder.role !== "admin" && holder.role !== "dispatcher") {
    throw new ApiError(403, `this is a ${holder.role}’s token, and the console needs a dispatcher’s or an admin’s`);
  }
  state.config = await call(token, "GET", "/console/config.json");
  storeToken(token);
  state.holder = holder;
}

function leaveDay() {
  feed.abort();
  Object.assign(state, {
    networkId: "",
    network: noNetwork,
    date: "",
    day: noDay,
    loaded: false,
    connection: "connecting",
    refusal: "",
  });
}

/** @param {string} why */
function askForToken(why) {
  screen.abort();
  leaveDay();
  closeDialogs();
  offered = "";
  update({ holder: undefined });
  signInScreen(byId("screen"), why, async (token) => {
    await signIn(token);
    await route();
  });
}

/**
 * Points the state and the feed at a network's day.
 * @param {ReturnType<typeof readAddress>} address
 * @param {AbortSignal} signal
 */
async function openDay(address, signal) {
  if (state.networkId && address.network === state.networkId && (address.date || today()) === state.date) {
    return;
  }
  const listed = await api("GET", "/v1/networks");
  const networks = listed.networks.map((/** @type {{id: string}} */ network) => network.id);
  const wanted = state.holder?.network || address.network || networks[0] || "";
  const id = address.view === "new" ? "" : wanted;
  const newest = networks.includes(id) ? await api("GET", `${networkPath(id)}/newest`) : undefined;
  signal.throwIfAborted();
  leaveDay();
  state.networks = networks;
  if (!newest) {
    return;
  }
  state.networkId = id;
  state.network = newest.network;
  state.date = address.date || today();
  feed = new AbortController();
  followDay(feed.signal);
}

async function route() {
  const address = readAddress();
  screen.abort();
  closeDialogs();
  screen = new AbortController();
  const { signal } = screen;
  const root = byId("screen");
  try {
    if (address.token) {
      offered = address.token;
    }
    if (offered) {
      leaveDay();
      await signIn(offered);
      offered = "";
    }
    if (!state.holder) {
      return askForToken("");
    }
    await openDay(address, signal);
  } catch (error) {
    if (signal.aborted) {
      return;
    }
    if (offered && error instanceof ApiError && !error.temporary) {
      if (offered === session.token) {
        storeToken("");
      }
      return askForToken(explain(error));
    }
    const again = setTimeout(route, 3000);
    signal.addEventListener("abort", () => clearTimeout(again));
    fill(
      root,
      h(
        "section",
        { class: "card narrow", role: "alert" },
        emptyNote("The console cannot load", explain(error), button("Try again", route)),
      ),
    );
    return;
  }
  const view = address.view === "access" || setupViews.includes(address.view) ? address.view : "day";
  const focused = root.contains(document.activeElement) ? document.activeElement?.id : undefined;
  update({ view });
  if (!state.networkId) {
    welcomeScreen(root, state.holder.network || address.network);
  } else if (view === "day") {
    dayScreen(root, signal);
  } else if (view === "access") {
    accessScreen(root, signal);
  } else {
    setupScreen(root, signal);
  }
  if (focused !== undefined) {
    (document.getElementById(focused) ?? root).focus({ preventScroll: true });
  }
}

session.onEnd = askForToken;
watch(new AbortController().signal, drawBar);
addEventListener("hashchange", route);
await route();
