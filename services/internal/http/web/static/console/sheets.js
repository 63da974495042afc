// Prints run sheets. They come from the plan's report, which takes a token and so cannot be linked to.

import { path, send } from "../shared/api.js";
import { fill, h } from "../shared/dom.js";
import { storedToken } from "./session.js";
import { explain } from "./words.js";

const link = new URLSearchParams(location.hash.slice(1));
const driver = link.get("driver");
const url =
  path`/v1/networks/${link.get("network") ?? ""}/days/${link.get("date") ?? ""}/plan.html` +
  (driver ? path`?driver=${driver}` : "");

try {
  const response = await send(storedToken(), "GET", url);
  const text = await response.text();
  // This page's policy refuses the report's style element, but not a sheet built by script.
  const [element, css] = /<style>(.*?)<\/style>/s.exec(text) ?? ["", ""];
  const report = new DOMParser().parseFromString(
    text.replace(element, "").replace(/<meta http-equiv[^>]*>/, ""),
    "text/html",
  );
  const style = new CSSStyleSheet();
  style.replaceSync(`${css}
    .sheet:first-of-type { break-before: auto; }
    nav { margin-bottom: 1rem; }
    button { font: inherit; padding: 0.4rem 1.2rem; }`);
  document.adoptedStyleSheets = [style];
  document.title = `Run sheets, ${link.get("date")}`;
  const sheets = [...report.querySelectorAll(".sheet")];
  fill(
    document.body,
    h("nav", null, h("button", { onclick: () => print() }, "Print")),
    h("main", null, sheets.length ? sheets : h("p", null, "No driver has a trip on this day.")),
  );
  if (sheets.length) {
    requestAnimationFrame(() => print());
  }
} catch (error) {
  fill(
    document.body,
    h("main", null, h("p", { role: "alert" }, `The run sheets could not be fetched. ${explain(error)}`)),
  );
}
