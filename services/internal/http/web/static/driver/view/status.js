// What frames the tour: how fresh it is, which day it is, and what needs attention.

import { addDays, minute } from "../../shared/dates.js";
import { h } from "../../shared/dom.js";
import { count } from "../../shared/numbers.js";
import { dateInWords, now, timeIn } from "../clock.js";
import { heldFor } from "../outbox.js";
import { hasUnstoredData } from "../storage.js";
import { duration } from "../words.js";
import { button, icon } from "./parts.js";

/** @import { Child } from "../../shared/dom.js" */
/** @import { Feed } from "../feed.js" */
/** @import { Shift } from "../shift.js" */

const states = { live: "Live", connecting: "Checking", offline: "Offline", refused: "Not connected" };

/** @param {Feed} feed */
export function freshness({ state, kept: { heardAt } }) {
  const label = h("b", { class: `state ${state}` }, states[state]);
  if (heardAt === undefined) {
    return [label];
  }
  const age = Date.now() - heardAt;
  const when = age < 15_000 && state === "live" ? "up to date" : `updated ${duration(age)} ago`;
  return [label, ` · ${when}`];
}

/** @param {Shift} shift */
export function dayTabs(shift) {
  const names = new Map([
    [addDays(shift.today, -1), "Last night"],
    [shift.today, "Today"],
    [addDays(shift.today, 1), "Tomorrow"],
  ]);
  return [shift.current, shift.following].map((feed, ahead) => {
    const shown = feed === shift.shown;
    const name = shift.session.date && feed.date < shift.today ? undefined : names.get(feed.date);
    return button(
      "look",
      ahead === 1,
      { id: ahead ? "day-after" : "day-current", "aria-pressed": shown },
      name ?? dateInWords(feed.date),
      !shown && shift.changes(feed).length > 0 && h("span", { class: "mark urgent" }, "Changed"),
    );
  });
}

/** @type {(tone: string, text: string, control?: Child) => HTMLElement} */
const notice = (tone, text, control) => h("div", { class: `notice ${tone}` }, h("p", { class: "grow" }, text), control);

/** @param {Shift} shift */
export function notices(shift) {
  const { shown, outbox } = shift;
  const { tour } = shown.kept;
  const unsent = outbox.waiting().filter((tap) => heldFor(tap) === 0).length;
  const saved = `${count(unsent, "tap")} saved, to be sent`;
  const list = outbox
    .refused()
    .map((tap) =>
      notice(
        "bad",
        `“${tap.label}” was not recorded: ${tap.refusal}. Tell your dispatcher.`,
        button("drop", tap.event.id, { "data-key": tap.event.id }, "OK"),
      ),
    );

  if (shown.state === "refused") {
    const why =
      shown.refusal?.status === 404
        ? "This link names a driver that the server does not know."
        : "Your link no longer works.";
    const aboutTaps = unsent > 0 ? ` ${saved} then.` : "";
    list.push(
      notice(
        "bad",
        `${why} Ask your dispatcher for a new one.${aboutTaps}`,
        button("relink", null, { id: "relink" }, "Enter link"),
      ),
    );
  } else if (shown.state === "offline" || (outbox.stuck && unsent > 0)) {
    const text = unsent > 0 ? `No signal. ${saved} when it returns.` : "No signal. Carry on: your taps will be saved.";
    list.push(notice("warn", text, button("retry", null, { id: "retry" }, "Retry")));
  }
  if (hasUnstoredData()) {
    list.push(notice("warn", "This browser is not saving anything. Keep the app open until your taps are sent."));
  }
  if (tour && shown.now() > now() + 2 * minute && shift.working) {
    list.push(notice("plain", `Simulated day: its clock is at ${timeIn(tour, shown.now())}.`));
  }
  if (!shift.working) {
    list.push(notice("plain", `A look ahead at ${dateInWords(shown.date)}. It may still change.`));
  }
  return list;
}

/** @param {import("../changes.js").Change[]} changes */
export function changesCard(changes) {
  const most = 4;
  if (changes.length === 0) {
    return null;
  }
  // The key makes a new card for new changes, so that it slides in again.
  const key = changes.map(({ text }) => text).join("\n");
  return h(
    "div",
    { class: changes[0].stat ? "changes stat" : "changes", "data-key": key },
    h(
      "h2",
      null,
      icon("warning"),
      h("span", { class: "grow" }, "Your tour has changed"),
      button("acknowledge", null, { id: "got-it" }, "Got it"),
    ),
    h(
      "ul",
      null,
      changes.slice(0, most).map(({ text }) => h("li", null, text)),
      changes.length > most && h("li", null, `And ${count(changes.length - most, "more change")}: check your stops`),
    ),
  );
}
