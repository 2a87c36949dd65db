import type { Legend } from "../../worker/legend.js";
import { byId, element } from "../dom.js";

/** `title` is absent if there are no data to draw. */
export function showLegend(legend: Legend | undefined, title: string | undefined): void {
  byId("legend").hidden = !legend;
  byId("no-values").hidden = Boolean(legend) || title === undefined;
  if (!legend) return;
  const { colours, ticks, beyond, missing } = legend;
  byId("legend-title").textContent = title ?? "";
  const bar = byId("bar");
  bar.style.setProperty("--colours", colours.join());
  // A pointed end says that the values go on.
  bar.style.setProperty("--below", beyond[0] ? colours[0] : "transparent");
  bar.style.setProperty("--above", beyond[1] ? colours.at(-1)! : "transparent");
  bar.replaceChildren(
    ...ticks.map(({ at, label }) => {
      const tick = element("span", {}, label);
      tick.style.left = `${at}%`;
      return tick;
    }),
  );
  byId("missing-key").hidden = !missing;
  byId("missing-key").style.setProperty("--colour", missing ?? "");
}
