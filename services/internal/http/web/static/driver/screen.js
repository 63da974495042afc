// Draws a shift, and answers the driver's taps.

import { byId } from "../shared/dom.js";
import { patch } from "../shared/patch.js";
import { heldFor } from "./outbox.js";
import { signOut } from "./session.js";
import { Shift } from "./shift.js";
import { actions, undoBar } from "./view/actions.js";
import { breakCard } from "./view/break.js";
import { nextCard, noTourCard } from "./view/next.js";
import { restOfDay } from "./view/rest.js";
import { sheet, showLinkForm, showMenu, showSignOut } from "./view/sheets.js";
import { changesCard, dayTabs, freshness, notices } from "./view/status.js";
import { nameOf } from "./words.js";

/** A button that has just changed its meaning ignores taps for this long: they were meant for the old one. */
const settlingTime = 600;

/**
 * Patches the region with this id. If the control with the focus has gone, the focus moves to the large card.
 * @param {string} id
 * @param {import("../shared/dom.js").Child} content
 */
function drawRegion(id, content) {
  const region = byId(id);
  const hadFocus = region.contains(document.activeElement);
  patch(region, content);
  if (hadFocus && document.activeElement === document.body) {
    byId("next").focus({ preventScroll: true });
  }
}

/** @param {import("./session.js").Session} session */
export function run(session) {
  const shift = new Shift(session, redraw);
  /** @type {Set<string>} */
  const unticked = new Set();
  /** @type {Set<string>} */
  const unfolded = new Set();
  const scene = () => ({ now: shift.shown.now(), working: shift.working, unticked, unfolded });
  /** @type {(Event & {prompt?: () => void}) | undefined} */
  let installOffer;
  let queued = false;
  let meaning = "";
  let settlingTimer = 0;
  let holdTimer = 0;

  function redraw() {
    if (queued) {
      return;
    }
    queued = true;
    queueMicrotask(() => {
      queued = false;
      draw();
    });
  }

  function draw() {
    shift.followCurrentDays();
    const feed = shift.shown;
    const progress = shift.progress(feed);
    const changes = shift.changes(feed);
    const held = shift.outbox.undoable();
    const currentScene = scene();
    if (changes.length === 0 && !document.hidden) {
      feed.markSeen();
    }

    document.title = `${changes.length > 0 ? "Changed · " : ""}${shift.name} · labroute`;
    drawRegion("name", shift.name);
    drawRegion("freshness", freshness(feed));
    drawRegion("days", dayTabs(shift));
    drawRegion("notices", notices(shift));
    const shownBefore = byId("changes").textContent;
    drawRegion("changes", changesCard(changes));
    if (changes.length > 0 && byId("changes").textContent !== shownBefore) {
      drawAttention();
    }
    drawRegion("pause", progress && breakCard(progress, currentScene));
    drawRegion("next", progress ? nextCard(progress, currentScene) : noTourCard(feed));
    drawRegion("undo", held && undoBar(held));
    drawRegion("actions", progress && currentScene.working && actions(progress, currentScene));
    drawRegion("rest", progress && restOfDay(progress, currentScene));
    const nextWords = progress?.stop ? `Next: ${nameOf(progress.stop.site)}.` : "";
    drawRegion("spoken", held && `${held.label}. ${nextWords}`);
    const deliveryLab = progress?.step === "deliver" && progress.labId;
    const wantedIds = progress?.stop?.wanted.map((request) => request.id);
    ignoreTapsOnChange(JSON.stringify([feed.date, progress?.step, deliveryLab, wantedIds]));
    clearTimeout(holdTimer);
    if (held) {
      holdTimer = setTimeout(redraw, heldFor(held));
    }
  }

  /**
   * Makes the buttons ignore taps for a moment if their meaning has changed.
   * @param {string} next says what the buttons are about
   */
  function ignoreTapsOnChange(next) {
    if (next !== meaning) {
      meaning = next;
      byId("actions").classList.add("settling");
      clearTimeout(settlingTimer);
      settlingTimer = setTimeout(() => byId("actions").classList.remove("settling"), settlingTime);
    }
  }

  function drawAttention() {
    scrollTo({ top: 0 });
    if (navigator.userActivation?.hasBeenActive) {
      navigator.vibrate?.([200, 100, 200]);
    }
  }

  /** @type {Record<string, (detail: any, event: Event) => void>} */
  const handlers = {
    report(tap) {
      sheet.close();
      shift.shown.markSeen();
      shift.report(tap);
      unticked.clear();
      scrollTo({ top: 0 });
    },
    drop: (id) => shift.outbox.drop(id),
    acknowledge: () => shift.shown.markSeen(),
    tick(id) {
      if (!unticked.delete(id)) {
        unticked.add(id);
      }
    },
    fold(id, event) {
      event.preventDefault();
      if (!unfolded.delete(id)) {
        unfolded.add(id);
      }
    },
    look(ahead) {
      shift.lookingAhead = ahead;
    },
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
    if (event.target === sheet) {
      return sheet.close();
    }
    const control = event.target instanceof Element ? event.target.closest("[data-act]") : null;
    if (!(control instanceof HTMLElement) || control.closest(".settling")) {
      return;
    }
    handlers[control.dataset.act ?? ""](JSON.parse(control.dataset.detail ?? "null"), event);
    redraw();
  });
  byId("more").addEventListener("click", () =>
    showMenu(shift.progress(shift.shown), scene(), installOffer !== undefined),
  );
  sheet.addEventListener("close", redraw);
  addEventListener("beforeinstallprompt", (event) => {
    installOffer = event;
  });
  addEventListener("pagehide", () => shift.outbox.release());
  document.addEventListener("visibilitychange", () => {
    if (document.hidden) {
      shift.outbox.release();
    } else {
      shift.lookingAhead = false;
    }
    redraw();
  });
  setInterval(() => {
    if (!document.hidden) {
      drawRegion("freshness", freshness(shift.shown));
    }
  }, 1000);
  setInterval(redraw, 15_000);

  byId("app").hidden = false;
  draw();
  void shift.outbox.send();
}
