// The curve of arrivals at the lab, under that of requests becoming ready.

/** @import { Child } from "../../shared/dom.js" */
/** @import { Axis } from "./axis.js" */
import { h, svg } from "../../shared/dom.js";
import { count } from "../../shared/numbers.js";
import { clockTime, momentOf } from "../clock.js";
import { state } from "../state.js";
import { cardHead } from "../ui/parts.js";
import { gridLines } from "./axis.js";

/** @type {(moments: number[]) => {from: number, arrivals: number}} the busiest hour of sorted moments */
function busiest(moments) {
  let best = { from: 0, arrivals: 0 };
  let last = 0;
  for (let first = 0; first < moments.length; first++) {
    while (moments[last] < moments[first] + 60) {
      last++;
    }
    if (last - first > best.arrivals) {
      best = { from: moments[first], arrivals: last - first };
    }
  }
  return best;
}

/** @type {(axis: Axis) => Child[]} */
export function arrivals(axis) {
  const served = state.day.requests.filter((custody) => custody.arrive_at);
  if (!served.length) {
    return [cardHead("Arrivals at the lab"), h("p", { class: "quiet" }, "None are planned.")];
  }
  /** @type {(instants: (string | undefined)[]) => number[]} */
  const sorted = (instants) => instants.map(momentOf).sort((a, b) => a - b);
  const expected = sorted(served.map((custody) => custody.arrive_at));
  const delivered = sorted(
    served.filter((custody) => custody.status === "delivered").map((custody) => custody.arrive_at),
  );
  /** @type {(moments: number[]) => string} */
  function steps(moments) {
    let path = "M0 100";
    for (const [index, moment] of moments.entries()) {
      const x = Math.min(100, Math.max(0, axis.percentAt(moment)));
      const y = 100 - (98 * (index + 1)) / served.length;
      path += moment > axis.to ? `H${x}` : `H${x}V${y.toFixed(2)}`;
    }
    return path;
  }
  const peak = busiest(expected);
  const summary =
    `${count(served.length, "request")} by ${clockTime(expected.at(-1))}. ` +
    `Busiest hour: ${peak.arrivals} from ${clockTime(peak.from)}.`;
  const legend = [
    ["ready", "Ready at sites"],
    ["expected", "Expected"],
    ["delivered", "Delivered"],
  ].map(([look, text]) => h("span", null, h("i", { class: `line ${look}` }), text));
  const curves = svg(
    "svg",
    {
      viewBox: "0 0 100 100",
      preserveAspectRatio: "none",
      role: "img",
      "aria-label": `Arrivals at the lab so far and to come. ${summary}`,
    },
    svg("path", { class: "ready", d: `${steps(sorted(served.map((custody) => custody.ready_at)))}H100` }),
    svg("path", { class: "expected", d: `${steps(expected)}H100` }),
    delivered.length > 0 && [
      svg("path", { class: "area", d: `${steps(delivered)}V100Z` }),
      svg("path", { class: "delivered", d: steps(delivered) }),
    ],
  );
  const plot = h("div", { class: "plot" }, h("small", null, served.length), h("small", null, 0), curves);
  return [
    cardHead("Arrivals at the lab", h("span", { class: "quiet" }, summary)),
    h("div", { class: "chart curve" }, gridLines(axis), h("p", { class: "key" }, legend), plot),
  ];
}
