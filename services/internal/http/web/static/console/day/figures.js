// The day in three figures, and what is proven about its plan.

/** @import { Child } from "../../shared/dom.js" */
/** @import { Plan } from "../types.js" */
import { h } from "../../shared/dom.js";
import { count } from "../../shared/numbers.js";
import { momentOf } from "../clock.js";
import { dayPath, state } from "../state.js";
import { duration } from "../words.js";

/**
 * A gap is rounded up, so that the words never claim more than the proof.
 * @param {Plan} plan
 * @returns {[string, string]}
 */
export function proofWords(plan) {
  const better = plan.costs ? "at less cost" : "with less waiting";
  const measure = plan.costs ? "total cost" : "waiting";
  if (plan.status === "optimal") {
    return ["The best possible plan", `It is proven that no plan serves more, or serves as much ${better}.`];
  }
  if (plan.gap == null) {
    if (!plan.final) {
      return ["A valid plan; its proof is on the way", "The planner is still improving it."];
    }
    return [
      "A valid plan, with no proof",
      "It has passed every check, but nothing is proven about how near the best it is.",
    ];
  }
  const percent = `${Math.max(0.1, Math.ceil(plan.gap * 1000) / 10)}%`;
  const steadyToursNote =
    plan.now_at || state.day.versions.length > 1 ? " A small gap can be the price of keeping drivers’ tours calm." : "";
  const hasBreaks = state.day.drivers.some((driver) => driver.break && !driver.off);
  const comparable = hasBreaks ? "serves as much and keeps as many breaks" : "serves as much";
  return [
    `Within ${percent} of the best possible`,
    `No plan that ${comparable} could cut the ${measure} by more than ${percent}.${steadyToursNote}`,
  ];
}

/** @type {(costs: NonNullable<Plan["costs"]>) => HTMLElement} */
function costsLine({ waiting, fixed, driving }) {
  const parts = Object.entries({ waiting, "for drivers": fixed, driving }).filter(([, cost]) => cost > 0);
  const whole = (/** @type {number} */ cost) => Math.round(cost).toLocaleString("en");
  const price = state.network.waiting_price ?? 1;
  const unit = price === 1 ? ", in minutes of a routine request’s waiting" : `, with a minute of waiting at ${price}`;
  return h(
    "p",
    { id: "costs" },
    h("b", null, `Total cost ${whole(waiting + fixed + driving)}`),
    h("small", null, parts.map(([part, cost]) => `${whole(cost)} ${part}`).join(" + "), unit),
  );
}

/** The last plan that had a proof, which is worth quoting while a busy day's next is awaited. */
let proven = { day: "", words: "" };

/** @returns {Child[]} */
export function figures() {
  const { plan, drivers } = state.day;
  const requests = state.day.requests.filter((custody) => custody.status !== "cancelled");
  const having = (/** @type {string} */ status) => requests.filter((custody) => custody.status === status).length;
  const waits = requests
    .filter((custody) => custody.arrive_at)
    .map((custody) => momentOf(custody.arrive_at) - momentOf(custody.ready_at));
  const tours = plan?.tours ?? [];
  const out = tours.filter((tour) => tour.trips.some((trip) => trip.state === "under_way")).length;
  const onDuty = drivers.filter((driver) => !driver.off || tours.some((tour) => tour.driver === driver.id)).length;
  const begun = out + having("delivered") + having("picked_up") > 0;

  /** @type {(term: string, value: string | number, of: number | undefined, note: string) => HTMLElement} */
  const figure = (term, value, of, note) =>
    h(
      "div",
      null,
      h("dt", null, term),
      h("dd", null, h("b", null, value), of !== undefined && ` of ${of}`, h("small", null, note)),
    );
  const [claim, meaning] = plan && requests.length ? proofWords(plan) : [];
  if (claim && plan?.gap != null) {
    proven = { day: dayPath(), words: ` Plan ${plan.version} was ${claim.toLowerCase()}.` };
  }
  const earlier = plan?.gap == null && proven.day === dayPath() && proven.words;
  const driversUsed = begun ? out : tours.length;
  const trips = count(tours.flatMap((tour) => tour.trips).length, "trip");
  return [
    h("h2", { class: "visually-hidden" }, "The day in figures"),
    h(
      "dl",
      { class: "figures" },
      begun
        ? figure("Delivered", having("delivered"), requests.length, `${having("picked_up")} aboard`)
        : figure("Planned", having("planned"), requests.length, `${having("unassigned")} unassigned`),
      figure(
        "Ready to lab",
        waits.length ? duration(waits.reduce((a, b) => a + b) / waits.length) : "–",
        undefined,
        waits.length ? `mean; longest ${duration(waits.reduce((a, b) => Math.max(a, b)))}` : "mean wait",
      ),
      figure(begun ? "On the road" : "Drivers used", driversUsed, onDuty, trips),
    ),
    plan?.costs && costsLine(plan.costs),
    claim !== undefined &&
      h(
        "p",
        { id: "proof", class: plan?.status === "optimal" ? "proven" : "" },
        h("b", null, claim),
        h("small", null, meaning, earlier, estimateNote(plan?.travel_source)),
      ),
  ];
}

/** @type {(source?: string) => string | undefined} */
function estimateNote(source) {
  if (source === "estimate") {
    return " Travel times are estimates.";
  }
  return source?.includes("estimate") ? " Some travel times are estimates." : undefined;
}
