// The curve of arrivals at the lab, under that of requests becoming ready.

/** @import { Child } from "../../shared/dom.js" */
/** @import { Axis } from "./axis.js" */
import { h, svg } from "../../shared/dom.js";
import { hm, momentOf } from "../clock.js";
import { state } from "../state.js";
import { cardHead } from "../ui/parts.js";
import { count } from "../words.js";
import { rules } from "./axis.js";

/** @type {(moments: number[]) => {from: number, arrivals: number}} the busiest hour of sorted moments */
function busiest(moments) {
  let best = { from: 0, arrivals: 0 };
  for (let first = 0, last = 0; first < moments.length; first++) {
    while (moments[last] < moments[first] + 60) last++;
    if (last - first > best.arrivals) best = { from: moments[first], arrivals: last - first };
  }
  return best;
}

/** @type {(axis: Axis) => Child[]} */
export function arrivals(axis) {
  const served = state.day.requests.filter((c) => c.arrive_at);
  if (!served.length) return [cardHead("Arrivals at the lab"), h("p", { class: "quiet" }, "None are planned.")];
  /** @type {(instants: (string | undefined)[]) => number[]} */
  const sorted = (instants) => instants.map(momentOf).sort((a, b) => a - b);
  const expected = sorted(served.map((c) => c.arrive_at));
  const delivered = sorted(served.filter((c) => c.status === "delivered").map((c) => c.arrive_at));
  /** @type {(moments: number[]) => string} */
  const steps = (moments) => `M0 100${moments.map((m, i) =>
    `H${Math.min(100, Math.max(0, axis.share(m)))}${m > axis.to ? "" : `V${(100 - (98 * (i + 1)) / served.length).toFixed(2)}`}`).join("")}`;
  const peak = busiest(expected);
  const summary = `${count(served.length, "request")} by ${hm(expected.at(-1))}. Busiest hour: ${peak.arrivals} from ${hm(peak.from)}.`;
  return [
    cardHead("Arrivals at the lab", h("span", { class: "quiet" }, summary)),
    h("div", { class: "chart curve" }, rules(axis),
      h("p", { class: "key" }, [["ready", "Ready at sites"], ["expected", "Expected"], ["delivered", "Delivered"]].map(([look, text]) =>
        h("span", null, h("i", { class: `line ${look}` }), text))),
      h("div", { class: "plot" }, h("small", null, served.length), h("small", null, 0),
        svg("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none", role: "img", "aria-label": `Arrivals at the lab so far and to come. ${summary}` },
          svg("path", { class: "ready", d: `${steps(sorted(served.map((c) => c.ready_at)))}H100` }),
          svg("path", { class: "expected", d: `${steps(expected)}H100` }),
          delivered.length > 0 && [svg("path", { class: "area", d: `${steps(delivered)}V100Z` }), svg("path", { class: "delivered", d: steps(delivered) })]))),
  ];
}
