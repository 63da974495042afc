// Draws a shift, and answers the driver's taps.

import { byId } from "../shared/dom.js";
import { heldFor } from "./outbox.js";
import { signOut } from "./session.js";
import { Shift } from "./shift.js";
import { actions, undoBar } from "./view/actions.js";
import { breakCard } from "./view/break.js";
import { nextCard, noTourCard } from "./view/next.js";
import { paint } from "./view/paint.js";
import { restOfDay } from "./view/rest.js";
import { sheet, showLinkForm, showMenu, showSignOut } from "./view/sheets.js";
import { changesCard, dayTabs, freshness, notices } from "./view/status.js";
import { nameOf } from "./words.js";

/** A button that has just changed its meaning ignores taps for this long: they were meant for the old one. */
const settling = 600;

/** @param {import("./session.js").Session} session */
export function run(session) {
  const shift = new Shift(session, redraw);
  /** @type {Set<string>[]} */
  const [unticked, unfolded] = [new Set(), new Set()];
  const scene = () => ({ now: shift.shown.now(), working: shift.working, unticked, unfolded });
  /** @type {(Event & {prompt?: () => void}) | undefined} */
  let installOffer;
  let [queued, meaning, settled, holdEnds] = [false, "", 0, 0];

  function redraw() {
    if (queued) return;
    queued = true;
    queueMicrotask(() => {
      queued = false;
      draw();
    });
  }

  function draw() {
    shift.tune();
    const feed = shift.shown;
    const [progress, changes, held, now] = [shift.progress(feed), shift.changes(feed), shift.outbox.undoable(), scene()];
    if (changes.length === 0 && !document.hidden) feed.markSeen();

    document.title = `${changes.length > 0 ? "Changed · " : ""}${shift.name} · labroute`;
    paint("name", shift.name);
    paint("freshness", freshness(feed));
    paint("days", dayTabs(shift));
    paint("notices", notices(shift));
    if (paint("changes", changesCard(changes)) && changes.length > 0) drawAttention();
    paint("pause", progress && breakCard(progress, now));
    paint("next", progress ? nextCard(progress, now) : noTourCard(feed));
    paint("undo", held && undoBar(held));
    paint("actions", progress && now.working && actions(progress, now));
    paint("rest", progress && restOfDay(progress, now));
    paint("spoken", held && `${held.label}. ${progress?.stop ? `Next: ${nameOf(progress.stop.site)}.` : ""}`);
    guard(JSON.stringify([feed.date, progress?.step, progress?.step === "deliver" && progress.labId, progress?.stop?.wanted.map((q) => q.id)]));
    clearTimeout(holdEnds);
    if (held) holdEnds = setTimeout(redraw, heldFor(held));
  }

  /** @param {string} next says what the buttons are about */
  function guard(next) {
    if (next !== meaning) {
      meaning = next;
      byId("actions").classList.add("settling");
      clearTimeout(settled);
      settled = setTimeout(() => byId("actions").classList.remove("settling"), settling);
    }
  }

  function drawAttention() {
    scrollTo({ top: 0 });
    if (navigator.userActivation?.hasBeenActive) navigator.vibrate?.([200, 100, 200]);
  }

  /** @type {Record<string, (detail: any, event: Event) => void>} */
  const acts = {
    report(tap) {
      sheet.close();
      shift.shown.markSeen();
      shift.report(tap);
      unticked.clear();
      scrollTo({ top: 0 });
    },
    drop: (id) => shift.outbox.drop(id),
    acknowledge: () => shift.shown.markSeen(),
    tick: (id) => unticked.delete(id) || unticked.add(id),
    fold(id, event) {
      event.preventDefault();
      if (!unfolded.delete(id)) unfolded.add(id);
    },
    look: (ahead) => (shift.lookingAhead = ahead),
    retry() {
      shift.shown.reconnect();
      void shift.outbox.send();
    },
    relink: showLinkForm,
    close: () => sheet.close(),
    install() {
      installOffer?.prompt?.();
      installOffer = undefined;
      sheet.close();
    },
    askToSignOut: () => showSignOut(shift.outbox.waiting().length),
    signOut() {
      signOut(session);
      location.reload();
    },
  };

  addEventListener("click", (event) => {
    if (event.target === sheet) return sheet.close();
    const control = event.target instanceof Element ? event.target.closest("[data-act]") : null;
    if (!(control instanceof HTMLElement) || control.closest(".settling")) return;
    acts[control.dataset.act ?? ""](JSON.parse(control.dataset.detail ?? "null"), event);
    redraw();
  });
  byId("more").addEventListener("click", () => showMenu(shift.progress(shift.shown), scene(), installOffer !== undefined));
  sheet.addEventListener("close", redraw);
  addEventListener("beforeinstallprompt", (event) => (installOffer = event));
  addEventListener("pagehide", () => shift.outbox.release());
  document.addEventListener("visibilitychange", () => {
    if (document.hidden) shift.outbox.release();
    else shift.lookingAhead = false;
    redraw();
  });
  setInterval(() => document.hidden || paint("freshness", freshness(shift.shown)), 1000);
  setInterval(redraw, 15_000);

  byId("app").hidden = false;
  draw();
  void shift.outbox.send();
}
