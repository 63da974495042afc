// Takes the plan off the screen: onto paper, or into a file.

import { h } from "../../shared/dom.js";
import { fetchFile } from "../session.js";
import { dayPath, state } from "../state.js";
import { button, menu, saveFile } from "../ui/parts.js";

/** @type {(label: string, driver?: string) => HTMLElement} */
export const sheetsLink = (label, driver) => h("a", {
  class: "button", target: "_blank", href: `sheets.html#${new URLSearchParams({ network: state.networkId, date: state.date, ...(driver && { driver }) })}`,
}, label);

/** @returns {HTMLElement} */
export const exportMenu = () => menu("Download",
  [["xlsx", "Excel workbook"], ["csv", "CSV table"], ["html", "Report"], ["geojson", "GeoJSON map"]].map(([format, label]) =>
    button(label, async () => saveFile(await (await fetchFile(`${dayPath()}/plan.${format}`)).blob(), `plan-${state.networkId}-${state.date}.${format}`))));
