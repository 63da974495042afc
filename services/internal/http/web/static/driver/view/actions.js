// The buttons under the driver's thumb.

import { h } from "../../shared/dom.js";
import { heldFor } from "../outbox.js";
import { toCollect } from "../progress.js";
import { nameOf } from "../words.js";
import { button, icon, tap } from "./parts.js";

/** @import { Progress, StopNow } from "../progress.js" */
/** @import { Scene } from "./next.js" */

/**
 * @param {StopNow} stop
 * @param {Scene} scene
 */
export function ticked(stop, scene) {
  const requests = toCollect(stop);
  return requests.length > 1 ? requests.filter((request) => !scene.unticked.has(request.id)) : requests;
}

/**
 * The tap that ends a trip at one of several labs.
 * @param {import("../types.js").Lab} lab
 * @param {import("../types.js").Request[]} aboard
 */
export function deliveryTo(lab, aboard) {
  return {
    ...tap("delivered", aboard, `${aboard.length > 0 ? "Delivered to" : "Back at"} ${nameOf(lab.site)}`),
    lab: lab.id,
  };
}

/**
 * @param {Progress} progress
 * @param {Scene} scene
 */
export function actions({ step, stop, aboard, lab, labId }, scene) {
  /**
   * @param {ReturnType<typeof tap>} detail
   * @param {import("./parts.js").Shape} shape
   * @param {string} text
   * @param {boolean} [disabled]
   */
  const main = (detail, shape, text, disabled) =>
    button("report", detail, { id: "go", class: `primary ${detail.type}`, disabled }, icon(shape), text);

  if (step === "broken_down") {
    return main(tap("resumed", [], "Back on the road"), "arrow", "Back on the road");
  }
  if (step === "deliver") {
    const text = aboard.length > 0 ? "Delivered" : "Back at the lab";
    return main(labId ? deliveryTo({ id: labId, site: lab }, aboard) : tap("delivered", aboard, text), "lab", text);
  }
  if (!stop) {
    return null;
  }
  const name = nameOf(stop.site);
  if (step === "depart") {
    return main(tap("departed", toCollect(stop), `Departed for ${name}`), "arrow", "Departed");
  }
  const requests = ticked(stop, scene);
  const some = requests.length < toCollect(stop).length ? ` (${requests.length})` : "";
  const disabled = requests.length === 0;
  return [
    button("report", tap("not_ready", requests, `Not ready at ${name}`), { id: "not-ready", disabled }, "Not ready"),
    main(tap("picked_up", requests, `Picked up at ${name}`), "check", `Picked up${some}`, disabled),
  ];
}

/** @param {import("../outbox.js").Tap} held */
export function undoBar(held) {
  const timer = h("i");
  timer.animate({ scale: ["1 1", "0 1"] }, { duration: heldFor(held), fill: "forwards" });
  // The key gives each tap a new bar, so that its timer starts again.
  return h(
    "div",
    { class: "undo", "data-key": held.event.id },
    h("span", { class: "grow" }, held.label),
    button("drop", held.event.id, { id: "undo-tap" }, "Undo"),
    timer,
  );
}
