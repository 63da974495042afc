// The bar above every screen, and the warning under it while the console is not live.

import { byId, h } from "../shared/dom.js";
import { addressOf, go } from "./address.js";
import { stamp } from "./clock.js";
import { signOut } from "./session.js";
import { setupViews } from "./setup/screen.js";
import { state } from "./state.js";
import { button, menu } from "./ui/parts.js";
import { patch } from "./ui/patch.js";

export function drawBar() {
  const { holder, networkId, networks, view, connection } = state;
  document.title = [networkId, state.date, "labroute"].filter(Boolean).join(" · ");
  /** @type {(label: string, to: string, current: boolean) => HTMLElement} */
  const tab = (label, to, current) => h("a", { href: addressOf({ view: to }), "aria-current": current && "page" || null }, label);
  patch(byId("bar"),
    button("Skip to the content", () => byId("screen").focus(), { class: "skip" }),
    h("span", { class: "brand" }, h("img", { src: "/shared/icon.svg", alt: "", width: 26, height: 26 }), "labroute"),
    holder && networks.length > 0 && h("div", { "data-key": "network" }, holder.role !== "admin" ? h("bdi", { class: "quiet" }, networkId) : menu(networkId || "Networks",
      networks.map((id) => button(h("bdi", null, id), () => go({ network: id, view: "day" }))),
      button("New network…", () => go({ network: "", view: "new" })))),
    networkId !== "" && h("nav", { class: "tabs", "aria-label": "Screens", "data-key": "tabs" },
      tab("Day", "day", view === "day"), tab("Network", "sites", setupViews.includes(view)), tab("Access", "access", view === "access")),
    holder && h("div", { class: "bar-end", "data-key": "end" },
      networkId !== "" && h("span", { id: "connection", class: `connection ${connection}` }, { live: "Live", connecting: "Connecting…", offline: "Offline" }[connection]),
      h("bdi", { class: "quiet holder" }, holder.name || holder.role),
      button("Sign out", () => signOut(), { class: "plain", "data-key": "out" })));

  patch(byId("outage"), connection === "offline" && h("p", null,
    h("b", null, state.refusal || "No connection to the server."),
    state.loaded && ` This is how things stood at ${stamp(new Date(state.currentAt).toISOString())}.`,
    " The console keeps trying, and catches up by itself."));
}
