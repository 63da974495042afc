// What a driver has beside their hours: a home, a vehicle, a break and a cost.

/** @import { Driver, Item } from "../types.js" */
/** @import { Field } from "../ui/field.js" */
import { state } from "../state.js";
import { fieldFault } from "../ui/form.js";
import { choicesOf, duration, hoursWords, labChoices, labName, severalLabs, siteName } from "../words.js";

/** @returns {(Field | false)[]} */
export function vehicleFields() {
  /** @type {[string, string][]} */
  const places = [["", "The home lab"], ...choicesOf(state.network.sites)];
  /** @type {(Field | false)[]} */
  const fields = [
    severalLabs() && {
      name: "lab",
      label: "Home lab",
      kind: "select",
      options: [["", "The first lab"], ...labChoices()],
    },
    { name: "start_site", label: "Starts from", kind: "select", options: places },
    { name: "end_site", label: "Ends at", kind: "select", options: places },
    { name: "abilities", label: "Abilities", kind: "names", placeholder: "frozen, bulky" },
    { name: "capacity", label: "Capacity", kind: "number", hint: "Of one trip." },
    { name: "fixed_cost_minutes", label: "Fixed cost", kind: "number", hint: "In minutes of waiting." },
    // The server's faults end in these two names.
    { name: "minutes", label: "Break", kind: "number", hint: "In minutes." },
    { name: "window", label: "Break within", kind: "spans", placeholder: "12:00-14:00" },
  ];
  return fields.map((field) => field && { ...field, rare: true });
}

/** @type {(driver: Item) => Item} */
export const vehicleToForm = (driver) => ({
  start_site: driver.start,
  end_site: driver.end,
  minutes: driver.break?.minutes,
  window: driver.break && [driver.break.window],
});

/** @type {(values: Item) => Item} A key that the form does not show is left out, and so is kept as it is stored. */
export function vehicleFromForm(values) {
  const { start_site: start, end_site: end, abilities, capacity, fixed_cost_minutes, minutes, window } = values;
  if (window && !minutes) {
    throw fieldFault("minutes", "say how long the break is");
  }
  if (minutes && window?.length !== 1) {
    throw fieldFault("window", "give one span of time that holds the whole break");
  }
  return {
    ...("lab" in values && { lab: values.lab }),
    start,
    end,
    abilities,
    capacity,
    fixed_cost_minutes,
    break: window && { minutes, window: window[0] },
  };
}

/** @type {(driver: Partial<Driver>) => [string, string][]} only what is set */
export function vehicleFacts(driver) {
  const { lab, start, end, abilities, capacity, break: driverBreak, fixed_cost_minutes: cost } = driver;
  return /** @type {[string, string][]} */ (
    [
      ["Home lab", lab && labName(lab)],
      ["Starts from", start && siteName(start)],
      ["Ends at", end && siteName(end)],
      ["Abilities", abilities?.join(", ")],
      ["Capacity", capacity?.toString()],
      ["Break", driverBreak && `${duration(driverBreak.minutes)} within ${hoursWords(driverBreak.window)}`],
      ["Fixed cost", cost && `${cost} min`],
    ].filter(([, value]) => value)
  );
}
