import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { findGrid } from "../../../src/conventions/find-grids.js";
import { openDataset } from "../../../src/formats/open.js";
import { gaussianLatitudes } from "../../../src/geometry/gaussian-latitudes.js";
import { scratchFolder } from "../../support/run.js";
import { field, message, reducedGrid } from "./messages.js";

const path = scratchFolder()("octahedral.grib");

test.each([32, 96])(
  "the cells of O%i tile the sphere, and each has its box's area to 3 parts in 1000",
  async (half) => {
    const north = Array.from({ length: half }, (_, row) => 20 + 4 * row);
    const rows = [...north, ...north.toReversed()];
    const { latitudes, weights } = gaussianLatitudes(2 * half);
    const boxes = rows.flatMap((count, row) => Array(count).fill((2 * Math.PI * weights[row]) / count));
    writeFileSync(path, message([reducedGrid(rows, latitudes.at(-1)), field(boxes.map(() => 1))]));

    const warnings = [];
    const dataset = await openDataset(path);
    const { grid } = await findGrid(dataset, { warn: (warning) => warnings.push(warning) });
    dataset.close();
    expect(warnings).toEqual([]);
    expect(grid.signedAreas.reduce((sum, area) => sum + area)).toBeCloseTo(4 * Math.PI, 10);
    expect(
      boxes.reduce((worst, box, cell) => Math.max(worst, Math.abs(grid.signedAreas[cell] / box - 1)), 0),
    ).toBeLessThan(3e-3);
  },
);
