// Makes a token and hands it over, as a link, a QR code or itself.

/** @import { Item } from "../types.js" */
import { path } from "../../shared/api.js";
import { fill, h, svg } from "../../shared/dom.js";
import { api } from "../session.js";
import { networkPath, state } from "../state.js";
import { formDialog, openDialog } from "../ui/dialog.js";
import { button } from "../ui/parts.js";
import { toast } from "../ui/toast.js";
import { serverNow } from "../clock.js";
import { driverName, explain } from "../words.js";

/** @type {import("../ui/field.js").Field} */
const lifetime = {
  name: "days",
  label: "Works for",
  kind: "radio",
  wide: true,
  required: true,
  options: [
    ["1", "24 hours"],
    ["7", "A week"],
    ["90", "90 days"],
    ["365", "A year"],
    ["0", "Until revoked"],
  ],
};

/** @type {(grant: Item, days: string, made?: () => void) => Promise<void>} */
async function issue(grant, days, made) {
  const expires = Number(days) ? new Date(serverNow() + Number(days) * 86_400_000).toISOString() : undefined;
  const { token } = await api("POST", `${networkPath()}/tokens`, { body: { ...grant, expires_at: expires } });
  made?.();
  // Once the form has closed and given the focus back.
  setTimeout(() => handOver(grant, token));
}

/** @type {(driver: string, made?: () => void) => void} */
export function shareWithDriver(driver, made) {
  formDialog(`Phone link for ${driverName(driver)}`, {
    intro:
      "Whoever has the link can read this driver’s tours and report on them, and nothing else. " +
      "Earlier links keep working until they are revoked.",
    fields: [lifetime],
    initial: { days: "90" },
    submit: "Make link",
    save: ({ days }) => issue({ role: "driver", driver, name: driverName(driver) }, days, made),
  });
}

/** @param {() => void} made */
export function newToken(made) {
  formDialog("New token", {
    fields: [
      { name: "name", label: "Who it is for", required: true, wide: true, hint: "Custody trails show this name." },
      {
        name: "role",
        label: "Role",
        kind: "radio",
        wide: true,
        options: [
          ["dispatcher", "Dispatcher"],
          ["submitter", "Lab system"],
        ],
        hint: "A dispatcher uses this console. A lab system sends requests.",
      },
      lifetime,
    ],
    initial: { role: "dispatcher", days: "365" },
    submit: "Make token",
    save: ({ days, ...grant }) => issue(grant, days, made),
  });
}

/** @type {(grant: Item, token: string) => void} */
function handOver({ role, name, driver }, token) {
  const network = state.networkId;
  const link =
    location.origin +
    (role === "driver"
      ? path`/driver/#network=${network}&driver=${driver}&token=${token}`
      : path`/console/#token=${token}&network=${network}`);
  const what = role === "submitter" ? "token" : "link";
  const text = h("input", {
    id: "secret",
    readonly: true,
    value: what === "link" ? link : token,
    "aria-label": `The ${what}`,
    onfocus: (event) => event.target.select(),
  });
  const code = h("div", { class: "qr" });
  openDialog(
    `${what === "link" ? "Link" : "Token"} for ${name}`,
    "",
    role === "driver" && [
      h("p", null, "Have the driver scan this with their phone’s camera, or send them the link."),
      code,
    ],
    h(
      "div",
      { class: "copy" },
      text,
      button("Copy", () => copy(text), { class: "primary" }),
    ),
    h(
      "p",
      { class: "quiet" },
      `This ${what} is shown only now, so treat it as a password. If it is lost, revoke it and make another.`,
    ),
    what === "link" &&
      /^(localhost|127\.|\[::1\])/.test(location.hostname) &&
      h(
        "p",
        { class: "note warn" },
        "This address works only on this computer. " +
          "For a link that works elsewhere, open the console by the server’s address on your network.",
      ),
  );
  if (role !== "driver") {
    return;
  }
  api("POST", `${networkPath()}/qr`, { body: { text: link } }).then(
    ({ rows }) => fill(code, qrPicture(rows)),
    (error) => fill(code, h("p", { class: "note bad" }, `No QR code. ${explain(error)}`)),
  );
}

/** @param {HTMLInputElement} input */
async function copy(input) {
  input.select();
  // A page served without HTTPS has no clipboard object.
  if (navigator.clipboard) {
    await navigator.clipboard.writeText(input.value);
  } else if (!document.execCommand("copy")) {
    throw new Error("copy it with the keyboard");
  }
  toast("Copied.");
}

/**
 * Draws a QR code black on white in either theme, since not every camera reads the reverse.
 * @param {string[]} rows with a 1 for each black square
 */
function qrPicture(rows) {
  let outline = "";
  for (const [y, row] of rows.entries()) {
    for (const run of row.matchAll(/1+/g)) {
      const width = run[0].length;
      outline += `M${run.index} ${y}h${width}v1h-${width}z`;
    }
  }
  const size = rows.length;
  return svg(
    "svg",
    {
      viewBox: `0 0 ${size} ${size}`,
      role: "img",
      "aria-label": "QR code of the link",
      "shape-rendering": "crispEdges",
    },
    svg("rect", { width: size, height: size, fill: "#fff" }),
    svg("path", { fill: "#000", d: outline }),
  );
}
