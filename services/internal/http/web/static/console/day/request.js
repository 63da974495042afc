// One request's drawer: where it stands, what can be done with it, and its custody trail.

/** @import { Child } from "../../shared/dom.js" */
/** @import { Custody, Step } from "../types.js" */
import { path } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { hm, stamp } from "../clock.js";
import { api } from "../session.js";
import { dayPath, state, watch } from "../state.js";
import { confirmThen, formDialog, openDialog } from "../ui/dialog.js";
import { button, facts, name, tag } from "../ui/parts.js";
import { patch } from "../ui/patch.js";
import { toast } from "../ui/toast.js";
import { choicesOf, driverName, explain, labName, missWords, reasonWords, severalLabs, siteName, siteOf, spansWords } from "../words.js";
import { concernOf } from "./concerns.js";
import { awaitsPickup, custodyOf, driverMark, priorityTag, statusTag } from "./marks.js";
import { editRequest } from "./requestform.js";

/** @type {(id: string) => string} */
const urlOf = (id) => dayPath() + path`/requests/${id}`;

/** @param {string} id */
export function openRequest(id) {
  const [summary, trail] = [h("div", { class: "stack" }), h("div", null, h("p", { class: "quiet" }, "Loading…"))];
  const drawer = openDialog(`Request ${id}`, "drawer", summary, h("h3", null, "Custody trail"), trail);
  /** @type {Custody[] | undefined} the day's list when the trail was last asked for */
  let asked;

  watch(drawer.signal, async () => {
    const custody = custodyOf(id);
    if (custody) patch(summary, ...standing(custody));
    if (asked === state.day.requests) return;
    const mine = (asked = state.day.requests);
    const drawn = await api("GET", urlOf(id)).then(
      (/** @type {Custody} */ c) => h("ol", { class: "trail" }, c.trail?.map((step) => stepItem(step, c.lab))),
      (error) => h("p", { class: "note bad" }, explain(error)));
    if (mine === asked) patch(trail, drawn);
  });
}

/** @type {(c: Custody) => Child[]} */
function standing(c) {
  const { request } = c;
  const site = siteOf(request.site);
  const concern = concernOf(c);
  /** @type {(instant: string | undefined, happened: boolean) => string | undefined} */
  const when = (instant, happened) => instant && (happened ? hm(instant) : `${hm(instant)}, expected`);
  return [
    h("p", { class: "tools" }, statusTag(c.status), priorityTag(request.priority), c.late?.map((miss) => tag(missWords(miss), "bad"))),
    concern && h("p", { class: `note ${concern.tone}`, "data-key": "concern" }, h("b", null, `${c.reason ? reasonWords(c.reason) : concern.label}. `), concern.why),
    facts([
      ["Site", [name(siteName(site.id)), site.address && h("small", { dir: "auto" }, site.address), site.notes && h("small", { dir: "auto" }, site.notes)]],
      ["Open", site.hours && spansWords(site.hours) + (site.lockbox ? `; ${request.no_lockbox ? "not from its" : "it has a"} lockbox` : "")],
      ["Needs", request.needs?.join(", ")], ["Size", request.size !== 1 && request.size], ["Windows", spansWords(request.windows)],
      ["Labs that take it", request.labs?.map(labName).join(", ")], ["Lab", severalLabs() && c.lab && name(labName(c.lab))],
      ["Specimen", request.specimen], ["Ready", hm(c.ready_at)], ["Put off until", c.not_before && hm(c.not_before)],
      ["Pick up by", c.due_at && hm(c.due_at)], ["At the lab by", c.deliver_by && hm(c.deliver_by)],
      ["Driver", c.driver && driverMark(c.driver)], ["Pinned to", c.pinned && driverMark(c.pinned)],
      ["Pickup", when(c.pickup_at, !awaitsPickup(c))], ["At the lab", when(c.arrive_at, c.status === "delivered")],
    ]),
    h("div", { class: "tools" },
      awaitsPickup(c) && [
        button("Amend…", () => editRequest(request)),
        c.pinned ? button("Unpin", () => unpin(request.id)) : button("Pin to a driver…", () => pin(c)),
        button("Cancel request…", () => cancel(c), { class: "risky" }),
      ],
      c.status === "cancelled" && button("Restore", async () => {
        await api("POST", `${dayPath()}/requests`, { body: { requests: [request] } });
        toast(`Request ${request.id} is restored.`);
      })),
  ];
}

/** @param {Custody} c */
function pin({ request, driver: present }) {
  formDialog(`Pin request ${request.id}`, {
    intro: "No other driver will be given it, whatever else changes.",
    fields: [{ name: "driver", label: "Driver", kind: "select", required: true, wide: true, options: choicesOf(state.day.drivers.filter((d) => !d.off)) }],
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

/** @param {Custody} c */
function cancel({ request }) {
  confirmThen(`Cancel request ${request.id}?`, ["Nobody will collect it from ", name(siteName(request.site)), ". You can restore it later."], "Cancel the request", async () => {
    await api("DELETE", urlOf(request.id));
    return `Request ${request.id} is cancelled.`;
  });
}

/** @type {Record<string, string>} */
const stepWords = {
  received: "Received", amended: "Amended", cancelled: "Cancelled", pinned: "Pinned to", unpinned: "Unpinned", planned: "Planned for",
  unassigned: "Left unassigned", not_ready: "Found not ready by", picked_up: "Picked up by", stranded: "Stranded with", delivered: "Delivered by",
};

/** @type {(step: Step, lab?: string) => HTMLElement} */
const stepItem = ({ step, at, by, driver, plan_version: version, detail }, lab) => h("li", null,
  h("time", { datetime: at }, stamp(at)),
  h("div", null, h("b", null, stepWords[step] ?? step, " ", driver && name(driverName(driver)), step === "delivered" && lab && [" to ", name(labName(lab))]),
    h("small", null, [step === "unassigned" ? reasonWords(detail) : detail, version ? `Plan ${version}` : by && by !== driver && `By ${by}`].filter(Boolean).join(" · "))));
