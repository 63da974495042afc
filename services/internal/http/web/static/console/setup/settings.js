// The time zone, the travel and the schedule of a network, and a new network that has nothing else.

/** @import { Child } from "../../shared/dom.js" */
/** @import { Item, Network } from "../types.js" */
/** @import { Field } from "../ui/field.js" */
import { ApiError } from "../../shared/api.js";
import { go } from "../address.js";
import { typedTime } from "../clock.js";
import { api } from "../session.js";
import { networkPath, state } from "../state.js";
import { formDialog } from "../ui/dialog.js";
import { fieldFault } from "../ui/form.js";
import { button, cardHead, facts } from "../ui/parts.js";
import { editNetwork, mergeFields } from "./merge.js";
import { pointFields } from "./sites.js";

export const localZone = new Intl.DateTimeFormat().resolvedOptions().timeZone;

/** @returns {[string, string][]} */
export const zones = () =>
  [...new Set(["UTC", localZone, ...Intl.supportedValuesOf("timeZone")])]
    .sort()
    .map((zone) => [zone, zone.replaceAll("_", " ")]);

/** @returns {Field} */
const zoneField = () => ({
  name: "timezone",
  label: "Time zone",
  kind: "select",
  options: zones(),
  required: true,
  wide: true,
});

/** @type {(network: Network) => Item} */
const settingsOf = ({ timezone = "UTC", driving_price, waiting_price, travel, schedule }) => ({
  timezone,
  driving_price,
  waiting_price,
  speed_kmh: travel?.speed_kmh,
  cutoff: schedule?.cutoff,
  holidays: schedule?.holidays,
});

/** @type {(price: number) => string} */
const priceWords = (price) => (price ? String(price) : "Nothing");

/** @returns {Child[]} */
export function settings() {
  const now = settingsOf(state.network);
  return [
    cardHead("Settings", button("Edit…", editSettings, { class: "primary" })),
    facts([
      ["Time zone", now.timezone],
      ["A minute of waiting costs", priceWords(now.waiting_price ?? 1)],
      ["A minute of driving costs", priceWords(now.driving_price ?? 0)],
      [
        "Travel times",
        state.network.travel?.minutes
          ? "From the network’s own table"
          : `By road where the server has a road service, and else estimated at ${now.speed_kmh ?? 30} km/h`,
      ],
      ["Tomorrow is planned", state.network.schedule ? `At ${typedTime(now.cutoff) || "18:00"}` : "When you ask"],
      ["Holidays", now.holidays?.join(", ") ?? "None"],
    ]),
  ];
}

function editSettings() {
  const was = settingsOf(state.network);
  formDialog("Edit settings", {
    fields: [
      zoneField(),
      !state.network.travel?.minutes && { name: "speed_kmh", label: "Speed, km/h", kind: "number", placeholder: "30" },
      {
        name: "driving_price",
        label: "Driving price",
        kind: "number",
        placeholder: "0",
        hint: "What a minute of driving costs.",
      },
      {
        name: "waiting_price",
        label: "Waiting price",
        kind: "number",
        placeholder: "1",
        hint: "What a minute of a routine request’s waiting costs. At 0, only deadlines hurry a request.",
      },
      { name: "cutoff", label: "Plan at", kind: "time", hint: "The evening before." },
      {
        name: "holidays",
        label: "Holidays",
        kind: "dates",
        wide: true,
        placeholder: "YYYY-MM-DD, YYYY-MM-DD",
        hint: "Standing orders rest on these dates.",
      },
    ],
    initial: was,
    submit: "Save",
    async save(values) {
      await editNetwork((network) => {
        const merged = mergeFields(settingsOf(network), was, values);
        const { timezone, driving_price, waiting_price, speed_kmh, cutoff, holidays } = merged;
        Object.assign(network, { timezone, driving_price, waiting_price });
        if (network.travel || speed_kmh !== undefined) {
          network.travel = { ...network.travel, speed_kmh };
        }
        if (network.schedule || cutoff || holidays) {
          network.schedule = { ...network.schedule, cutoff, holidays };
        }
      });
      return "The settings are saved.";
    },
  });
}

/** @param {string} suggested the new network's id */
export function startByHand(suggested) {
  formDialog("Start with the lab", {
    intro: "You can then add sites and drivers one at a time.",
    fields: [
      {
        name: "network",
        label: "Name of the network",
        required: true,
        wide: true,
        fixed: Boolean(state.holder?.network),
      },
      { name: "name", label: "Name of the lab", required: true, wide: true },
      ...pointFields(true),
      zoneField(),
    ],
    initial: { network: suggested, timezone: localZone },
    submit: "Create network",
    async save({ network, timezone, ...site }) {
      const body = { timezone, sites: [{ id: "LAB", ...site }], labs: [{ id: "main", site: "LAB" }], drivers: [] };
      await api("PUT", `${networkPath(network)}?if_revision=0`, { body }).catch((error) => {
        throw error instanceof ApiError && error.status === 412
          ? fieldFault("network", "there is a network of this name already")
          : error;
      });
      go({ network, view: "sites" });
    },
  });
}
