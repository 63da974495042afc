// The network's screen: its lists and its settings.

/** @import { List } from "./list.js" */
import { fill, h } from "../../shared/dom.js";
import { patch } from "../../shared/patch.js";
import { addressOf } from "../address.js";
import { state, update, watch } from "../state.js";
import { button, cardHead, emptyNote, name, scroller, table } from "../ui/parts.js";
import { drivers } from "./drivers.js";
import { labs } from "./labs.js";
import { editItem } from "./list.js";
import { orders } from "./orders.js";
import { settings } from "./settings.js";
import { sites } from "./sites.js";
import { specimens } from "./specimens.js";
import { upload } from "./upload.js";

/** @type {Record<string, List>} */
const lists = { sites, labs, drivers, orders, specimens };
export const setupViews = [...Object.keys(lists), "settings"];

const listed = 500;

/** @type {(root: HTMLElement, signal: AbortSignal) => void} */
export function setupScreen(root, signal) {
  const tabs = h("nav", { class: "tabs", "aria-label": "Parts of the network" });
  const body = h("div", { class: "stack", tabindex: -1 });
  const list = lists[state.view];
  const search = h("input", {
    type: "search",
    placeholder: "Find",
    "aria-label": `Find in ${list?.title}`,
    oninput: () => update(),
  });
  const kind = list?.table;
  fill(
    root,
    h(
      "div",
      { class: "page" },
      h("div", { class: "toolbar" }, h("h1", null, "Network"), tabs),
      h(
        "section",
        { class: "card" },
        list &&
          cardHead(
            list.title,
            search,
            kind && button("Upload a spreadsheet…", () => upload(kind)),
            button(`Add a ${list.one}`, () => editItem(list), { class: "primary" }),
          ),
        body,
      ),
    ),
  );

  watch(signal, () => {
    patch(
      tabs,
      setupViews.map((view) =>
        h(
          "a",
          { id: `to-${view}`, href: addressOf({ view }), "aria-current": view === state.view ? "page" : null },
          lists[view] ? `${lists[view].title} ${lists[view].read(state.network).length}` : "Settings",
        ),
      ),
    );
    if (!list) {
      return patch(body, ...settings());
    }
    const sought = search.value.trim().toLowerCase();
    const items = list
      .read(state.network)
      .filter((item) => [list.label(item), item.id, item.address].join(" ").toLowerCase().includes(sought));
    const rows = items.slice(0, listed).map((item) => ({
      key: item.id,
      cells: [button(name(list.label(item)), () => editItem(list, item), { class: "link" }), ...list.cells(item)],
    }));
    const whyEmpty = sought ? "None matches." : "Add the first with the button above.";
    patch(
      body,
      h("p", { class: "quiet" }, list.about),
      rows.length > 0
        ? scroller(list.title, table(list.headings, rows))
        : emptyNote(`No ${list.title.toLowerCase()}`, whyEmpty),
      items.length > listed &&
        h("p", { class: "quiet" }, `These are the first ${listed} of ${items.length}. Search for the others.`),
    );
  });
}
