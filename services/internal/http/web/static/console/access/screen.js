// Who can get in: drivers' phone links, and every token of the network.

/** @import { Child } from "../../shared/dom.js" */
import { path } from "../../shared/api.js";
import { fill, h } from "../../shared/dom.js";
import { dateOf, dateWords, serverNow } from "../clock.js";
import { api } from "../session.js";
import { networkPath, state, watch } from "../state.js";
import { confirmThen } from "../ui/dialog.js";
import { button, cardHead, emptyNote, name, scroller, table, tag } from "../ui/parts.js";
import { patch } from "../ui/patch.js";
import { count, driverName, explain } from "../words.js";
import { newToken, shareWithDriver } from "./share.js";

/** @typedef {{id: string, role: string, name?: string, driver?: string, issued_at?: string, expires_at?: string, revoked_at?: string}} Token */

/** @type {Record<string, string>} */
const roles = { dispatcher: "Dispatcher", submitter: "Lab system", driver: "Driver" };

/** @type {(token: Token) => boolean} */
const works = (token) => !token.revoked_at && !(Date.parse(token.expires_at ?? "") <= serverNow());

/** @type {(instant?: string) => string | undefined} */
const dayOf = (instant) => instant && dateWords(dateOf(Date.parse(instant)), { dateStyle: "medium" });

/** @type {(root: HTMLElement, signal: AbortSignal) => void} */
export function accessScreen(root, signal) {
  const [phones, all] = ["phones", "tokens"].map((id) => h("section", { class: "card", id, tabindex: -1 }));
  /** @type {Token[] | undefined} */
  let tokens;
  let problem = "";

  async function load() {
    try {
      [tokens, problem] = [(await api("GET", `${networkPath()}/tokens`)).tokens, ""];
    } catch (error) {
      problem = explain(error);
    }
    if (!signal.aborted) draw();
  }

  /** @param {Token} token */
  function revoke(token) {
    confirmThen(`Revoke the token of ${token.name || driverName(token.driver)}?`, "It stops working at once, also on a screen that is open. This cannot be undone.", "Revoke", async () => {
      await api("DELETE", networkPath() + path`/tokens/${token.id}`);
      await load();
      return "The token is revoked.";
    });
  }

  /** @type {(token: Token) => Child[]} */
  const cells = (token) => [
    [name(token.name || driverName(token.driver)), h("small", null, token.id)], roles[token.role] ?? token.role, dayOf(token.issued_at) ?? "–",
    works(token) ? dayOf(token.expires_at) ?? "Never" : tag(token.revoked_at ? "Revoked" : "Expired"),
    works(token) && button("Revoke…", () => revoke(token), { class: "risky", "aria-label": `Revoke ${token.name || token.id}` }),
  ];

  function draw() {
    const { drivers } = state.day;
    const admin = state.holder?.role === "admin";
    patch(phones, cardHead("Drivers’ phones"), !drivers.length ? emptyNote("No drivers", "Add them under Network.") : scroller("Drivers",
      table(["Driver", "Has", ""], drivers.map(({ id }) => {
        const links = tokens?.filter((token) => token.driver === id && works(token)).length;
        return { key: id, cells: [name(driverName(id)), links ? count(links, "link") : tokens && "No link",
          button("Link and QR code…", () => shareWithDriver(id, load), { "aria-label": `Link and QR code for ${driverName(id)}` })] };
      }))));
    patch(all, cardHead("Tokens", admin ? button("New token…", () => newToken(load), { class: "primary" }) : h("span", { class: "quiet" }, "An admin manages all but drivers’.")),
      problem !== "" && h("p", { class: "note bad", role: "alert" }, problem, " ", button("Try again", load, { class: "link" })),
      tokens && (!tokens.length ? emptyNote("No tokens", "Each link or token that you make is listed here, to be revoked.")
        : scroller("Tokens", table(["For", "Role", "Made", "Expires", ""],
          tokens.toSorted((a, b) => Number(works(b)) - Number(works(a))).map((token) => ({ key: token.id, cells: cells(token) }))))));
  }

  fill(root, h("div", { class: "page" }, h("div", { class: "toolbar" }, h("h1", null, "Access")), h("div", { class: "access" }, phones, all)));
  watch(signal, draw);
  void load();
}
