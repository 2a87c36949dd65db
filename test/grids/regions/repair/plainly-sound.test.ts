import fc from "fast-check";
import { expect, test } from "vitest";
import { DraftBuilder, polygonsAt } from "../../../../src/grids/regions/draft.js";
import { SoundnessProof } from "../../../../src/grids/regions/repair/plainly-sound.js";
import { oriented } from "../../../../src/grids/regions/rings.js";
import { isSound } from "../../../../src/grids/regions/repair/is-sound.js";
import { box, ring } from "../../../support/regions.js";

function verdicts(coordinates) {
  const [read, turned] = [new DraftBuilder(), new DraftBuilder()];
  read.add({ type: "MultiPolygon", coordinates });
  const polygons = polygonsAt(read.finish(), 0).map(oriented);
  turned.addSound(polygons);
  return {
    proved: new SoundnessProof(turned.finish()).holdsFor(0),
    swept: polygons.length === 0 || isSound(polygons),
  };
}

test.each([
  ["a box", [[box(0, 0, 1, 1)]], true],
  ["a horseshoe", [[ring(0, 0, 3, 0, 3, 3, 2, 3, 2, 1, 1, 1, 1, 3, 0, 3)]], true],
  ["an island in a lake", [[box(0, 0, 9, 9), box(1, 1, 8, 8)], [box(2, 2, 7, 7)]], true],
  ["boxes that touch at a corner", [[box(0, 0, 1, 1)], [box(1, 1, 2, 2)]], true],
  ["a pentagram", [[ring(0, 5, -3, -4, 5, 2, -5, 2, 3, -4)]], false],
  ["boxes that share an edge", [[box(0, 0, 1, 1)], [box(1, 0, 2, 1)]], false],
  ["rings that cross only at vertices", [[box(0, 0, 4, 4)], [ring(0, 0, 9, -2, 4, 4, 2, 1)]], false],
  ["a part within another", [[box(0, 0, 9, 9)], [box(1, 1, 2, 2)]], false],
  ["a hole in another part", [[box(0, 0, 1, 1), box(3, 3, 4, 4)], [box(2, 2, 5, 5)]], false],
  ["a hole in a hole", [[box(0, 0, 9, 9), box(1, 1, 8, 8), box(2, 2, 3, 3)]], false],
])("%s", (_, coordinates, sound) => expect(verdicts(coordinates)).toEqual({ proved: sound, swept: sound }));

test("never passes what the sweep would not, on a lattice full of coincidences", () => {
  const point = fc.tuple(fc.nat(4), fc.nat(4));
  const placed = fc
    .tuple(fc.array(point, { minLength: 3, maxLength: 5 }), point, fc.constantFrom(1, 1, 3))
    .map(([points, [east, north], scale]) => points.map(([x, y]) => [scale * x + east, scale * y + north]));
  const upToTwo = (item) => fc.array(item, { minLength: 1, maxLength: 2 });
  const cases = fc.sample(upToTwo(upToTwo(placed)), { numRuns: Number(process.env.RUNS ?? 3000), seed: 1 });
  const proved = cases.filter((coordinates) => verdicts(coordinates).proved);
  expect(proved.length).toBeGreaterThan(cases.length / 20);
  expect(proved.filter((coordinates) => !verdicts(coordinates).swept)).toEqual([]);
});
