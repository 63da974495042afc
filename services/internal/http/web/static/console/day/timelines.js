// A lane for each driver, with their trips and stops.

/** @import { Child } from "../../shared/dom.js" */
/** @import { Driver, Trip } from "../types.js" */
/** @import { Axis } from "./axis.js" */
import { h } from "../../shared/dom.js";
import { hm } from "../clock.js";
import { state } from "../state.js";
import { button, emptyNote, tag } from "../ui/parts.js";
import { clickable } from "../ui/patch.js";
import { count, labName, severalLabs, siteName } from "../words.js";
import { hourLabels, rules } from "./axis.js";
import { openDriver } from "./driver.js";
import { breakOf, colourOf, driverMark, seenMark, tripsOf } from "./marks.js";

/** @type {(axis: Axis) => Child[]} */
export function timelines(axis) {
  const { drivers, requests } = state.day;
  if (!drivers.length) return [emptyNote("No drivers", "Add them under Network, or add one for this day alone.")];
  const stat = new Set(requests.filter((c) => c.request.priority === "stat").map((c) => c.request.id));
  const working = (/** @type {Driver} */ d) => Number(!d.off || tripsOf(d.id).length > 0);
  return [
    hourLabels(axis),
    h("div", { class: "lanes" }, h("div", { class: "chart" }, rules(axis),
      h("ul", null, drivers.toSorted((a, b) => working(b) - working(a)).map((driver) => lane(axis, driver, stat))))),
    h("p", { class: "key c9" }, [["done", "Done"], ["under_way", "Under way"], ["", "Planned"]].map(([look, text]) =>
      h("span", null, h("i", { class: `trip ${look}` }), text)),
    [["", "Stop"], ["stat", "STAT"], ["late", "Late"]].map(([look, text]) => h("span", null, h("i", { class: `stop ${look}` }), text)),
    drivers.some((d) => breakOf(d.id)) && h("span", null, h("i", { class: "rest" }), "Break"),
    drivers.some((d) => tripsOf(d.id).at(-1)?.then) && h("span", null, h("i", { class: "homeward" }), "Drive home")),
  ];
}

/** @type {(axis: Axis, driver: Driver, stat: Set<string>) => HTMLElement} */
function lane(axis, driver, stat) {
  const trips = tripsOf(driver.id);
  const open = () => openDriver(driver.id);
  const [rest, then] = [breakOf(driver.id), trips.at(-1)?.then];
  const restWords = rest && `Break ${hm(rest.start_min)}–${hm(rest.end_min)}${rest.site ? ` at ${siteName(rest.site)}` : ", as reported"}`;
  const work = trips.length ? `${count(trips.length, "trip")}, ${hm(trips[0].depart_min)} to ${hm((then ?? trips.at(-1))?.arrive_min)}` : "No trips";
  const summary = rest ? `${work}. ${restWords}` : work;
  /** @type {(look: string, from: number, until: number, title?: string) => HTMLElement} */
  const bar = (look, from, until, title) => h("i", { class: look, title, style: { left: `${axis.share(from)}%`, right: `${100 - axis.share(until)}%` } });
  /** @type {(trip: Trip) => HTMLElement[]} */
  const drawn = (trip) => [
    bar(`trip ${trip.state ?? ""}`, trip.depart_min, trip.arrive_min,
      `${hm(trip.depart_min)}–${hm(trip.arrive_min)}: ${trip.stops.map((stop) => siteName(stop.site)).join(", ")}${severalLabs() ? `; to ${labName(trip.lab)}` : ""}`),
    ...trip.stops.map((stop) => h("i", {
      class: `stop ${stop.late ? "late" : stop.requests.some((id) => stat.has(id)) ? "stat" : ""}`,
      title: `${hm(stop.arrive_min)} ${siteName(stop.site)}`, style: { left: `${axis.share(stop.arrive_min)}%` },
    })),
  ];
  return h("li", { class: `lane ${colourOf(driver.id)}`, "data-key": driver.id, "data-driver": driver.id },
    h("div", { class: "who" }, button(driverMark(driver.id), open, { class: "link" }),
      state.day.brokenDown.includes(driver.id) ? tag("Broken down", "bad") : driver.off ? tag("Off") : seenMark(driver.id)),
    clickable(h("div", { class: "track", role: "img", "aria-label": summary },
      trips.filter((trip) => trip.arrive_min > axis.from && trip.depart_min < axis.to).map(drawn),
      rest && bar("rest", rest.start_min, rest.end_min, restWords),
      then && bar("homeward", then.depart_min, then.arrive_min, `${hm(then.depart_min)}–${hm(then.arrive_min)}: to ${siteName(then.site)}`)), open));
}
