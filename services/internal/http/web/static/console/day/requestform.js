// Adds or amends a request, showing what it would do to the plan before anything is stored.

/** @import { Item, Network, Pickup } from "../types.js" */
/** @import { Field } from "../ui/field.js" */
import { path } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { randomHex } from "../../shared/random.js";
import { wallMinutes, timeDigits, hasBegun, now } from "../clock.js";
import { api, find } from "../session.js";
import { mergeFields } from "../setup/merge.js";
import { dayPath, state } from "../state.js";
import { formDialog } from "../ui/dialog.js";
import { fieldFault } from "../ui/form.js";
import { choicesOf, labChoices, priorities, severalLabs } from "../words.js";
import { custodyOf } from "./marks.js";
import { previewer } from "./whatif.js";

/**
 * Returns the fields that a request and a standing order share.
 * @param {Network} network
 * @param {Network["drivers"]} [drivers] those whom it may name
 * @returns {(Field | false)[]}
 */
export function pickupFields(network, drivers) {
  const types = choicesOf(network.specimen_types ?? []);
  return [
    {
      name: "site",
      label: "Site",
      kind: "select",
      required: true,
      wide: true,
      options: [["", "Choose a site"], ...choicesOf(network.sites)],
    },
    { name: "priority", label: "Priority", kind: "radio", wide: true, options: Object.entries(priorities) },
    { name: "ready", label: "Ready at", kind: "time", required: true },
    { name: "due", label: "Pick up by", kind: "time" },
    { name: "deliver_by", label: "At the lab by", kind: "time" },
    types.length > 0 && {
      name: "specimen",
      label: "Specimen",
      kind: "select",
      options: [["", "Not stated"], ...types],
    },
    types.length > 0 && { name: "collected_at", label: "Taken at", kind: "time" },
    drivers !== undefined && {
      name: "driver",
      label: "Driver",
      kind: "select",
      options: [["", "Whoever is best"], ...choicesOf(drivers)],
    },
  ];
}

export const cargoTitle = "Windows, vehicle and lab";

/**
 * Returns the rare fields that they share, as far as the network gives those a meaning.
 * @param {Item} pickup
 * @returns {(Field | false)[]}
 */
export function cargoFields(pickup) {
  const { drivers, sites } = state.network;
  const needs = [...new Set([...drivers.flatMap((driver) => driver.abilities ?? []), ...(pickup.needs ?? [])])].sort();
  /** @type {(Field | false)[]} */
  const fields = [
    {
      name: "windows",
      label: "Pick up only within",
      kind: "spans",
      wide: true,
      placeholder: "09:00-10:00, 14:00-15:00",
    },
    severalLabs() && {
      name: "labs",
      label: "Labs that take it",
      kind: "checks",
      wide: true,
      options: labChoices(),
      hint: "Any, if none is ticked.",
    },
    needs.length > 0 && {
      name: "needs",
      label: "Needs",
      kind: "checks",
      wide: true,
      options: needs.map((need) => [need, need]),
    },
    { name: "size", label: "Size", kind: "number", placeholder: "1" },
    (pickup.no_lockbox || sites.some((site) => site.lockbox)) && {
      name: "no_lockbox",
      label: "Lockbox",
      kind: "flag",
      options: [["yes", "Never from one"]],
    },
  ];
  return fields.map((field) => field && { ...field, rare: true });
}

/** @param {Pickup} [old] the request to amend */
export function editRequest(old) {
  const preview = h("div", { id: "what-if", class: "preview", role: "status" });
  // Made once, so that sending again after a lost answer cannot add a second request.
  const madeId = `late-${randomHex(3)}`;
  const initial = {
    priority: "routine",
    ...(old ?? { id: madeId, ready: hasBegun() ? timeDigits(wallMinutes(now())) : undefined }),
  };
  /** @type {Set<string>} */
  const sent = new Set();

  /** @type {(values: Item) => Promise<Item>} */
  async function checked(values) {
    const stored = await find(dayPath() + path`/requests/${values.id}`);
    if (old && stored.status === "cancelled") {
      throw new Error("someone has cancelled this request meanwhile");
    }
    if (old) {
      return mergeFields(stored.request, initial, { ...initial, ...values });
    }
    if (stored && !sent.has(values.id)) {
      throw fieldFault("id", "the day has a request with this id already");
    }
    return values;
  }

  const form = formDialog(old ? `Amend request ${old.id}` : "Add a request", {
    fields: [
      ...pickupFields(state.network, old ? undefined : state.day.drivers.filter((driver) => !driver.off)),
      {
        name: "id",
        label: "Id",
        required: true,
        fixed: Boolean(old),
        hint: old ? undefined : "Never a patient’s name.",
      },
      ...cargoFields(old ?? {}),
    ],
    more: cargoTitle,
    initial,
    below: preview,
    submit: old ? "Save" : "Add request",
    async save(values) {
      const request = values.id === madeId ? values : await checked(values);
      sent.add(values.id);
      await api("POST", `${dayPath()}/requests`, { body: { requests: [request] } });
      return `Request ${request.id} is ${old ? "amended" : "added"}.`;
    },
  });
  const show = previewer(preview, form.signal);
  const changed = () => {
    const values = form.validValues();
    show(values && (old || !custodyOf(values.id)) ? { ...old, ...values } : undefined);
  };
  form.element.addEventListener("input", changed);
  changed();
}
