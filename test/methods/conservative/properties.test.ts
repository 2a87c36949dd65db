import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Regridder } from "../../../src/regridder.js";
import { KINDS, tilings } from "../../support/tilings.js";
import { entriesOf, randomFrom, total, worstDifference } from "../../support/weights.js";
import { runsOf } from "../../support/sweep.js";

const RUNS = Number(process.env.RUNS ?? runsOf(12));
const PAIRS = KINDS.flatMap((source) => KINDS.map((target) => [source, target]));
const hasArcs = (kind) => kind === "mesh" || kind === "curvilinear";

const worstRatio = (got, wanted) =>
  Math.max(...got.map((value, i) => (wanted[i] === 0 ? Math.abs(value) : Math.abs(value / wanted[i] - 1))));

function difference(one, other) {
  const scale = (row, column) => Math.min(one.targetAreas[row], one.sourceAreas[column]);
  return worstDifference(entriesOf(one.overlaps), entriesOf(other.overlaps), scale);
}

describe.each(["sphere", "plane"])("on the %s", (geometry) => {
  const spherical = geometry === "sphere";
  describe.each(PAIRS)("%s to %s", (sourceKind, targetKind) => {
    const differentCurves =
      spherical && [sourceKind, targetKind].includes("regions") && [sourceKind, targetKind].some(hasArcs);
    const forPairs = (check, numRuns = differentCurves ? Math.ceil(RUNS / 6) : RUNS) =>
      fc.assert(fc.property(tilings(sourceKind, spherical), tilings(targetKind, spherical), check), {
        numRuns,
        endOnFailure: true,
      });

    test("totals are kept, constants stay constant, and every cell is covered once", () =>
      forPairs((source, target) => {
        const regridder = Regridder.between(source(), target());
        const values = Float64Array.from({ length: regridder.source.size }, randomFrom(1));
        const kept = total(regridder.apply(values, { stat: "sum" }));
        expect(Math.abs(kept / total(values) - 1)).toBeLessThan(1e-12);
        expect(
          worstRatio(regridder.apply(values.fill(7)), Array(regridder.target.size).fill(7)),
        ).toBeLessThan(1e-14);
        expect(worstRatio(regridder.targetCovered, regridder.targetAreas)).toBeLessThan(
          differentCurves ? 1e-9 : 1e-12,
        );
        expect(worstRatio(regridder.sourceCovered, regridder.sourceAreas)).toBeLessThan(
          differentCurves ? 1e-9 : 1e-12,
        );
      }));

    test("the transpose is the reverse build", () =>
      forPairs((source, target) => {
        const transposed = Regridder.between(source(), target()).transpose();
        expect(difference(transposed, Regridder.between(target(), source()))).toBeLessThan(1e-12);
      }));

    test("winding and longitude range change nothing", () =>
      forPairs((source, target) => {
        const moved = Regridder.between(
          source(spherical ? 360 : 0, true),
          target(spherical ? -360 : 0, true),
        );
        expect(difference(Regridder.between(source(), target()), moved)).toBeLessThan(
          differentCurves ? 1e-6 : 1e-12,
        );
      }));

    test("the fast kernels agree with jsts", () => {
      const options = { geometry: spherical ? "equal-area" : "plane" };
      // Straightening the arcs of a tilted dart can make its ring cross itself, which jsts refuses.
      const upright = (kind) => tilings(kind, spherical, fc.constant(kind !== "mesh"));
      const agree = (source, target) => {
        const reference = Regridder.between(source(), target(), { ...options, engine: "jsts" });
        expect(difference(Regridder.between(source(), target(), options), reference)).toBeLessThan(1e-11);
      };
      fc.assert(fc.property(upright(sourceKind), upright(targetKind), agree), {
        numRuns: Math.ceil(RUNS / 4),
        endOnFailure: true,
      });
    });
  });
});
