import fc from "fast-check";
import GeometryFactory from "jsts/org/locationtech/jts/geom/GeometryFactory.js";
import GeoJSONReader from "jsts/org/locationtech/jts/io/GeoJSONReader.js";
import IsValidOp from "jsts/org/locationtech/jts/operation/valid/IsValidOp.js";
import { describe, expect, test } from "vitest";
import { regions } from "../../../src/grids/regions/regions.js";
import { geometryOfRegion } from "../../../src/grids/regions/to-geojson.js";
import { areaOfCell, box, collection, feature, ring, ringsOfCell, winding } from "../../support/regions.js";
import { runsOf } from "../../support/sweep.js";

function planar(...polygons) {
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  const grid = regions(collection(feature({ name: "Here" }, ...polygons)), {
    id: "name",
    planar: true,
    onWarning,
  });
  return { grid, area: areaOfCell(grid), warnings, codes: warnings.map(({ code }) => code) };
}

const isValid = (geometry) =>
  new IsValidOp(new GeoJSONReader(new GeometryFactory()).read(geometry)).isValid();

describe("valid polygons", () => {
  test.each([
    ["a clockwise ring", [[box(0, 0, 2, 3).reverse()]], 6],
    ["a hole of either winding", [[box(0, 0, 9, 9), box(1, 1, 2, 2), box(3, 3, 5, 5).reverse()]], 76],
    ["an island in a hole", [[box(0, 0, 9, 9), box(1, 1, 8, 8)], [box(2, 2, 4, 4)]], 36],
    ["parts that share a corner", [[box(0, 0, 1, 1)], [box(1, 1, 2, 2)]], 2],
    ["a hole that touches an edge", [[box(0, 0, 4, 4), ring(2, 0, 3, 2, 1, 2)]], 14],
    ["a vertex given twice", [[ring(0, 0, 1, 0, 1, 0, 1, 1, 0, 1)]], 1],
  ])("%s gives no warning", (_, polygons, area) => {
    expect(planar(...polygons)).toMatchObject({ area, codes: [] });
  });

  test("keep their coordinates to the bit", () => {
    const points = ring(0.1, 1e-9, 1 / 3, 0.2, 1e-7, Math.PI);
    expect(ringsOfCell(planar([points]).grid, 0)).toEqual([points.slice(0, -1)]);
  });
});

describe("invalid polygons", () => {
  test.each([
    ["both halves of a bow tie count", [[ring(0, 0, 2, 2, 2, 0, 0, 2)]], 2],
    ["a bow tie that crosses at a vertex", [[ring(0, 0, 1, 1, 2, 2, 2, 0, 1, 1, 0, 2)]], 2],
    ["parts that overlap count once", [[box(0, 0, 2, 2)], [box(1, 1, 3, 3)]], 7],
    ["a part within another counts once", [[box(0, 0, 4, 4)], [box(1, 1, 2, 2)]], 16],
    ["a part given twice counts once", [[box(0, 0, 2, 2)], [box(0, 0, 2, 2)]], 4],
    ["a hole outside its ring is land", [[box(0, 0, 2, 2), box(5, 5, 6, 6)]], 5],
    ["and makes no hole in another part", [[box(0, 0, 2, 2), box(5, 5, 6, 6)], [box(4, 4, 7, 7)]], 13],
    ["a hole listed first", [[box(1, 1, 2, 2), box(0, 0, 3, 3)]], 8],
    ["a hole given twice is a hole", [[box(0, 0, 3, 3), box(1, 1, 2, 2), box(1, 1, 2, 2).reverse()]], 8],
    ["holes that only look alike", [[box(0, 0, 4, 4), ring(1, 1, 3, 1, 1, 3), ring(3, 3, 1, 3, 3, 1)]], 12],
    ["a ring that goes round twice", [[[...box(0, 0, 2, 2), ...box(0, 0, 2, 2)]]], 4],
    ["a spike", [[ring(0, 0, 2, 0, 5, 0, 2, 0, 2, 2, 0, 2)]], 4],
    ["a ring that is not closed", [[box(0, 0, 2, 2).slice(0, -1)]], 4],
  ])("%s", (_, polygons, area) => {
    const result = planar(...polygons);
    expect(result).toMatchObject({ area, codes: ["repaired-regions"] });
    expect(result.warnings[0].message).toContain('"Here"');
  });

  test("a ring of two points is skipped, and the rest counts", () => {
    expect(planar([ring(5, 5, 6, 6)], [box(0, 0, 1, 1)])).toMatchObject({ area: 1, codes: ["short-rings"] });
  });

  test("a ring along one line leaves an empty region", () => {
    expect(planar([ring(0, 0, 1, 1, 3, 3)]).codes).toContain("empty-regions");
  });

  test("vertices that are not numbers are skipped", () => {
    const points = box(0, 0, 1, 1).toSpliced(1, 0, [null, 3], [NaN, 0], "x", null);
    expect(planar([points])).toMatchObject({ area: 1, codes: ["bad-vertices"] });
  });
});

