import type { Warn } from "../errors.js";
import { putPlanarPoint, putUnitVector, squaredDistance } from "../geometry/points.js";
import { loadRing } from "./corners.js";
import type { PolygonGrid } from "./grid.js";
import { reportCells } from "./survey.js";

/** No sound cell has a corner this many times as far from its centre as most of its corners are. */
const ABSURD_REACH = 50;
/** Only cells this many times as large as the typical one are looked at. */
const ODD_AREA = 10;
const SAMPLE_SIZE = 255;

/** Takes the weight from each cell of a mesh that a stray corner stretches over others. */
export function removeSpikes(grid: PolygonGrid, warn: Warn): PolygonGrid {
  const { centreX, centreY, signedAreas, size } = grid;
  if (!centreX || !centreY) return grid;
  const sample = Float64Array.from({ length: SAMPLE_SIZE }, (_, k) =>
    Math.abs(signedAreas[Math.floor((k * size) / SAMPLE_SIZE)]),
  );
  const limit = ODD_AREA * sample.sort()[SAMPLE_SIZE >> 1];
  const ring = new Float64Array(3 * grid.slots);
  const centre = new Float64Array(3);
  const spikes: number[] = [];
  for (let cell = 0; cell < size; cell++) {
    if (!(Math.abs(signedAreas[cell]) > limit)) continue;
    (grid.spherical ? putUnitVector : putPlanarPoint)(centreX[cell], centreY[cell], centre, 0);
    const count = loadRing(grid, cell, ring);
    const reaches = Float64Array.from({ length: count }, (_, k) =>
      squaredDistance(centre, 0, ring, 3 * k),
    ).sort();
    if (reaches[count - 1] > ABSURD_REACH ** 2 * reaches[count >> 1]) spikes.push(cell);
  }
  for (const cell of spikes) signedAreas[cell] = 0;
  reportCells(spikes, "absurd-cells", "have a corner far from all the others, and get no weight", warn);
  return grid;
}
