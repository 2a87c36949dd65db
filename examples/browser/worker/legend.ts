import { NO_CELL } from "../../../src/plot/cell-raster.js";
import type { ColourScale } from "../../../src/plot/colour-scale.js";
import { type MapLayer, MISSING_COLOUR } from "../../../src/plot/map.js";
import { numberTicks, type Tick } from "../../../src/plot/ticks.js";

export interface Legend extends Pick<ColourScale, "beyond"> {
  /** In CSS, from the lowest value to the highest. */
  readonly colours: readonly string[];
  /** Their places are percentages. */
  readonly ticks: readonly Tick[];
  /** The colour of missing values, if any show. */
  readonly missing?: string;
}

const STOPS = 32;
/** Percent of the bar for each label. */
const TICK_ROOM = 25;

export function legendOf({ cells, values }: MapLayer, scale: ColourScale): Legend | undefined {
  if (values.every(Number.isNaN)) return undefined;
  const { low, high, beyond, colourOf } = scale;
  const hasMissing = values.some((value, at) => Number.isNaN(value) && cells[at] !== NO_CELL);
  return {
    beyond,
    colours: Array.from(
      { length: STOPS + 1 },
      (_, k) => `rgb(${colourOf(low + ((high - low) * k) / STOPS)})`,
    ),
    ticks: numberTicks(low, high, 100, TICK_ROOM),
    missing: hasMissing ? `rgb(${MISSING_COLOUR})` : undefined,
  };
}
