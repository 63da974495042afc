// A form that checks its fields, saves once, and puts the server's faults beside them.

/** @import { Child } from "../../shared/dom.js" */
/** @import { Item } from "../types.js" */
/** @import { Control, Field } from "./field.js" */
import { ApiError } from "../../shared/api.js";
import { fill, h } from "../../shared/dom.js";
import { explain, sentence } from "../words.js";
import { makeControl } from "./field.js";
import { button } from "./parts.js";

/**
 * @typedef {object} FormOptions
 * @property {(Field | false)[]} fields
 * @property {Item} [initial]
 * @property {string} [more] names the fold that holds the rare fields
 * @property {string} submit the button's label
 * @property {(values: Item) => Promise<unknown>} save
 * @property {boolean} [dangerous]
 * @property {Child} [below] shown between the fields and the buttons
 * @property {Child} [aside] shown opposite the buttons
 * @property {() => void} [cancel]
 */

/** @type {(place: string, message: string) => ApiError} A fault of the field with that name. */
export const fieldFault = (place, message) => new ApiError(400, message, { errors: [{ place, message }] });

/** @type {(controls: Control[]) => HTMLElement} */
const grid = (controls) =>
  h(
    "div",
    { class: "fields" },
    controls.map((control) => control.element),
  );

/**
 * @param {FormOptions} options
 * @returns {{element: HTMLFormElement, validValues: () => Item | undefined}} validValues returns the values if all are
 *   valid, and shows no errors
 */
export function makeForm({ fields, initial = {}, more = "More", submit, save, dangerous, below, aside, cancel }) {
  /** @type {Map<string, Control>} */
  const controls = new Map();
  /** @type {Control[]} */
  const rare = [];
  for (const field of fields) {
    if (!field) {
      continue;
    }
    const control = makeControl(field, initial[field.name] ?? undefined);
    controls.set(field.name, control);
    if (field.rare) {
      rare.push(control);
    }
  }
  const usual = [...controls.values()].filter((control) => !rare.includes(control));
  const problem = h("div", { role: "alert" });
  const saveButton = h("button", { class: dangerous ? "danger" : "primary" }, submit);

  function read() {
    /** @type {Item} */
    const values = {};
    const errors = [];
    for (const [name, control] of controls) {
      try {
        values[name] = control.read();
      } catch (error) {
        errors.push({ place: name, message: explain(error) });
      }
    }
    return { values, errors };
  }

  /** @param {unknown} error */
  function showErrors(error) {
    const faults = error instanceof ApiError && error.status === 400 ? error.errors : [];
    // A place is such as sites[3].lat, or drivers[0].available[1].
    const owners = faults.map(({ place }) => controls.get(/(\w+)(\[\d+\])?$/.exec(place)?.[1] ?? ""));
    faults.forEach(({ message }, i) => owners[i]?.showError(sentence(message)));
    owners.find(Boolean)?.focus();
    const unplaced = faults.length
      ? faults.filter((_, i) => !owners[i]).map(({ message }) => sentence(message))
      : [explain(error)];
    fill(
      problem,
      unplaced.map((text) => h("p", { class: "note bad" }, text)),
    );
  }

  /** @param {SubmitEvent} event */
  async function onsubmit(event) {
    event.preventDefault();
    if (saveButton.ariaDisabled === "true") {
      return;
    }
    saveButton.ariaDisabled = "true";
    fill(problem);
    for (const control of controls.values()) {
      control.showError("");
    }
    try {
      const { values, errors } = read();
      if (errors.length) {
        throw new ApiError(400, "", { errors });
      }
      await save(values);
    } catch (error) {
      showErrors(error);
    }
    saveButton.ariaDisabled = null;
  }

  return {
    element: h(
      "form",
      { novalidate: true, onsubmit },
      usual.length > 0 && grid(usual),
      rare.length > 0 &&
        h(
          "details",
          { class: "fold more", open: rare.some((control) => control.inUse) },
          h("summary", null, more),
          grid(rare),
        ),
      below,
      problem,
      h(
        "div",
        { class: "actions" },
        h("span", null, aside),
        cancel && button(dangerous ? "Go back" : "Cancel", cancel),
        saveButton,
      ),
    ),
    validValues() {
      const { values, errors } = read();
      return errors.length ? undefined : values;
    },
  };
}
