import { expect, test } from "vitest";
import { createReducer } from "../../src/reduce/reducer.js";

test("missing values are noticed where their coefficients cancel", () => {
  const side = (size) => ({ grid: { kind: "opaque", spherical: false, shape: [size], size } });
  const matrix = {
    rowCount: 1,
    columnCount: 3,
    rowStarts: Int32Array.of(0, 3),
    columns: Int32Array.of(0, 1, 2),
    values: Float64Array.of(0.25, -0.25, 1),
  };
  const weights = {
    kind: "coefficients",
    method: "Bicubic",
    source: side(3),
    target: side(1),
    geometry: "plane",
    matrix,
  };
  const out = new Float64Array(2);
  createReducer(weights, { stats: ["mean"] }).reduce(
    { values: Float64Array.of(NaN, NaN, 3, 4, 8, 3), outer: 2 },
    [out],
  );
  expect([...out]).toEqual([NaN, 2]);
});