describe("any rings at all", () => {
  // Few distinct values make edges touch, overlap and cross at common points; tenths make them nearly do so.
  const scribbles = fc
    .tuple(fc.constantFrom(1, 0.1, 1 / 3), fc.constantFrom(0, 1e6), fc.constantFrom(3, 6, 1000))
    .chain(([scale, offset, most]) => {
      const value = fc.integer({ min: 0, max: most }).map((n) => offset + n * scale);
      const points = fc.array(fc.tuple(value, value), { minLength: 3, maxLength: 12 });
      const polygon = fc.array(
        points.map((open) => [...open, open[0]]),
        { minLength: 1, maxLength: 2 },
      );
      return fc.record({
        polygons: fc.array(polygon, { minLength: 1, maxLength: 3 }),
        place: fc.constant((share) => offset + share * most * scale),
      });
    });

  test("become valid polygons that cover the same points once", () => {
    const probes = Array.from({ length: 60 }, (_, i) => [
      ((i + 1) * Math.SQRT2) % 1,
      ((i + 1) * Math.PI) % 1,
    ]);
    const check = ({ polygons, place }) => {
      // Rings that cancel in full have a rule of their own.
      fc.pre(
        polygons.every(
          (rings) => rings.length === 1 || String(rings[0].toSorted()) !== String(rings[1].toSorted()),
        ),
      );
      const points = probes.map((probe) => probe.map(place));
      const isOdd = (rings, [x, y]) => winding(rings, x, y) % 2 !== 0;
      fc.pre(polygons.every((rings) => points.some((point) => isOdd(rings, point))));
      const { grid } = planar(...polygons);
      expect(isValid(geometryOfRegion(grid, 0))).toBe(true);
      expect(points.map(([x, y]) => winding(ringsOfCell(grid, 0), x, y))).toEqual(
        points.map((point) => Number(polygons.some((rings) => isOdd(rings, point)))),
      );
    };
    fc.assert(fc.property(scribbles, check), { numRuns: runsOf(300) });
  });

  test("a star of 20,000 long spikes passes as it is, and one crossing in it is found", () => {
    const count = 40_000;
    const points = Array.from({ length: count + 1 }, (_, i) => {
      const [radius, angle] = [i % 2 ? 1 : 10, (2 * Math.PI * (i % count)) / count];
      return [radius * Math.cos(angle), radius * Math.sin(angle)];
    });
    const { area, codes } = planar([points]);
    expect(codes).toEqual([]);
    expect(area).toBeCloseTo(5 * count * Math.sin((2 * Math.PI) / count), 9);

    const circle = points.map(([x, y], i) => (i % 2 ? [10 * x, 10 * y] : [x, y]));
    expect(planar([circle.with(77, circle[78]).with(78, circle[77])]).codes).toEqual(["repaired-regions"]);
  });
});
