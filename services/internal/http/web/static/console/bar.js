// The bar above every screen, and the warning under it while the console is not live.

import { byId, h } from "../shared/dom.js";
import { patch } from "../shared/patch.js";
import { addressOf, go } from "./address.js";
import { timeAndDate } from "./clock.js";
import { signOut } from "./session.js";
import { setupViews } from "./setup/screen.js";
import { state } from "./state.js";
import { button, menu } from "./ui/parts.js";

const connectionWords = { live: "Live", connecting: "Connecting…", offline: "Offline" };

export function drawBar() {
  const { holder, networkId, networks, connection } = state;
  document.title = [networkId, state.date, "labroute"].filter(Boolean).join(" · ");
  patch(
    byId("bar"),
    button("Skip to the content", () => byId("screen").focus(), { class: "skip" }),
    h("span", { class: "brand" }, h("img", { src: "/shared/icon.svg", alt: "", width: 26, height: 26 }), "labroute"),
    holder && networks.length > 0 && h("div", { "data-key": "network" }, networkChoice(holder.role)),
    networkId !== "" && screenTabs(),
    holder && barEnd(holder.name || holder.role),
  );
  patch(byId("outage"), connection === "offline" && outageNote());
}

/** @param {string} role Only an admin can choose another network. */
function networkChoice(role) {
  if (role !== "admin") {
    return h("bdi", { class: "quiet" }, state.networkId);
  }
  return menu(
    state.networkId || "Networks",
    state.networks.map((id) => button(h("bdi", null, id), () => go({ network: id, view: "day" }))),
    button("New network…", () => go({ network: "", view: "new" })),
  );
}

function screenTabs() {
  const { view } = state;
  /** @type {(label: string, to: string, current: boolean) => HTMLElement} */
  const tab = (label, to, current) =>
    h("a", { href: addressOf({ view: to }), "aria-current": current ? "page" : null }, label);
  return h(
    "nav",
    { class: "tabs", "aria-label": "Screens", "data-key": "tabs" },
    tab("Day", "day", view === "day"),
    tab("Network", "sites", setupViews.includes(view)),
    tab("Access", "access", view === "access"),
  );
}

/** @param {string} holderName */
function barEnd(holderName) {
  const { networkId, connection } = state;
  return h(
    "div",
    { class: "bar-end", "data-key": "end" },
    networkId !== "" && h("span", { id: "connection", class: `connection ${connection}` }, connectionWords[connection]),
    h("bdi", { class: "quiet holder" }, holderName),
    button("Sign out", () => signOut(), { class: "plain", "data-key": "out" }),
  );
}

function outageNote() {
  return h(
    "p",
    null,
    h("b", null, state.refusal || "No connection to the server."),
    state.loaded && ` This is how things stood at ${timeAndDate(new Date(state.currentAt).toISOString())}.`,
    " The console keeps trying, and catches up by itself.",
  );
}
