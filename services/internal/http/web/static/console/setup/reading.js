// Shows what the server made of a spreadsheet, and asks what it could not tell.

/** @import { Child } from "../../shared/dom.js" */
import { h } from "../../shared/dom.js";
import { count } from "../../shared/numbers.js";
import { button, scroller, select } from "../ui/parts.js";
import { sentence } from "../words.js";

/**
 * @typedef {object} Remark
 * @property {string} place
 * @property {string} message
 * @property {string} [field]
 * @property {string} [option]
 * @property {{label: string, values: string[]}[]} [choices]
 */
/**
 * @typedef {object} Reading
 * @property {{number: number, header: string, field?: string}[]} columns
 * @property {string[]} fields
 * @property {Remark[]} warnings
 * @property {Remark[]} [faults]
 * @property {number} [unlisted]
 */

/** @type {Record<string, string>} */
const fieldWords = {
  lat: "latitude",
  lon: "longitude",
  due: "pick up by",
  deliver_by: "at the lab by",
  service_minutes: "minutes at site",
  max_shift_minutes: "longest shift",
};

/** @type {Record<string, string>} */
const questions = { lab: "Which of these sites is the lab?" };

/** @type {(value: string) => string} the field that a value of `map` is for */
const fieldOf = (value) => value.split("=")[0].replace(/.*\./, "");

/**
 * @param {Reading} reading
 * @param {Map<string, string[]>} answers which it changes
 * @param {() => void} changed
 * @returns {Child[]}
 */
export function readingParts(reading, answers, changed) {
  /** @type {(option: string, values: string[]) => void} */
  function answer(option, values) {
    const others =
      option === "map" ? (answers.get(option) ?? []).filter((old) => !values.map(fieldOf).includes(fieldOf(old))) : [];
    answers.set(option, [...others, ...values]);
    changed();
  }

  /** @type {(remark: Remark) => HTMLElement} */
  function remarkItem({ place, message, option = "", choices }) {
    const words = questions[option] ?? sentence(message);
    return h(
      "li",
      { "data-key": JSON.stringify([place, message, choices?.length]) },
      place !== "" && h("b", null, `${place[0].toUpperCase()}${place.slice(1)}: `),
      words,
      option === "map" && !choices && " Choose its column below.",
      choices && h("div", { class: "tools" }, choiceControls(option, choices, words)),
    );
  }

  /** @type {(option: string, choices: NonNullable<Remark["choices"]>, question: string) => Child} */
  function choiceControls(option, choices, question) {
    if (choices.length <= 4) {
      return choices.map(({ label, values }) => button(label, () => answer(option, values)));
    }
    // A list is answered by a button, since arrow keys change it at every press.
    const list = select(
      choices.map(({ label }, i) => [String(i), label]),
      "0",
      { "aria-label": question },
    );
    /** @param {SubmitEvent} event */
    function onsubmit(event) {
      event.preventDefault();
      answer(option, choices[Number(list.value)].values);
    }
    return h("form", { class: "tools", onsubmit }, list, h("button", null, "Use this"));
  }

  const { columns, fields, faults = [], warnings, unlisted } = reading;
  const ignored = columns
    .filter((column) => !column.field)
    .map((column) => column.header)
    .filter(Boolean);
  /** @type {[string, string][]} */
  const options = [
    ["", "Not in the file"],
    ...columns.map(
      ({ number, header }) => /** @type {[string, string]} */ ([`#${number}`, header || `Column ${number}`]),
    ),
  ];

  /** @param {string} field */
  function columnChoice(field) {
    const column = columns.find((candidate) => candidate.field === field);
    const list = select(options, column ? `#${column.number}` : "", {
      name: field,
      onchange: (event) => answer("map", [`${field}=${event.target.value}`]),
    });
    return h("label", { class: "field", "data-key": field }, fieldWords[field] ?? field.replaceAll("_", " "), list);
  }

  function forgetAnswers() {
    answers.clear();
    changed();
  }

  return [
    faults.length > 0 &&
      h(
        "div",
        { "data-key": "faults" },
        scroller(
          "Faults",
          h("ul", { class: "remarks" }, faults.map(remarkItem), unlisted && h("li", null, `And ${unlisted} more.`)),
        ),
      ),
    warnings.length > 0 &&
      h(
        "details",
        { class: "fold", open: warnings.length < 6, "data-key": "warnings" },
        h("summary", null, h("b", { class: "warn" }, count(warnings.length, "warning"))),
        scroller("Warnings", h("ul", { class: "remarks" }, warnings.map(remarkItem))),
      ),
    columns.length > 0 &&
      h(
        "div",
        { class: "stack", "data-key": "columns" },
        h("h3", null, "Which column is which"),
        h("div", { class: "fields mapping" }, fields.map(columnChoice)),
        ignored.length > 0 && h("small", null, `Not read: ${ignored.join(", ")}`),
      ),
    answers.size > 0 &&
      h(
        "p",
        { class: "quiet" },
        answers.has("lab") && `The lab is ${answers.get("lab")}. `,
        button("Forget my answers", forgetAnswers, { class: "link" }),
      ),
  ];
}
