// The report's own map, as an image.

/** @import { DrawMap } from "./map.js" */
import { path } from "../../shared/api.js";
import { fill, h } from "../../shared/dom.js";
import { fetchFile } from "../session.js";
import { dayPath, state } from "../state.js";
import { emptyNote } from "../ui/parts.js";
import { explain } from "../words.js";

/** @type {(canvas: HTMLElement, signal: AbortSignal) => DrawMap} */
export function pictureMap(canvas, signal) {
  const image = h("img", { alt: "Map of the plan. Each driver’s stops are also listed under their name." });
  let wanted = "";
  signal.addEventListener("abort", () => URL.revokeObjectURL(image.src));
  return async (driver) => {
    const thisPicture = `${state.day.plan?.version} ${driver}`;
    if (thisPicture === wanted) {
      return;
    }
    wanted = thisPicture;
    if (!state.day.plan) {
      fill(canvas, emptyNote("No map yet", "It is drawn once the day has a plan."));
      return;
    }
    try {
      const query = driver ? path`?driver=${driver}` : "";
      const response = await fetchFile(`${dayPath()}/plan.svg${query}`);
      const picture = await response.blob();
      if (thisPicture !== wanted || signal.aborted) {
        return;
      }
      URL.revokeObjectURL(image.src);
      image.src = URL.createObjectURL(picture);
      fill(canvas, image);
    } catch (error) {
      if (thisPicture !== wanted) {
        return;
      }
      wanted = "";
      fill(canvas, emptyNote("No map", explain(error)));
    }
  };
}
