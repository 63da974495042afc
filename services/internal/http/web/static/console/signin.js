// Asks for a token.

import { fill, h } from "../shared/dom.js";
import { makeForm } from "./ui/form.js";

/**
 * @param {HTMLElement} root
 * @param {string} why the last session ended, if that needs saying
 * @param {(token: string) => Promise<void>} signIn
 */
export function signInScreen(root, why, signIn) {
  const form = makeForm({
    fields: [
      {
        name: "token",
        label: "Token",
        kind: "password",
        required: true,
        wide: true,
        hint: "A whole sign-in link works too.",
      },
    ],
    submit: "Sign in",
    async save({ token }) {
      const bare = new URLSearchParams(token.split("#")[1]).get("token") ?? token;
      if (/[^ -~]/.test(bare)) {
        throw new Error("that is not a token; copy it again");
      }
      await signIn(bare);
    },
  });
  fill(
    root,
    h(
      "section",
      { class: "card narrow" },
      h("h1", null, "Sign in to the console"),
      h(
        "p",
        { class: "quiet" },
        "Paste the dispatcher’s token that your admin gave you, or the server’s admin token. " +
          "This browser keeps it until you sign out.",
      ),
      why !== "" && h("p", { class: "note bad", role: "alert" }, why),
      form.element,
    ),
  );
  form.element.querySelector("input")?.focus();
}
