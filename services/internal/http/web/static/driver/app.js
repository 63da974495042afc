// Starts the driver app.

import { byId, fill } from "../shared/dom.js";
import { run } from "./screen.js";
import { openSession } from "./session.js";
import { linkForm } from "./view/sheets.js";

const session = openSession();
if (session) {
  run(session);
} else {
  fill(byId("welcome-form"), linkForm());
  byId("welcome").hidden = false;
}

// A new link opened in this tab changes only the fragment, which loads nothing.
addEventListener("hashchange", () => location.reload());

// Browsers have service workers only over HTTPS and on localhost. The content
// security policy takes a script's address only from a Trusted Types policy.
const address = "/driver/worker.js";
const policy = /** @type {any} */ (window).trustedTypes?.createPolicy("worker", { createScriptURL: () => address });
navigator.serviceWorker?.register(policy?.createScriptURL("") ?? address).catch(() => {
  // With no signal, the worker that is there already carries on.
});
