// One request's drawer: where it stands, what can be done with it, and its custody trail.

/** @import { Child } from "../../shared/dom.js" */
/** @import { Custody, Step } from "../types.js" */
import { path } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { patch } from "../../shared/patch.js";
import { clockTime, timeAndDate } from "../clock.js";
import { api } from "../session.js";
import { dayPath, state, watch } from "../state.js";
import { confirmThen, formDialog, openDialog } from "../ui/dialog.js";
import { button, facts, name, tag } from "../ui/parts.js";
import { toast } from "../ui/toast.js";
import {
  choicesOf,
  driverName,
  explain,
  labName,
  missWords,
  reasonWords,
  severalLabs,
  siteName,
  siteOf,
  spansWords,
} from "../words.js";
import { concernOf } from "./concerns.js";
import { awaitsPickup, custodyOf, driverMark, priorityTag, statusTag } from "./marks.js";
import { editRequest } from "./requestform.js";

/** @type {(id: string) => string} */
const urlOf = (id) => dayPath() + path`/requests/${id}`;

/** @param {string} id */
export function openRequest(id) {
  const summary = h("div", { class: "stack" });
  const trail = h("div", null, h("p", { class: "quiet" }, "Loading…"));
  const drawer = openDialog(`Request ${id}`, "drawer", summary, h("h3", null, "Custody trail"), trail);
  /** @type {Custody[] | undefined} the day's list when the trail was last asked for */
  let asked;

  watch(drawer.signal, async () => {
    const custody = custodyOf(id);
    if (custody) {
      patch(summary, ...summaryOf(custody));
    }
    if (asked === state.day.requests) {
      return;
    }
    const requestsWhenAsked = state.day.requests;
    asked = requestsWhenAsked;
    const drawn = await trailOf(id);
    if (requestsWhenAsked === asked) {
      patch(trail, drawn);
    }
  });
}

/** @type {(id: string) => Promise<HTMLElement>} Fetches a request's custody trail, and draws it. */
async function trailOf(id) {
  try {
    /** @type {Custody} */
    const custody = await api("GET", urlOf(id));
    const items = custody.trail?.map((step) => stepItem(step, custody.lab));
    return h("ol", { class: "trail" }, items);
  } catch (error) {
    return h("p", { class: "note bad" }, explain(error));
  }
}

/** @type {(custody: Custody) => Child[]} */
function summaryOf(custody) {
  const { request } = custody;
  const site = siteOf(request.site);
  const concern = concernOf(custody);
  const lockboxWords = request.no_lockbox ? "; not from its lockbox" : "; it has a lockbox";
  /** @type {(instant: string | undefined, happened: boolean) => string | undefined} */
  const when = (instant, happened) => instant && (happened ? clockTime(instant) : `${clockTime(instant)}, expected`);
  return [
    h(
      "p",
      { class: "tools" },
      statusTag(custody.status),
      priorityTag(request.priority),
      custody.late?.map((miss) => tag(missWords(miss), "bad")),
    ),
    concern &&
      h(
        "p",
        { class: `note ${concern.tone}`, "data-key": "concern" },
        h("b", null, `${custody.reason ? reasonWords(custody.reason) : concern.label}. `),
        concern.why,
      ),
    facts([
      [
        "Site",
        [
          name(siteName(site.id)),
          site.address && h("small", { dir: "auto" }, site.address),
          site.notes && h("small", { dir: "auto" }, site.notes),
        ],
      ],
      ["Open", site.hours && spansWords(site.hours) + (site.lockbox ? lockboxWords : "")],
      ["Needs", request.needs?.join(", ")],
      ["Size", request.size !== 1 && request.size],
      ["Windows", spansWords(request.windows)],
      ["Labs that take it", request.labs?.map(labName).join(", ")],
      ["Lab", severalLabs() && custody.lab && name(labName(custody.lab))],
      ["Specimen", request.specimen],
      ["Ready", clockTime(custody.ready_at)],
      ["Put off until", custody.not_before && clockTime(custody.not_before)],
      ["Pick up by", custody.due_at && clockTime(custody.due_at)],
      ["At the lab by", custody.deliver_by && clockTime(custody.deliver_by)],
      ["Driver", custody.driver && driverMark(custody.driver)],
      ["Pinned to", custody.pinned && driverMark(custody.pinned)],
      ["Pickup", when(custody.pickup_at, !awaitsPickup(custody))],
      ["At the lab", when(custody.arrive_at, custody.status === "delivered")],
    ]),
    h(
      "div",
      { class: "tools" },
      awaitsPickup(custody) && [
        button("Amend…", () => editRequest(request)),
        custody.pinned ? button("Unpin", () => unpin(request.id)) : button("Pin to a driver…", () => pin(custody)),
        button("Cancel request…", () => cancel(custody), { class: "risky" }),
      ],
      custody.status === "cancelled" &&
        button("Restore", async () => {
          await api("POST", `${dayPath()}/requests`, { body: { requests: [request] } });
          toast(`Request ${request.id} is restored.`);
        }),
    ),
  ];
}

/** @param {Custody} custody */
function pin({ request, driver: present }) {
  formDialog(`Pin request ${request.id}`, {
    intro: "No other driver will be given it, whatever else changes.",
    fields: [
      {
        name: "driver",
        label: "Driver",
        kind: "select",
        required: true,
        wide: true,
        options: choicesOf(state.day.drivers.filter((driver) => !driver.off)),
      },
    ],
    initial: { driver: present },
    submit: "Pin",
    async save({ driver }) {
      await api("PUT", `${urlOf(request.id)}/pin`, { body: { driver } });
      return `Pinned to ${driverName(driver)}.`;
    },
  });
}

/** @param {string} id */
async function unpin(id) {
  await api("DELETE", `${urlOf(id)}/pin`);
  toast("Any driver may now collect it.");
}

/** @param {Custody} custody */
function cancel({ request }) {
  confirmThen(
    `Cancel request ${request.id}?`,
    ["Nobody will collect it from ", name(siteName(request.site)), ". You can restore it later."],
    "Cancel the request",
    async () => {
      await api("DELETE", urlOf(request.id));
      return `Request ${request.id} is cancelled.`;
    },
  );
}

/** @type {Record<string, string>} */
const stepWords = {
  received: "Received",
  amended: "Amended",
  cancelled: "Cancelled",
  pinned: "Pinned to",
  unpinned: "Unpinned",
  planned: "Planned for",
  unassigned: "Left unassigned",
  not_ready: "Found not ready by",
  picked_up: "Picked up by",
  stranded: "Stranded with",
  delivered: "Delivered by",
};

/** @type {(step: Step, lab?: string) => HTMLElement} */
function stepItem({ step, at, by, driver, plan_version: version, detail }, lab) {
  const title = h(
    "b",
    null,
    stepWords[step] ?? step,
    " ",
    driver && name(driverName(driver)),
    step === "delivered" && lab && [" to ", name(labName(lab))],
  );
  const notes = [step === "unassigned" ? reasonWords(detail) : detail];
  if (version) {
    notes.push(`Plan ${version}`);
  } else if (by && by !== driver) {
    notes.push(`By ${by}`);
  }
  return h(
    "li",
    null,
    h("time", { datetime: at }, timeAndDate(at)),
    h("div", null, title, h("small", null, notes.filter(Boolean).join(" · "))),
  );
}
