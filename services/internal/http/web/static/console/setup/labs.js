// The list of labs.

/** @import { Item } from "../types.js" */
/** @import { List } from "./list.js" */
import { state } from "../state.js";
import { name } from "../ui/parts.js";
import { choicesOf, duration, hoursWords, siteName } from "../words.js";
import { idField } from "./list.js";

/** @type {List} */
export const labs = {
  title: "Labs",
  one: "lab",
  table: "labs",
  about: "Where trips end. A driver with no home lab of their own belongs to the first.",
  read: (network) => network.labs,
  write(network, items) {
    if (!items.length) {
      throw new Error("a network needs a lab. Add the new one first");
    }
    /** @type {(id: string) => boolean} */
    const gone = (id) => !items.some((lab) => lab.id === id);
    const driver = network.drivers.find((other) => other.lab && gone(other.lab));
    if (driver) {
      throw new Error(`this is the home lab of ${driver.name || driver.id}. Change that first`);
    }
    const order = network.schedule?.standing_orders?.find((/** @type {Item} */ other) => other.labs?.some(gone));
    if (order) {
      throw new Error(`the standing order “${order.id}” names this lab. Change that first`);
    }
    network.labs = items;
  },
  label: (lab) => siteName(lab.site),
  headings: ["Lab", "Id", "Takes deliveries", "Unloading"],
  cells: (lab) => [name(lab.id), hoursWords([lab.opens, lab.closes]), duration(lab.unload_minutes ?? 0)],
  fields: (lab) => [
    {
      name: "site",
      label: "Site",
      kind: "select",
      required: true,
      wide: true,
      options: [["", "Choose a site"], ...choicesOf(state.network.sites)],
    },
    { name: "opens", label: "Opens", kind: "time" },
    { name: "closes", label: "Closes", kind: "time" },
    { name: "unload_minutes", label: "Unloading", kind: "number", hint: "In minutes." },
    idField(lab, "The site’s, if left empty."),
  ],
  fromForm: (values) => ({ ...values, id: values.id ?? values.site }),
};
