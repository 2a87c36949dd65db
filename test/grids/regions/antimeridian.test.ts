import { feature as topologyFeatures } from "topojson-client";
import { describe, expect, test } from "vitest";
import { regions } from "../../../src/grids/regions/regions.js";
import { geometryOfRegion } from "../../../src/grids/regions/to-geojson.js";
import { areaOfCell, box, boxArea, collection, feature, readAtlas, ring } from "../../support/regions.js";

function build(polygons, options = {}) {
  const codes = [];
  const grid = regions(collection(feature({}, ...polygons)), {
    ...options,
    onWarning: ({ code }) => codes.push(code),
  });
  return { grid, area: areaOfCell(grid), codes };
}

const parallel = (lat, start = -170) =>
  ring(...Array.from({ length: 12 }, (_, i) => [((start + 30 * i + 180) % 360) - 180, lat]).flat());

describe.each([
  ["the whole globe", [[box(-180, -90, 180, 90)]], {}, 4 * Math.PI, []],
  [
    "the whole globe, even the short way",
    [[box(-180, -90, 180, 90)]],
    { antimeridian: "short" },
    4 * Math.PI,
    [],
  ],
  ["a band from 0 to 360", [[box(0, -20, 360, 20)]], {}, boxArea(0, -20, 360, 20), []],
  [
    "a box of 320 by 160",
    [[box(-160, -80, 160, 80)]],
    {},
    boxArea(0, -80, 320, 80),
    ["ambiguous-antimeridian"],
  ],
  [
    "that box, confirmed",
    [[box(-160, -80, 160, 80)]],
    { antimeridian: "literal" },
    boxArea(0, -80, 320, 80),
    [],
  ],
  [
    "that box, the short way",
    [[box(-160, -80, 160, 80)]],
    { antimeridian: "short" },
    boxArea(0, -80, 40, 80),
    [],
  ],
  ["a box past 180", [[box(170, 0, 190, 10)]], {}, boxArea(0, 0, 20, 10), []],
  [
    "a ring of many corners, the short way",
    [
      [ring(170, 0, -170, 0, -170, 20, 175, 20, 175, 30, 160, 30, 160, 10, 178, 10, 178, 5, 170, 5)],
      [box(0, 0, 1, 1)],
    ],
    { antimeridian: "short" },
    boxArea(170, 0, 190, 5) +
      boxArea(178, 5, 190, 10) +
      boxArea(160, 10, 190, 20) +
      boxArea(160, 20, 175, 30) +
      boxArea(0, 0, 1, 1),
    [],
  ],
  [
    "a hole on the far side",
    [[box(170, 0, -170, 10), box(-175, 2, -172, 4)]],
    { antimeridian: "short" },
    boxArea(0, 0, 20, 10) - boxArea(0, 2, 3, 4),
    [],
  ],
  [
    "parts that overlap from a turn away",
    [[box(170, 0, 190, 10)], [box(-175, 0, -160, 10)]],
    {},
    boxArea(0, 0, 30, 10),
    [],
  ],
  [
    "a box of more than a turn",
    [[box(-200, 0, 200, 10)]],
    { antimeridian: "literal" },
    boxArea(0, 0, 360, 10),
    [],
  ],
  [
    "a band with a hole across 180",
    [[box(-180, -60, 180, 60), box(170, 0, -170, 10)]],
    { antimeridian: "short" },
    boxArea(0, -60, 360, 60) - boxArea(0, 0, 20, 10),
    [],
  ],
  ["a ring round the north pole", [[parallel(80)]], {}, boxArea(0, 80, 360, 90), []],
  ["a ring round the south pole, westwards", [[parallel(-60).reverse()]], {}, boxArea(0, -90, 360, -60), []],
  ["a band between two such rings", [[parallel(-30), parallel(50, 5)]], {}, boxArea(0, -30, 360, 50), []],
  [
    "a cap with a hole",
    [[parallel(60), box(-175, 70, -165, 75)]],
    {},
    boxArea(0, 60, 360, 90) - boxArea(0, 70, 10, 75),
    [],
  ],
  [
    "a cap drawn down to its pole",
    [[ring(-180, -70, 0, -70, 180, -70, 180, -90, -180, -90)]],
    {},
    boxArea(0, -90, 360, -70),
    [],
  ],
  ["a cap that overshoots its pole", [[box(0, 80, 90, 90.0001)]], {}, boxArea(0, 80, 90, 90), []],
])("%s", (_, polygons, options, area, codes) => {
  test("has its true area", () => {
    const result = build(polygons, options);
    expect(result.area).toBeCloseTo(area, 13);
    expect(result.codes).toEqual(codes);
  });

  test("keeps it when written as GeoJSON within ±180", () => {
    const geometry = geometryOfRegion(build(polygons, options).grid, 0);
    const again = regions({ features: [{ geometry }] }, { antimeridian: "literal" });
    expect(areaOfCell(again)).toBeCloseTo(area, 13);
    expect(Math.max(...again.x.map(Math.abs))).toBeLessThanOrEqual(180);
  });
});

test("a jump that would cross its own ring goes the short way unasked", () => {
  const { area, codes } = build([
    [ring(170, 0, -170, 0, -170, 30, -175, 30, -175, 10, 175, 10, 175, -10, 170, -10)],
  ]);
  const literal = ring(170, 0, 190, 0, 190, 30, 185, 30, 185, 10, 175, 10, 175, -10, 170, -10);
  expect(area).toBeCloseTo(build([[literal]]).area, 14);
  expect(codes).not.toContain("ambiguous-antimeridian");
});

test("a fault elsewhere in a wide ring does not send it the short way", () => {
  const band = ring(-180, 0, 0, 0, 2, -2, 0, -2, 2, 0, 180, 0, 180, 10, -180, 10);
  expect(build([[band]]).area).toBeCloseTo(boxArea(0, 0, 360, 10), 2);
});

test.each(["110m", "50m"])("Fiji, Russia and Antarctica of world-atlas %s have their true areas", (scale) => {
  const world = readAtlas(`world-atlas/countries-${scale}.json`);
  const grid = regions(topologyFeatures(world, world.objects.countries), {
    id: "name",
    antimeridian: "short",
  });
  // In km², from gazetteers. Antarctica is without its ice shelves. Outlines this coarse miss small islands.
  for (const [name, km2, share] of [
    ["Fiji", 18_274, 0.06],
    ["Russia", 17_098_246, 0.02],
    ["Antarctica", 12_300_000, 0.02],
  ]) {
    const area = areaOfCell(grid, grid.ids.indexOf(name)) * 6371.0072 ** 2;
    expect(Math.abs(area / km2 - 1), name).toBeLessThan(share);
  }
});

test("an islet that has collapsed onto the antimeridian does not circle the globe", () => {
  expect(build([[ring(180, 1, -180, 2, 180, 3)]], { antimeridian: "short" }).area).toBe(0);
});
