/** The sliders that choose a time and a level to look at. */
import type { RowAxis } from "../worker/data.js";
import { byId, element } from "./dom.js";

let shownAxes = "";

const sliders = (): HTMLInputElement[] => [...byId("sliders").querySelectorAll("input")];

/** An index along each axis. */
export const readPosition = (): number[] => sliders().map(({ valueAsNumber }) => valueAsNumber);

/** The sliders keep their places while the axes stay the same. */
export function offerSteps(axes: readonly RowAxis[]): void {
  const key = JSON.stringify(axes);
  if (key !== shownAxes) byId("sliders").replaceChildren(...axes.map(sliderOf));
  shownAxes = key;
}

function sliderOf({ name, labels }: RowAxis): HTMLElement {
  const slider = element("input", {
    type: "range",
    min: "0",
    max: String(labels.length - 1),
    value: "0",
    ariaLabel: name,
  });
  const chosen = element("span", { className: "chosen" });
  const update = (): void => void (slider.ariaValueText = chosen.textContent = labels[slider.valueAsNumber]);
  slider.oninput = update;
  update();
  return element(
    "label",
    { className: "slider", hidden: labels.length < 2 },
    element("span", { className: "name" }, name),
    slider,
    chosen,
  );
}

/** The number of the step in the table. */
export const stepAt = (axes: readonly RowAxis[], position: readonly number[]): number =>
  axes.reduce((step, { labels }, d) => step * labels.length + position[d], 0);

export const captionAt = (axes: readonly RowAxis[], position: readonly number[]): string =>
  axes
    .flatMap(({ name, labels }, d) => {
      if (name === "Time") return [labels[position[d]]];
      return labels[0] === "index 0" && labels.length === 1 ? [] : [`${name} ${labels[position[d]]}`];
    })
    .join(" · ");
