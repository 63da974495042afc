// One labelled control of a form, and the value that it stands for.

import { h } from "../../shared/dom.js";
import { timeDigits, typedTime } from "../clock.js";
import { spansWords } from "../words.js";
import { select } from "./parts.js";

/**
 * @typedef {object} Field
 * @property {string} name
 * @property {string} label
 * @property {"text" | "password" | "number" | "time" | "date" | "dates" | "names" | "spans"
 *   | "flag" | "select" | "radio" | "checks"} [kind]
 * @property {[string, string][]} [options] values and labels, for the last four kinds; a flag has one
 * @property {boolean} [required]
 * @property {boolean} [wide]
 * @property {boolean} [rare] is folded away while the form has no use for it
 * @property {boolean} [fixed] shown, but not to be changed
 * @property {string} [hint]
 * @property {string} [placeholder]
 */
/**
 * @typedef {object} Control
 * @property {HTMLElement} element
 * @property {boolean} inUse
 * @property {() => any} read
 * @property {(message: string) => void} showError
 * @property {() => void} focus
 */

let controlCount = 0;

/**
 * A control that was not changed reads as its initial value, however that was
 * spelt. An empty one reads as undefined, and one that cannot be read throws.
 * @param {Field} field
 * @param {any} initial
 * @returns {Control}
 */
export function makeControl(field, initial) {
  const { name, kind = "text", options = [] } = field;
  controlCount += 1;
  const id = `field-${controlCount}`;
  const fault = h("small", { class: "bad", id: `${id}-fault` });
  const notes = [field.hint !== undefined && h("small", { id: `${id}-hint` }, field.hint), fault];
  const described = { "aria-describedby": (field.hint ? `${id}-hint ` : "") + fault.id };
  const common = { id, name, required: field.required, disabled: field.fixed, ...described };
  const look = { class: `field${field.wide ? " wide" : ""}` };

  const grouped = kind === "radio" || kind === "checks" || kind === "flag";
  const shown = textOf(kind, initial);
  const boxes = grouped ? tickBoxes(field, initial) : [];
  const input = boxes[0] ?? singleInput(field, shown, common);
  let element;
  if (grouped) {
    const labelled = boxes.map((box, i) => h("label", null, box, options[i][1]));
    element = h(
      "fieldset",
      { ...look, ...described },
      h("legend", null, field.label),
      h("div", { class: "boxes" }, labelled),
      notes,
    );
  } else {
    const optional = !field.required && !field.fixed && h("span", { class: "quiet" }, " optional");
    element = h("div", look, h("label", { for: id }, field.label, optional), input, notes);
  }

  const ticked = () => boxes.filter((box) => box.checked).map((box) => box.value);
  const raw = () => (grouped ? ticked().join() : input.value);
  const untouched = raw();
  return {
    element,
    inUse: shown !== "" && shown !== field.placeholder,
    focus: () => input.focus(),
    showError(message) {
      fault.textContent = message;
      if (message) {
        element.closest("details")?.setAttribute("open", "");
      }
      input.setAttribute("aria-invalid", String(message !== ""));
    },
    read() {
      const text = kind === "select" ? raw() : raw().trim();
      if (text === "" && field.required) {
        throw new Error(grouped || kind === "select" ? "Choose one." : "Fill this in.");
      }
      if (text === "") {
        return undefined;
      }
      if (raw() === untouched && initial !== undefined) {
        return initial;
      }
      if (kind === "checks") {
        return ticked();
      }
      if (kind === "flag") {
        return true;
      }
      return parse(kind, text);
    },
  };
}

/** @type {(kind: Field["kind"], value: any) => string} Writes a value as a person would type it. */
function textOf(kind, value) {
  if (kind === "time") {
    return typedTime(value);
  }
  if (kind === "spans") {
    return spansWords(value);
  }
  if (value === false || value == null) {
    return "";
  }
  return [value].flat().join(", ");
}

/** @type {(field: Field, initial: any) => HTMLInputElement[]} */
function tickBoxes({ name, kind, options = [] }, initial) {
  const type = kind === "radio" ? "radio" : "checkbox";
  return options.map(([value]) => {
    const checked = initial === true || [initial].flat().includes(value);
    return h("input", { type, name, value, checked });
  });
}

/**
 * @param {Field} field
 * @param {string} shown
 * @param {import("../../shared/dom.js").Attributes} attributes
 * @returns {HTMLInputElement | HTMLSelectElement}
 */
function singleInput({ kind, options = [], placeholder }, shown, attributes) {
  if (kind === "select") {
    // A stored value that is not among the options is added, so that saving keeps it.
    const known = !shown || options.some(([value]) => value === shown);
    return select(known ? options : [...options, [shown, shown]], shown, attributes);
  }
  return h("input", {
    ...attributes,
    type: kind === "password" || kind === "date" ? kind : "text",
    value: shown,
    autocomplete: "off",
    placeholder: placeholder ?? (kind === "time" ? "hh:mm" : null),
  });
}

/** @type {(kind: Field["kind"], text: string) => unknown} */
function parse(kind, text) {
  if (kind === "dates") {
    return text.split(/[\s,;]+/).filter(Boolean);
  }
  if (kind === "names") {
    return text.split(/\s*[,;]\s*/).filter(Boolean);
  }
  if (kind === "spans") {
    return text
      .split(/\s*[,;]\s*/)
      .filter(Boolean)
      .map(parseSpan);
  }
  if (kind === "number") {
    const number = Number(text.replace(",", ".").replace("−", "-"));
    if (!Number.isFinite(number)) {
      throw new Error("Write a number.");
    }
    return number;
  }
  return kind === "time" ? parseTime(text) : text;
}

/** @type {(text: string) => string[]} */
function parseSpan(text) {
  const ends = text.split(/\s*(?:[-–—]|\bto\b)\s*/);
  if (ends.length !== 2) {
    throw new Error("Write a start and an end, such as 08:00-12:30.");
  }
  const [from, until] = ends.map(parseTime);
  if (until < from) {
    throw new Error(
      `${from}–${until} ends before it starts. Write 17:00 for 5 pm, or 26:00 for 02:00 on the next date.`,
    );
  }
  return [from, until];
}

/** @type {(text: string) => string} */
function parseTime(text) {
  const [, hours, minutes = "0", half] = /^(\d{1,2}?)(?:[:.h]?([0-5]\d))?\s*(?:([ap])\.?m\.?)?$/i.exec(text) ?? [];
  const latestHour = half ? 12 : 47;
  if (hours === undefined || Number(hours) > latestHour) {
    throw new Error("Write a time such as 09:30.");
  }
  let hour = Number(hours);
  if (half) {
    hour %= 12;
  }
  if (half?.toLowerCase() === "p") {
    hour += 12;
  }
  return timeDigits(hour * 60 + Number(minutes));
}

/**
 * Joins two times into a driver's hours. An end before the start is on the next date.
 * @param {any} start
 * @param {any} end
 * @returns {any[] | undefined}
 */
export function hoursOf(start, end) {
  if (start === undefined && end === undefined) {
    return undefined;
  }
  const until = minutesOf(end);
  if (until < minutesOf(start)) {
    return [start, timeDigits(until + 1440)];
  }
  return [start ?? null, end ?? null];
}

/** @type {(time: any) => number} Returns minutes since midnight, or NaN for no time. */
function minutesOf(time) {
  const [hours, minutes] = typedTime(time).split(":").map(Number);
  return hours * 60 + minutes;
}
