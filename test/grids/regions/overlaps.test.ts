import { describe, expect, test } from "vitest";
import { readFeatures } from "../../../src/formats/features/read.js";
import { namedGrid, rectilinear, regions, Regridder } from "../../../src/index.js";
import { areaOfCell, atlasPath, box, boxArea, collection, feature, ring } from "../../support/regions.js";
import { someOf } from "../../support/sweep.js";

const regionsOf = (...outlines) =>
  regions(collection(...outlines.map((polygons) => feature({}, ...polygons))), { antimeridian: "literal" });

function rowSums({ rowStarts, values }) {
  return Array.from(rowStarts.subarray(1), (end, row) =>
    values.subarray(rowStarts[row], end).reduce((a, b) => a + b, 0),
  );
}

test.each([
  [-160, -80, 160, 80],
  [-180, -90, 180, 90],
  [3.3, 41.7, 28.1, 66.6],
])(
  "the box %d, %d, %d, %d has the same weights as a region and as a grid cell",
  (west, south, east, north) => {
    const source = namedGrid("r36x18");
    const region = Regridder.between(source, regionsOf([[box(west, south, east, north)]])).overlaps;
    const cell = Regridder.between(
      source,
      rectilinear({ lonBounds: [west, east], latBounds: [south, north] }),
    ).overlaps;
    expect([...region.columns]).toEqual([...cell.columns]);
    region.values.forEach((value, entry) => expect(value).toBeCloseTo(cell.values[entry], 15));
    expect(rowSums(region)[0]).toBeCloseTo(boxArea(west, south, east, north), 12);
  },
);

test.each([
  ["5deg", 12],
  ["cs8", 6],
  ["hex8", 6],
])("holes, islands, parts and rivals are each a row on %s", (name, digits) => {
  const lake = box(5, 5, 25, 25);
  const target = regionsOf(
    [[box(0, 0, 30, 30), lake], [box(10, 10, 20, 20)]],
    [[lake]],
    [[box(20, 20, 40, 40)], [box(-50, -9, -40, 9)]],
  );
  const areas = [
    boxArea(0, 0, 30, 30) - boxArea(5, 5, 25, 25) + boxArea(10, 10, 20, 20),
    boxArea(5, 5, 25, 25),
    boxArea(20, 20, 40, 40) + boxArea(-50, -9, -40, 9),
  ];
  rowSums(Regridder.between(namedGrid(name), target).overlaps).forEach((sum, row) =>
    expect(sum / areas[row]).toBeCloseTo(1, digits),
  );
});

test("a region within a cell has its value, and one outside or with no geometry has none", () => {
  const grid = rectilinear({ lon: [5, 15], lat: [5, 15] });
  const target = regionsOf([[ring(12, 2, 12.001, 2, 12, 2.001)]], [[box(50, 0, 60, 10)]], []);
  expect([...Regridder.between(grid, target).apply([1, 2, 3, 4])]).toEqual([2, NaN, NaN]);
});

describe.each(
  someOf(
    [
      ["us-atlas/counties-10m.json", "counties", 3231, ["Falls Church"]],
      ["world-atlas/countries-10m.json", "countries", 255, ["Vatican"]],
    ],
    2,
  ),
)("%s", (name, layer, count, collapsed) => {
  test("has a row for every feature, whose overlaps add up to its area", { timeout: 120_000 }, async () => {
    const grid = regions(await readFeatures(atlasPath(name), { layer }), {
      id: "name",
      antimeridian: "short",
    });
    const sums = rowSums(Regridder.between(namedGrid("1deg"), grid).overlaps);
    expect(sums).toHaveLength(count);
    expect(grid.ids.filter((_, cell) => sums[cell] === 0)).toEqual(collapsed);
    expect(
      grid.ids.filter((_, cell) => Math.abs(sums[cell] - areaOfCell(grid, cell)) > 1e-9 * sums[cell]),
    ).toEqual([]);
  });
});
