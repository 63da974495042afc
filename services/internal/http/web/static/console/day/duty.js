// Changes who works on this one day.

/** @import { Driver, Item } from "../types.js" */
/** @import { Field } from "../ui/field.js" */
import { path } from "../../shared/api.js";
import { count } from "../../shared/numbers.js";
import { api } from "../session.js";
import { dayPath, state } from "../state.js";
import { confirmThen, formDialog } from "../ui/dialog.js";
import { hoursOf } from "../ui/field.js";
import { fieldFault } from "../ui/form.js";
import { toast } from "../ui/toast.js";
import { driverName } from "../words.js";

/** @type {(id: string) => string} */
const urlOf = (id) => dayPath() + path`/drivers/${id}`;

/** @type {(driver: Driver) => Item} A duty replaces the one before, so this carries its name and hours over. */
const ownHours = ({ usual, name, available, max_shift_minutes }) =>
  usual ? {} : { name, available, max_shift_minutes };

/** @type {Field[]} */
export const hoursFields = [
  { name: "start", label: "Starts", kind: "time" },
  { name: "end", label: "Ends", kind: "time" },
  { name: "max_shift_minutes", label: "Shift limit", kind: "number", hint: "In minutes." },
];

/** @param {Driver} driver */
export function markOff(driver) {
  const left = state.day.requests.filter(
    (custody) => custody.driver === driver.id && custody.status === "planned",
  ).length;
  confirmThen(
    `Mark ${driverName(driver.id)} off?`,
    "They take no more work on this day, and bring in what is aboard. " +
      `${count(left, "request")} will go to other drivers, as far as there is room.`,
    "Mark off",
    async () => {
      await api("PUT", urlOf(driver.id), { body: { ...ownHours(driver), off: true } });
      return `${driverName(driver.id)} is off.`;
    },
  );
}

/** @param {Driver} driver */
export async function putOn(driver) {
  await api("PUT", urlOf(driver.id), { body: ownHours(driver) });
  toast(`${driverName(driver.id)} is on duty.`);
}

/** @param {Driver} driver */
export async function backToUsual(driver) {
  await api("DELETE", urlOf(driver.id));
  toast("This day’s change is taken back.");
}

/** @type {(driver: Driver, type: string) => Promise<unknown>} for a driver who has rung in */
const report = (driver, type) =>
  api("POST", `${urlOf(driver.id)}/events`, { body: { id: `console-${type}-${Date.now()}`, type } });

/** @param {Driver} driver */
export function reportBreakdown(driver) {
  confirmThen(
    `Has ${driverName(driver.id)} broken down?`,
    "What is aboard is marked as stranded, and their other requests go to other drivers.",
    "Report breakdown",
    async () => {
      await report(driver, "breakdown");
      return "The breakdown is recorded.";
    },
  );
}

/** @param {Driver} driver */
export function reportBreak(driver) {
  confirmThen(
    `Has ${driverName(driver.id)} begun their break?`,
    "It counts from now, and their tour is planned around it.",
    "Record the break",
    async () => {
      await report(driver, "break");
      return "The break is recorded.";
    },
  );
}

/** @param {Driver} driver */
export async function resume(driver) {
  await report(driver, "resumed");
  toast(`${driverName(driver.id)} is back on the road.`);
}

/** @param {Driver} [driver] is absent for one who is to be added */
export function editHours(driver) {
  formDialog(driver ? `Hours of ${driverName(driver.id)}` : "Add a driver for this day", {
    intro: "This holds for this day alone. Usual drivers and hours are under Network.",
    fields: [!driver && { name: "name", label: "Name", required: true, wide: true }, ...hoursFields],
    initial: {
      start: driver?.available?.[0],
      end: driver?.available?.[1],
      max_shift_minutes: driver?.max_shift_minutes,
    },
    submit: driver ? "Save" : "Add driver",
    async save({ name, start, end, max_shift_minutes }) {
      if (!driver && state.day.drivers.some((other) => other.id === name || other.name === name)) {
        throw fieldFault("name", "this day has such a driver already");
      }
      await api("PUT", urlOf(driver?.id ?? name), {
        body: { name: name ?? driver?.name, available: hoursOf(start, end), max_shift_minutes },
      });
      return driver ? "The hours are changed." : `${name} is on duty.`;
    },
  });
}
