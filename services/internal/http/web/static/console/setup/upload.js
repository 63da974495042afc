// Uploads a spreadsheet. Every change of file or answer is tried as a dry run, and nothing is
// stored until it is confirmed.

/** @import { Item } from "../types.js" */
import { ApiError } from "../../shared/api.js";
import { dateWords } from "../../shared/dates.js";
import { fill, h } from "../../shared/dom.js";
import { count } from "../../shared/numbers.js";
import { patch } from "../../shared/patch.js";
import { go } from "../address.js";
import { api } from "../session.js";
import { dayPath, networkPath, state } from "../state.js";
import { openDialog } from "../ui/dialog.js";
import { makeControl } from "../ui/field.js";
import { button, saveFile } from "../ui/parts.js";
import { toast } from "../ui/toast.js";
import { explain } from "../words.js";
import { readingParts } from "./reading.js";
import { localZone, zones } from "./settings.js";

const kinds = {
  sites: {
    one: "site",
    needs: "a name, a latitude and a longitude",
    example:
      "id,name,lat,lon,service_minutes,address,notes\n" +
      "LAB,Central lab,53.462,-2.228,0,,\n" +
      "A,North surgery,53.501,-2.241,4,1 Example Road,Side door\n",
  },
  labs: {
    one: "lab",
    needs: "a site",
    example: "id,site,opens,closes,unload_minutes\nmain,Central lab,07:00,20:00,5\n",
  },
  drivers: { one: "driver", needs: "a name", example: "name,start,end,max_shift_minutes\nVan 1,07:00,19:00,480\n" },
  "standing-orders": {
    one: "standing order",
    needs: "a site and a ready time",
    example: "id,site,ready,due,priority,weekdays\nnorth-pm,North surgery,14:00,15:30,routine,Mon-Fri\n",
  },
  requests: {
    one: "request",
    needs: "a site and a ready time",
    example: "id,site,ready,due,deliver_by,priority\nr1,North surgery,09:00,11:00,12:00,routine\n",
  },
};

/**
 * @param {keyof typeof kinds} kind
 * @param {string} [suggested] the id for a network that the sites will make
 */
export function upload(kind, suggested = "") {
  const { one, needs, example } = kinds[kind];
  const creating = !state.networkId;
  const network = makeControl(
    { name: "network", label: "Name of the network", required: true, fixed: Boolean(state.holder?.network) },
    suggested || undefined,
  );
  const zone = makeControl(
    { name: "timezone", label: "Time zone", kind: "select", options: zones(), required: true },
    localZone,
  );
  const picker = h("input", {
    type: "file",
    id: "file",
    accept: ".csv,.tsv,.txt,.xlsx,.json,.geojson",
    onchange: pick,
    onclick: (event) => {
      // Clearing it lets the same file be chosen again.
      event.target.value = "";
    },
  });
  const verdict = h("div", { role: "status", id: "verdict" });
  const details = h("div", { class: "stack", tabindex: -1 });
  const confirm = button(`Import ${one}s`, store, { class: "primary", disabled: true });
  /** @type {Blob | undefined} */
  let file;
  /** @type {Map<string, string[]>} the options that settle what the file leaves unclear */
  const answers = new Map();
  let tries = 0;

  /** @type {(dryRun: boolean) => Promise<Item>} */
  function send(dryRun) {
    const query = new URLSearchParams(
      [...answers].flatMap(([option, values]) => values.map((value) => [option, value])),
    );
    if (dryRun) {
      query.set("dry_run", "true");
    }
    if (creating) {
      query.set("timezone", zone.read());
    }
    const options = { body: file, headers: { "Content-Type": "application/octet-stream" }, timeout: 300_000 };
    if (kind === "requests") {
      return api("POST", `${dayPath()}/requests?${query}`, options);
    }
    const networkId = creating ? network.read() : state.networkId;
    return api("PUT", `${networkPath(networkId)}/${kind}?${query}`, options);
  }

  async function pick() {
    // A copy, so that what is stored is what was checked even if the file is saved again.
    const bytes = await picker.files?.[0]?.arrayBuffer();
    file = bytes && new Blob([bytes]);
    answers.clear();
    await check();
  }

  async function check() {
    tries += 1;
    const thisTry = tries;
    confirm.disabled = true;
    if (!file) {
      return;
    }
    fill(verdict, h("p", { class: "note" }, "Reading the file…"));
    try {
      if (creating && !network.element.querySelector("input")?.value.trim()) {
        throw new Error("give the network a name");
      }
      if (creating && state.networks.includes(network.read())) {
        throw new Error("there is a network of this name already; choose another");
      }
      const receipt = await send(true);
      if (thisTry !== tries) {
        return;
      }
      if (creating && !receipt.created) {
        throw new Error("there is a network of this name already; choose another");
      }
      show("good", outcome(receipt), receipt.table);
      confirm.disabled = false;
    } catch (error) {
      if (thisTry === tries) {
        refuse(error);
      }
    }
  }

  /** @type {(receipt: Item) => string} */
  function outcome({ table, added, amended, unchanged }) {
    if (kind === "requests") {
      const counts = `${added} new, ${amended} amended and ${unchanged} unchanged`;
      return `Ready to import for ${dateWords(state.date)}: ${counts}.`;
    }
    const present = (kind === "standing-orders" ? state.network.schedule?.standing_orders : state.network[kind])
      ?.length;
    const items = table ? ` ${count(table.items, one)}` : "";
    const replaced = present ? ` They replace the ${count(present, one)} that you have now.` : "";
    return `Ready to import${items}.${replaced}`;
  }

  /** @param {unknown} error */
  function refuse(error) {
    const table = error instanceof ApiError ? error.problem?.table : undefined;
    const questions = table?.faults?.every((/** @type {Item} */ fault) => fault.option);
    if (questions) {
      show("warn", "Nearly there. Please settle this first:", table);
    } else {
      show(
        "bad",
        table?.faults ? "Nothing was imported. Correct the file, and choose it again." : explain(error),
        table,
      );
    }
  }

  /** @type {(tone: string, text: string, table: any) => void} */
  function show(tone, text, table) {
    fill(verdict, h("p", { class: `note ${tone}` }, text));
    patch(details, ...(table ? readingParts(table, answers, check) : []));
  }

  async function store() {
    try {
      await send(false);
    } catch (error) {
      return refuse(error);
    }
    dialog.close();
    toast(`The ${one}s are imported.`);
    if (creating) {
      go({ network: network.read(), view: "day" });
    }
  }

  const dialog = openDialog(
    `Upload ${one}s`,
    "wide",
    h(
      "p",
      { class: "quiet" },
      `Each row needs ${needs}. ` + "Columns that labroute does not use, such as patients’ names, are never stored. ",
      button("Download an example", () => saveFile(new Blob([example], { type: "text/csv" }), `${kind}.csv`), {
        class: "link",
      }),
    ),
    creating &&
      h(
        "div",
        {
          class: "fields two",
          onchange: check,
          oninput: () => {
            confirm.disabled = true;
          },
        },
        network.element,
        zone.element,
      ),
    h("label", { class: "drop" }, h("b", null, "Choose an Excel or CSV file, or drop it here"), picker),
    verdict,
    details,
    h(
      "div",
      { class: "actions" },
      h("span"),
      button("Cancel", () => dialog.close()),
      confirm,
    ),
  );
  dialog.body.addEventListener("dragover", (event) => event.preventDefault());
  dialog.body.addEventListener("drop", (event) => {
    event.preventDefault();
    if (!event.dataTransfer?.files.length) {
      return;
    }
    picker.files = event.dataTransfer.files;
    void pick();
  });
}
