// Adds, edits and removes one item of one of a network's lists.

/** @import { Child } from "../../shared/dom.js" */
/** @import { Item, Network } from "../types.js" */
/** @import { Field } from "../ui/field.js" */
import { state } from "../state.js";
import { confirmThen, formDialog } from "../ui/dialog.js";
import { fieldFault } from "../ui/form.js";
import { button } from "../ui/parts.js";
import { editNetwork, mergeFields } from "./merge.js";

/**
 * @typedef {object} List
 * @property {string} title
 * @property {string} one what an item is called
 * @property {string} about
 * @property {"sites" | "labs" | "drivers" | "standing-orders"} [table] the spreadsheet that replaces it
 * @property {(network: Network) => Item[]} read
 * @property {(network: Network, items: Item[]) => void} write may throw, to refuse
 * @property {string[]} headings
 * @property {(item: Item) => Child[]} cells all but the first, which is its name
 * @property {(item: Item) => string} label
 * @property {(item: Item) => (Field | false)[]} fields
 * @property {string} [more] names the fold of its rare fields
 * @property {(item: Item) => Item} [toForm]
 * @property {(values: Item, was: Item) => Item} [fromForm]
 */

/** @type {[string, string][]} */
export const weekdays = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"].map((day) => [day.toLowerCase(), day]);
export const everyDay = weekdays.map(([value]) => value);

/** @type {(days?: string[]) => string} */
export const daysWords = (days = everyDay) =>
  weekdays
    .filter(([value]) => days.includes(value))
    .map(([, label]) => label)
    .join(" ")
    .replace("Mon Tue Wed Thu Fri Sat Sun", "Every day")
    .replace("Mon Tue Wed Thu Fri", "Mon–Fri");

/** @type {(item: Item, hint?: string) => Field} */
export const idField = (item, hint) => ({
  name: "id",
  label: "Id",
  fixed: "id" in item,
  required: !hint,
  hint: "id" in item ? undefined : hint,
});

/**
 * @param {List} list
 * @param {Item} [was] is absent for a new item
 */
export function editItem(list, was) {
  const toForm = list.toForm ?? ((item) => item);
  const fromForm = list.fromForm ?? ((values) => values);
  const initial = toForm(was ?? {});
  const form = formDialog(was ? `Edit ${list.label(was)}` : `Add a ${list.one}`, {
    fields: list.fields(was ?? {}),
    initial,
    more: list.more,
    submit: "Save",
    aside: was && button("Remove…", () => removeItem(list, was, form.close), { class: "risky" }),
    async save(values) {
      const now = fromForm(values, was ?? {});
      now.id ??= now.name;
      const receipt = await editNetwork((network) => {
        const items = list.read(network);
        const stored = items.find((item) => item.id === now.id);
        if (!was && stored) {
          throw fieldFault("id", `there is a ${list.one} with the id “${now.id}” already`);
        }
        if (was && !stored) {
          throw new Error(`someone else has removed this ${list.one}`);
        }
        if (was) {
          list.write(
            network,
            items.map((item) => (item === stored ? mergeFields(item, was, now) : item)),
          );
        } else {
          list.write(network, [...items, now]);
        }
      });
      /** @type {{message: string} | undefined} */
      const warning = receipt?.warnings?.[0];
      return warning ? `${list.label(now)} is saved, but ${warning.message}.` : `${list.label(now)} is saved.`;
    },
  });
}

/** @type {(list: List, item: Item, done: () => void) => void} */
function removeItem(list, item, done) {
  confirmThen(
    `Remove ${list.label(item)}?`,
    `This ${list.one} leaves ${state.networkId}, and days that are planned are planned again.`,
    "Remove",
    async () => {
      await editNetwork((network) =>
        list.write(
          network,
          list.read(network).filter(({ id }) => id !== item.id),
        ),
      );
      done();
      return `${list.label(item)} is removed.`;
    },
  );
}
