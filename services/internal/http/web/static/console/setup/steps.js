// The way from an empty server, or an empty day, to a plan.

/** @import { Child } from "../../shared/dom.js" */
import { fill, h } from "../../shared/dom.js";
import { count } from "../../shared/numbers.js";
import { editRequest } from "../day/requestform.js";
import { api } from "../session.js";
import { dayPath, state, update } from "../state.js";
import { button, name } from "../ui/parts.js";
import { drivers } from "./drivers.js";
import { editItem } from "./list.js";
import { startByHand } from "./settings.js";
import { sites } from "./sites.js";
import { upload } from "./upload.js";

/** The day whose first plan is awaited. */
let awaited = "";

/** @typedef {{title: string, done: boolean, text: string, actions: [string, () => unknown][]}} SetupStep */

/** @type {(suggested: string) => SetupStep[]} */
function setupSteps(suggested) {
  const { network, networkId } = state;
  const requests = state.day.requests.filter((custody) => custody.status !== "cancelled").length;
  const orders = network.schedule?.standing_orders?.length ?? 0;
  const ordersWords = orders ? `, and those of ${count(orders, "standing order")} that fall on this day` : "";
  return [
    {
      title: "Sites",
      done: network.sites.length > 1,
      text: networkId
        ? `${count(network.sites.length, "site")}, the lab included.`
        : "The lab and the clinics, each with its latitude and longitude.",
      actions: [
        ["Upload sites…", () => upload("sites", suggested)],
        networkId ? ["Add a site", () => editItem(sites)] : ["Start by hand…", () => startByHand(suggested)],
      ],
    },
    {
      title: "Drivers",
      done: network.drivers.length > 0,
      text: network.drivers.length
        ? `${count(network.drivers.length, "driver")}.`
        : "Their names, and their hours if those are limited.",
      actions: [
        ["Upload drivers…", () => upload("drivers")],
        ["Add a driver", () => editItem(drivers)],
      ],
    },
    {
      title: "Requests",
      done: requests + orders > 0,
      text:
        requests + orders
          ? `${count(requests, "request")}${ordersWords}.`
          : "What to collect on this day: a site and the time when it is ready.",
      actions: [
        ["Upload requests…", () => upload("requests")],
        ["Add a request", () => editRequest()],
      ],
    },
    {
      title: "Plan",
      done: false,
      text: "Drivers get their tours, and from then on every change plans the day again.",
      actions: [[awaited === dayPath() ? "Planning…" : "Plan this day", plan]],
    },
  ];
}

/**
 * @param {string} [suggested] the id for a network that is still to be made
 * @returns {Child[]}
 */
export function firstSteps(suggested = "") {
  const hasNetwork = state.networkId !== "";
  const steps = setupSteps(suggested);
  const next = steps.findIndex((step) => !step.done);
  const items = steps.map(({ title, done, text, actions }, i) => {
    const buttons = actions.map(([label, act], j) =>
      button(label, act, { class: i === next && j === 0 ? "primary" : "" }),
    );
    const openLook = i === next ? "next" : "";
    return h(
      "li",
      { class: done ? "done" : openLook },
      h("span", { class: "number", role: "img", "aria-label": done ? "Done" : `Step ${i + 1}` }, done ? "✓" : i + 1),
      h("div", null, h("b", null, title), h("p", { class: "quiet" }, text)),
      h("div", { class: "tools" }, (hasNetwork || i === 0) && buttons),
    );
  });
  return [hasNetwork && h("h2", null, "This day has no plan yet"), h("ol", { class: "steps" }, items)];
}

async function plan() {
  await api("POST", `${dayPath()}/plan`);
  awaited = dayPath();
  update();
}

/** @type {(root: HTMLElement, wanted: string) => void} */
export function welcomeScreen(root, wanted) {
  fill(
    root,
    h(
      "section",
      { class: "card welcome" },
      h("h1", null, state.networks.length ? "A new network" : "Welcome to labroute"),
      wanted !== "" && h("p", { class: "note" }, "There is no network called “", name(wanted), "” yet."),
      h(
        "p",
        { class: "quiet" },
        "A network is one lab with its sites and drivers. " +
          "Three spreadsheets take you to a plan: Excel or CSV, with the columns that you have already.",
      ),
      ...firstSteps(wanted || (state.networks.length ? "" : "default")),
    ),
  );
}
