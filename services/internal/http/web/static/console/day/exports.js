// Takes the plan off the screen: onto paper, or into a file.

import { h } from "../../shared/dom.js";
import { fetchFile } from "../session.js";
import { dayPath, state } from "../state.js";
import { button, menu, saveFile } from "../ui/parts.js";

/** @type {(label: string, driver?: string) => HTMLElement} */
export function sheetsLink(label, driver) {
  const fragment = new URLSearchParams({ network: state.networkId, date: state.date });
  if (driver) {
    fragment.set("driver", driver);
  }
  return h("a", { class: "button", target: "_blank", href: `sheets.html#${fragment}` }, label);
}

const formats = { xlsx: "Excel workbook", csv: "CSV table", html: "Report", geojson: "GeoJSON map" };

/** @returns {HTMLElement} */
export function exportMenu() {
  const buttons = Object.entries(formats).map(([format, label]) => button(label, () => download(format)));
  return menu("Download", buttons);
}

/** @param {string} format */
async function download(format) {
  const response = await fetchFile(`${dayPath()}/plan.${format}`);
  saveFile(await response.blob(), `plan-${state.networkId}-${state.date}.${format}`);
}
