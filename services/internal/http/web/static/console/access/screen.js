// Who can get in: drivers' phone links, and every token of the network.

/** @import { Child } from "../../shared/dom.js" */
import { path } from "../../shared/api.js";
import { dateWords } from "../../shared/dates.js";
import { fill, h } from "../../shared/dom.js";
import { count } from "../../shared/numbers.js";
import { patch } from "../../shared/patch.js";
import { dateOf, serverNow } from "../clock.js";
import { api } from "../session.js";
import { networkPath, state, watch } from "../state.js";
import { confirmThen } from "../ui/dialog.js";
import { button, cardHead, emptyNote, name, scroller, table, tag } from "../ui/parts.js";
import { driverName, explain } from "../words.js";
import { newToken, shareWithDriver } from "./share.js";

/**
 * @typedef {object} Token
 * @property {string} id
 * @property {string} role
 * @property {string} [name]
 * @property {string} [driver]
 * @property {string} [issued_at]
 * @property {string} [expires_at]
 * @property {string} [revoked_at]
 */

/** @type {Record<string, string>} */
const roles = { dispatcher: "Dispatcher", submitter: "Lab system", driver: "Driver" };

/** @type {(token: Token) => boolean} */
function works(token) {
  const expired = token.expires_at !== undefined && Date.parse(token.expires_at) <= serverNow();
  return !token.revoked_at && !expired;
}

/** @type {(token: Token) => Child} */
function expiry(token) {
  if (works(token)) {
    return dayOf(token.expires_at) ?? "Never";
  }
  return tag(token.revoked_at ? "Revoked" : "Expired");
}

/** @type {(instant?: string) => string | undefined} */
const dayOf = (instant) => instant && dateWords(dateOf(Date.parse(instant)), { dateStyle: "medium" });

/** @type {(root: HTMLElement, signal: AbortSignal) => void} */
export function accessScreen(root, signal) {
  const phones = h("section", { class: "card", id: "phones", tabindex: -1 });
  const all = h("section", { class: "card", id: "tokens", tabindex: -1 });
  /** @type {Token[] | undefined} */
  let tokens;
  let problem = "";

  async function load() {
    try {
      const answer = await api("GET", `${networkPath()}/tokens`);
      tokens = answer.tokens;
      problem = "";
    } catch (error) {
      problem = explain(error);
    }
    if (!signal.aborted) {
      draw();
    }
  }

  /** @param {Token} token */
  function revoke(token) {
    confirmThen(
      `Revoke the token of ${token.name || driverName(token.driver)}?`,
      "It stops working at once, also on a screen that is open. This cannot be undone.",
      "Revoke",
      async () => {
        await api("DELETE", networkPath() + path`/tokens/${token.id}`);
        await load();
        return "The token is revoked.";
      },
    );
  }

  /** @type {(token: Token) => Child[]} */
  const cells = (token) => [
    [name(token.name || driverName(token.driver)), h("small", null, token.id)],
    roles[token.role] ?? token.role,
    dayOf(token.issued_at) ?? "–",
    expiry(token),
    works(token) &&
      button("Revoke…", () => revoke(token), { class: "risky", "aria-label": `Revoke ${token.name || token.id}` }),
  ];

  /** @param {{id: string}} driver */
  function phoneRow({ id }) {
    const links = tokens?.filter((token) => token.driver === id && works(token)).length;
    const share = button("Link and QR code…", () => shareWithDriver(id, load), {
      "aria-label": `Link and QR code for ${driverName(id)}`,
    });
    return { key: id, cells: [name(driverName(id)), links ? count(links, "link") : tokens && "No link", share] };
  }

  /** @param {Token[]} listed */
  function tokenTable(listed) {
    if (listed.length === 0) {
      return emptyNote("No tokens", "Each link or token that you make is listed here, to be revoked.");
    }
    const workingFirst = listed.toSorted((a, b) => Number(works(b)) - Number(works(a)));
    const rows = workingFirst.map((token) => ({ key: token.id, cells: cells(token) }));
    return scroller("Tokens", table(["For", "Role", "Made", "Expires", ""], rows));
  }

  function draw() {
    const { drivers } = state.day;
    const admin = state.holder?.role === "admin";
    patch(
      phones,
      cardHead("Drivers’ phones"),
      drivers.length > 0
        ? scroller("Drivers", table(["Driver", "Has", ""], drivers.map(phoneRow)))
        : emptyNote("No drivers", "Add them under Network."),
    );
    patch(
      all,
      cardHead(
        "Tokens",
        admin
          ? button("New token…", () => newToken(load), { class: "primary" })
          : h("span", { class: "quiet" }, "An admin manages all but drivers’."),
      ),
      problem !== "" &&
        h("p", { class: "note bad", role: "alert" }, problem, " ", button("Try again", load, { class: "link" })),
      tokens && tokenTable(tokens),
    );
  }

  fill(
    root,
    h(
      "div",
      { class: "page" },
      h("div", { class: "toolbar" }, h("h1", null, "Access")),
      h("div", { class: "access" }, phones, all),
    ),
  );
  watch(signal, draw);
  void load();
}
