// The list of sites.

/** @import { Site } from "../types.js" */
/** @import { Field } from "../ui/field.js" */
/** @import { List } from "./list.js" */
import { state } from "../state.js";
import { name, tag } from "../ui/parts.js";
import { duration, spansWords } from "../words.js";
import { idField } from "./list.js";

/** @type {(required: boolean) => Field[]} */
export const pointFields = (required) => [
  { name: "lat", label: "Latitude", kind: "number", required, placeholder: "53.478" },
  { name: "lon", label: "Longitude", kind: "number", required, placeholder: "-2.236" },
];

/** @type {List} */
export const sites = {
  title: "Sites",
  one: "site",
  table: "sites",
  about: "The labs, and every place that drivers collect from.",
  read: (network) => network.sites,
  write(network, items) {
    const kept = new Set(items.map((site) => site.id));
    if (network.labs.some((lab) => !kept.has(lab.site))) {
      throw new Error("this is a lab’s site. Move the lab under Labs first");
    }
    const driver = network.drivers.find(({ start, end }) => [start, end].some((site) => site && !kept.has(site)));
    if (driver) {
      throw new Error(`${driver.name || driver.id} starts or ends at this site. Change that first`);
    }
    const order = network.schedule?.standing_orders?.find(
      (/** @type {{site: string}} */ other) => !kept.has(other.site),
    );
    if (order) {
      throw new Error(`the standing order “${order.id}” collects from this site. Remove that first`);
    }
    const { travel } = network;
    if (travel?.minutes) {
      const places = new Map(network.sites.map((site, i) => [site.id, i]));

      if (items.some((site) => !places.has(site.id))) {
        throw new Error(
          "this network has its own table of travel times, which lacks the new site. " +
            "Whoever supplies that table must add the site with it",
        );
      }
      const rows = items.flatMap((site) => places.get(site.id) ?? []);
      travel.minutes = rows.map((from) => rows.map((to) => travel.minutes[from][to]));
    }
    network.sites = /** @type {Site[]} */ (items);
  },
  label: (site) => site.name || site.id,
  headings: ["Site", "Id", "Address", "Position", "Time at site", "Open", "Notes for drivers"],
  cells: (site) => [
    [name(site.id), " ", state.network.labs.some((lab) => lab.site === site.id) && tag("Lab", "accent")],
    name(site.address ?? ""),
    site.lat == null ? "–" : `${site.lat.toFixed(4)}, ${site.lon.toFixed(4)}`,
    duration(site.service_minutes ?? 0),
    [spansWords(site.hours) || "Always", " ", site.lockbox === true && tag("Lockbox")],
    name(site.notes ?? ""),
  ],
  fields: (site) => [
    { name: "name", label: "Name", required: !site.id, wide: true },
    ...pointFields(!state.network.travel?.minutes),
    { name: "service_minutes", label: "Time at site", kind: "number", hint: "In minutes." },
    { name: "address", label: "Address", wide: true },
    { name: "notes", label: "Notes for drivers", wide: true },
    idField(site, "The name, if left empty."),
    {
      name: "hours",
      label: "Open for pickups",
      kind: "spans",
      rare: true,
      wide: true,
      placeholder: "08:00-12:30, 13:30-17:00",
      hint: "Always, if left empty.",
    },
    {
      name: "lockbox",
      label: "Lockbox",
      kind: "flag",
      rare: true,
      wide: true,
      options: [["yes", "Pickups are possible while it is closed"]],
    },
  ],
  more: "Opening hours and lockbox",
};
