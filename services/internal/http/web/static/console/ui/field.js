// One labelled control of a form, and the value that it stands for.

import { h } from "../../shared/dom.js";
import { digits, typed } from "../clock.js";
import { spansWords } from "../words.js";
import { select } from "./parts.js";

/**
 * @typedef {object} Field
 * @property {string} name
 * @property {string} label
 * @property {"text" | "password" | "number" | "time" | "date" | "dates" | "names" | "spans" | "flag" | "select" | "radio" | "checks"} [kind]
 * @property {[string, string][]} [options] values and labels, for the last four kinds; a flag has one
 * @property {boolean} [required]
 * @property {boolean} [wide]
 * @property {boolean} [rare] is folded away while the form has no use for it
 * @property {boolean} [fixed] shown, but not to be changed
 * @property {string} [hint]
 * @property {string} [placeholder]
 */
/** @typedef {{element: HTMLElement, inUse: boolean, read: () => any, complain: (message: string) => void, focus: () => void}} Control */

let made = 0;

/**
 * A control that was not changed reads as its initial value, however that was
 * spelt. An empty one reads as undefined, and one that cannot be read throws.
 * @param {Field} field
 * @param {any} initial
 * @returns {Control}
 */
export function makeControl(field, initial) {
  const { name, kind = "text", options = [] } = field;
  const id = `field-${++made}`;
  const fault = h("small", { class: "bad", id: `${id}-fault` });
  const notes = [field.hint !== undefined && h("small", { id: `${id}-hint` }, field.hint), fault];
  const described = { "aria-describedby": (field.hint ? `${id}-hint ` : "") + fault.id };
  const common = { id, name, required: field.required, disabled: field.fixed, ...described };
  const look = { class: `field${field.wide ? " wide" : ""}` };

  const grouped = kind === "radio" || kind === "checks" || kind === "flag";
  const shown = kind === "time" ? typed(initial) : kind === "spans" ? spansWords(initial) : [initial === false ? [] : initial ?? []].flat().join(", ");
  const boxes = grouped ? options.map(([value]) =>
    h("input", { type: kind === "radio" ? kind : "checkbox", name, value, checked: initial === true || [initial].flat().includes(value) })) : [];
  const known = !shown || options.some(([value]) => value === shown);
  const input = boxes[0] ?? (kind === "select" ? select(known ? options : [...options, [shown, shown]], shown, common) : h("input", {
    ...common, type: kind === "password" || kind === "date" ? kind : "text", value: shown, autocomplete: "off",
    placeholder: field.placeholder ?? (kind === "time" ? "hh:mm" : null),
  }));
  const element = grouped
    ? h("fieldset", { ...look, ...described }, h("legend", null, field.label),
      h("div", { class: "boxes" }, boxes.map((box, i) => h("label", null, box, options[i][1]))), notes)
    : h("div", look, h("label", { for: id }, field.label, !field.required && !field.fixed && h("span", { class: "quiet" }, " optional")), input, notes);

  const ticked = () => boxes.filter((box) => box.checked).map((box) => box.value);
  const raw = () => (grouped ? ticked().join() : input.value);
  const untouched = raw();
  return {
    element,
    inUse: shown !== "" && shown !== field.placeholder,
    focus: () => input.focus(),
    complain(message) {
      fault.textContent = message;
      if (message) element.closest("details")?.setAttribute("open", "");
      input.setAttribute("aria-invalid", String(message !== ""));
    },
    read() {
      const text = kind === "select" ? raw() : raw().trim();
      if (text === "" && field.required) throw new Error(grouped || kind === "select" ? "Choose one." : "Fill this in.");
      if (text === "") return undefined;
      if (raw() === untouched && initial !== undefined) return initial;
      return kind === "checks" ? ticked() : kind === "flag" || parse(kind, text);
    },
  };
}

/** @type {(kind: Field["kind"], text: string) => unknown} */
function parse(kind, text) {
  if (kind === "dates") return text.split(/[\s,;]+/).filter(Boolean);
  if (kind === "names") return text.split(/\s*[,;]\s*/).filter(Boolean);
  if (kind === "spans") return text.split(/\s*[,;]\s*/).filter(Boolean).map(parseSpan);
  if (kind === "number") {
    const number = Number(text.replace(",", ".").replace("−", "-"));
    if (!Number.isFinite(number)) throw new Error("Write a number.");
    return number;
  }
  return kind === "time" ? parseTime(text) : text;
}

/** @type {(text: string) => string[]} */
function parseSpan(text) {
  const ends = text.split(/\s*(?:[-–—]|\bto\b)\s*/);
  if (ends.length !== 2) throw new Error("Write a start and an end, such as 08:00-12:30.");
  const [from, until] = ends.map(parseTime);
  if (until < from) throw new Error(`${from}–${until} ends before it starts. Write 17:00 for 5 pm, or 26:00 for 02:00 on the next date.`);
  return [from, until];
}

/** @type {(text: string) => string} */
function parseTime(text) {
  const [, hours, minutes = "0", half] = /^(\d{1,2}?)(?:[:.h]?([0-5]\d))?\s*(?:([ap])\.?m\.?)?$/i.exec(text) ?? [];
  if (!(Number(hours) <= (half ? 12 : 47))) throw new Error("Write a time such as 09:30.");
  return digits((half ? (Number(hours) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hours)) * 60 + Number(minutes));
}

/**
 * Joins two times into a driver's hours. An end before the start is on the next date.
 * @param {any} start
 * @param {any} end
 * @returns {any[] | undefined}
 */
export function hoursOf(start, end) {
  const [from, until] = [start, end].map((time) => typed(time).split(":").map(Number)).map(([hours, minutes]) => hours * 60 + minutes);
  if (start === undefined && end === undefined) return undefined;
  return [start ?? null, until < from ? digits(until + 1440) : end ?? null];
}
