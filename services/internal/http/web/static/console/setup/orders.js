// The list of standing orders.

/** @import { List } from "./list.js" */
import { typedTime } from "../clock.js";
import { priorityTag } from "../day/marks.js";
import { cargoFields, cargoTitle, pickupFields } from "../day/requestform.js";
import { state } from "../state.js";
import { name } from "../ui/parts.js";
import { driverName, hoursWords, siteName, spansWords } from "../words.js";
import { daysWords, everyDay, idField, weekdays } from "./list.js";

/** @type {List} */
export const orders = {
  title: "Standing orders",
  one: "standing order",
  table: "standing-orders",
  about: "Pickups that recur. They enter a day when it is first planned, and edits reach only the days after today.",
  read: (network) => network.schedule?.standing_orders ?? [],
  write(network, items) {
    network.schedule = { ...network.schedule, standing_orders: items };
  },
  label: (order) => `${siteName(order.site)}, ${typedTime(order.ready)}`,
  headings: ["Standing order", "Id", "Days", "Window", "Driver", "Runs"],
  cells: (order) => [
    [name(order.id), " ", priorityTag(order.priority)],
    daysWords(order.weekdays) + (order.on_holidays ? ", holidays too" : ""),
    spansWords(order.windows) || hoursWords([order.ready, order.due]),
    name(driverName(order.driver) || "Any"),
    [order.first_date && `from ${order.first_date}`, order.last_date && `until ${order.last_date}`]
      .filter(Boolean)
      .join(" ") || "Always",
  ],
  fields: (order) => [
    ...pickupFields(state.network, state.network.drivers),
    { name: "weekdays", label: "Days", kind: "checks", options: weekdays, required: true, wide: true },
    { name: "first_date", label: "First date", kind: "date" },
    { name: "last_date", label: "Last date", kind: "date" },
    { name: "on_holidays", label: "Holidays", kind: "checks", options: [["yes", "Runs then too"]] },
    idField(order, "Made for you, if left empty."),
    ...cargoFields(order),
  ],
  more: cargoTitle,
  toForm: (order) => ({
    priority: "routine",
    weekdays: everyDay,
    ...order,
    on_holidays: order.on_holidays ? ["yes"] : undefined,
  }),
  fromForm: (values, was) => ({
    ...values,
    id: values.id ?? `${values.site}-${values.ready.replace(":", "")}`,
    priority: values.priority === "routine" && !was.priority ? undefined : values.priority,
    weekdays: values.weekdays === everyDay ? undefined : values.weekdays,
    on_holidays: values.on_holidays && true,
  }),
};
