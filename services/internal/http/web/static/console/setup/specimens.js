// The list of specimen types.

/** @import { List } from "./list.js" */
import { duration } from "../words.js";
import { idField } from "./list.js";

/** @type {List} */
export const specimens = {
  title: "Specimen types",
  one: "specimen type",
  about: "Specimens that keep only so long. A request of such a type must reach the lab within that time.",
  read: (network) => network.specimen_types ?? [],
  write(network, items) {
    network.specimen_types = items;
  },
  label: (type) => type.id,
  headings: ["Type", "Keeps for"],
  cells: (type) => [duration(type.stability_minutes)],
  fields: (type) => [
    { ...idField(type), label: "Name" },
    { name: "stability_minutes", label: "Keeps for, min", kind: "number", required: true },
  ],
};
