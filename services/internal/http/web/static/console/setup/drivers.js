// The list of drivers. Each item carries its driver's lines of the roster.

/** @import { Driver, Item } from "../types.js" */
/** @import { Field } from "../ui/field.js" */
/** @import { List } from "./list.js" */
import { h } from "../../shared/dom.js";
import { count } from "../../shared/numbers.js";
import { hoursFields } from "../day/duty.js";
import { hoursOf } from "../ui/field.js";
import { fieldFault } from "../ui/form.js";
import { name } from "../ui/parts.js";
import { duration, hoursWords } from "../words.js";
import { daysWords, everyDay, idField, weekdays } from "./list.js";
import { same } from "./merge.js";
import { vehicleFacts, vehicleFields, vehicleFromForm, vehicleToForm } from "./vehicle.js";

/** @type {(driver: Item) => Item[]} */
const linesOf = (driver) => driver.roster ?? [{}];

/** @type {(driver: Item) => string[]} */
const daysOff = (driver) => linesOf(driver).flatMap((line) => line.days_off ?? []);

/**
 * The form shows each line with the days that no earlier one holds, and a spare line.
 * @type {(driver: Item) => Item[]}
 */
function formLines(driver) {
  /** @type {Item[]} */
  const lines = [...linesOf(driver), { weekdays: [] }];
  /** @type {(day: string) => number} */
  const firstLineOn = (day) => lines.findIndex((line) => (line.weekdays ?? everyDay).includes(day));
  return lines.map((line, i) => ({ ...line, weekdays: everyDay.filter((day) => firstLineOn(day) === i) }));
}

/** @type {(driver: Item, i: number) => boolean} A lone line with the usual hours needs none of its own. */
const hasHours = (driver, i) => i > 0 || linesOf(driver).length > 1 || Boolean(linesOf(driver)[0].available);

/** @type {(driver: Item) => Item} */
function toForm(driver) {
  /** @type {Item} */
  const values = {
    ...driver,
    ...vehicleToForm(driver),
    start: driver.available?.[0],
    end: driver.available?.[1],
    days_off: daysOff(driver),
  };
  for (const [i, line] of formLines(driver).entries()) {
    values[`days${i}`] = line.weekdays;
    values[`start${i}`] = line.available?.[0];
    values[`end${i}`] = line.available?.[1];
  }
  return values;
}

/** @type {(values: Item, was: Item) => Item[] | undefined} */
function rosterOf(values, was) {
  const before = toForm(was);
  const rosterKeys = Object.keys(values).filter((key) => /^(days_off|\w+\d)$/.test(key));
  if (rosterKeys.every((key) => same(values[key] ?? [], before[key] ?? []))) {
    return was.roster;
  }
  // A later line takes its days from the earlier ones.
  /** @type {Item[]} */
  const lines = formLines(was)
    .map((line, i, all) => ({
      ...line,
      days_off: undefined,
      available: hoursOf(values[`start${i}`], values[`end${i}`]),
      weekdays: (values[`days${i}`] ?? []).filter(
        (/** @type {string} */ day) => !all.some((_, later) => later > i && values[`days${later}`]?.includes(day)),
      ),
    }))
    .filter((line) => line.weekdays.length);
  if (!lines.length) {
    throw fieldFault("days0", "choose at least one day");
  }
  lines[0].days_off = values.days_off;
  const worksEveryDay = lines.length === 1 && lines[0].weekdays.length === 7 && !values.days_off;
  return worksEveryDay && !lines[0].available ? undefined : lines;
}

/** @type {List} */
export const drivers = {
  title: "Drivers",
  one: "driver",
  table: "drivers",
  about: "Who usually works, and when. To change one day alone, open the driver on that day.",
  read: (network) =>
    network.drivers.map((driver) => {
      const roster = network.schedule?.roster?.filter((/** @type {Item} */ line) => line.driver === driver.id);
      return { ...driver, roster: roster?.length ? roster : undefined };
    }),
  write(network, items) {
    const order = network.schedule?.standing_orders?.find(
      (/** @type {Item} */ other) => other.driver && !items.some(({ id }) => id === other.driver),
    );
    if (order) {
      throw new Error(`the standing order “${order.id}” names this driver. Change that first`);
    }
    const roster = items.flatMap((item) =>
      (item.roster ?? []).map((/** @type {Item} */ line) => ({ ...line, driver: item.id })),
    );
    network.drivers = items.map((item) => /** @type {Driver} */ (/** @type {Item} */ ({ ...item, roster: undefined })));
    if (roster.length || network.schedule) {
      network.schedule = { ...network.schedule, roster };
    }
  },
  label: (driver) => driver.name || driver.id,
  headings: ["Driver", "Id", "Works", "Longest shift", "Days off", "Vehicle and break"],
  cells: (driver) => [
    name(driver.id),
    linesOf(driver).map((line) =>
      h("div", null, `${daysWords(line.weekdays)}, ${hoursWords(line.available ?? driver.available).toLowerCase()}`),
    ),
    driver.max_shift_minutes == null ? "No limit" : duration(driver.max_shift_minutes),
    daysOff(driver).length > 3 ? count(daysOff(driver).length, "day") : daysOff(driver).join(", "),
    vehicleFacts(driver).map(([term, value]) => h("div", null, h("span", { class: "quiet" }, term), " ", name(value))),
  ],
  fields: (driver) => [
    { name: "name", label: "Name", required: !driver.id, wide: true },
    ...hoursFields,
    ...formLines(driver).flatMap(
      (_, i) =>
        /** @type {(Field | false)[]} */ ([
          {
            name: `days${i}`,
            label: i ? "Works other hours on" : "Works on",
            kind: "checks",
            options: weekdays,
            wide: true,
          },
          hasHours(driver, i) && { name: `start${i}`, label: "Then starts", kind: "time" },
          hasHours(driver, i) && { name: `end${i}`, label: "Then ends", kind: "time" },
        ]),
    ),
    {
      name: "days_off",
      label: "Days off",
      kind: "dates",
      wide: true,
      placeholder: "YYYY-MM-DD, YYYY-MM-DD",
      hint: "Once anyone has set days or days off, each day is planned by itself the evening before.",
    },
    idField(driver, "The name, if left empty."),
    ...vehicleFields(),
  ],
  more: "Start and end, vehicle, break and cost",
  toForm,
  fromForm: (values, was) => ({
    id: values.id,
    name: values.name,
    available: hoursOf(values.start, values.end),
    max_shift_minutes: values.max_shift_minutes,
    roster: rosterOf(values, was),
    ...vehicleFromForm(values),
  }),
};
