import { describe, expect, test } from "vitest";
import * as library from "../src/index.js";
import { buildRegridder, loadWeights, regridFile, saveWeights } from "../src/node.js";
import { openDataset } from "../src/formats/open.js";
import { handMade } from "./weight-files/samples.js";
import { scratchFolder } from "./support/run.js";
import { steps } from "./support/weights.js";
import { sweepTest } from "./support/sweep.js";

const {
  axis,
  cellCentres,
  cellOutline,
  curvilinear,
  mesh,
  periods,
  rectilinear,
  regions,
  Regridder,
  timeAxis,
} = library;
const scratch = scratchFolder();
const refusal = (code) => expect.objectContaining({ name: "PolyregridError", code });
const rows = (values, width) =>
  Array.from({ length: values.length / width }, (_, j) => values.slice(j * width, (j + 1) * width));

// Two rows of four unit squares, onto their whole.
const eight = rectilinear({ xBounds: [0, 1, 2, 3, 4], yBounds: [0, 1, 2] });
const whole = rectilinear({ xBounds: [0, 4], yBounds: [0, 2] });
const regridder = Regridder.between(eight, whole);
const VALUES = [1, 2, 3, 4, 5, 6, 7, 8];
const SOUTH = [1, 1, 1, 1, 0, 0, 0, 0];
const SOUTH_TRANSPOSED = rows([1, 0, 1, 0, 1, 0, 1, 0], 2);

describe("fill values", () => {
  const step = Float32Array.of(1e20, -9, 2, 2, 2, 2, 2, 2);
  const fields = [step, rows(step, 4), [...step], Float64Array.from(step), [1e20, -9, 2, 2, 2, 2, 2, 2]];

  test.each([[[1e20, -9]], [[-9, 1e20]], [Float64Array.of(1e20, -9)]])(
    "%s are matched in any array",
    (missing) => {
      for (const field of fields)
        expect(
          regridder.apply(field, { missing, stat: ["mean", "max", "fractions"] }).map(([v]) => v),
        ).toEqual([2, 2, 1]);
      expect(step[1]).toBe(-9);
    },
  );

  test("the float32 neighbour of a whole number is a value, except in float32", () => {
    const field = Array(8).fill(1e8);
    expect(regridder.apply(field, { missing: 99_999_999 })[0]).toBe(1e8);
    expect(regridder.apply(rows(Float32Array.from(field), 4), { missing: 99_999_999 })[0]).toBeNaN();
  });

  test("classes match float32 values too", () => {
    const field = Float32Array.from(SOUTH, (one) => one / 10);
    expect([...regridder.apply(field, { stat: "fractions", classes: [0.1, 7] })]).toEqual([0.5, 0]);
  });
});

describe("masks and amounts", () => {
  test.each([
    [SOUTH],
    [rows(SOUTH, 4)],
    [[rows(SOUTH, 4)]],
    [rows(Uint8Array.from(SOUTH), 4)],
    [SOUTH.map(Boolean)],
  ])("may be nested as the grid is (%#)", async (south) => {
    expect(Regridder.between(eight, whole, { sourceMask: south }).apply(VALUES)[0]).toBe(2.5);
    expect((await buildRegridder(eight, whole, { sourceMask: south })).apply(VALUES)[0]).toBe(2.5);
    expect([...regridder.apply([VALUES, VALUES], { weightBy: south })]).toEqual([2.5, 2.5]);
  });

  test("are refused if they are transposed", async () => {
    const bad = refusal("bad-shape");
    expect(() => Regridder.between(eight, whole, { sourceMask: SOUTH_TRANSPOSED })).toThrow(bad);
    await expect(buildRegridder(whole, eight, { targetMask: SOUTH_TRANSPOSED })).rejects.toEqual(bad);
    expect(() => regridder.apply(VALUES, { weightBy: SOUTH_TRANSPOSED })).toThrow(bad);
    expect(() =>
      regridder.apply([VALUES, VALUES], { weightBy: [SOUTH_TRANSPOSED, SOUTH_TRANSPOSED] }),
    ).toThrow(bad);
  });

  test("amounts beside transposed values follow either those or the grid", () => {
    const transposed = rows([1, 5, 2, 6, 3, 7, 4, 8], 2);
    for (const weightBy of [SOUTH_TRANSPOSED, SOUTH_TRANSPOSED.flat(), rows(SOUTH, 4)])
      expect(regridder.apply(transposed, { axes: [1, 0], weightBy })[0]).toBe(2.5);
  });
});

test("a mesh takes its corners from the last dimension, and a fill value from a list", () => {
  const [xBounds, yBounds] = [
    [0, 1, 1, 0, 1, 2, 2, 1, 2, 3, 3, 2],
    [0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1],
  ].map((flat) => [rows(flat, 4)]);
  expect([...Regridder.between(mesh({ xBounds, yBounds }), whole).sourceAreas]).toEqual([1, 1, 1]);
  const triangle = mesh({ x: [0, 2, 0], y: [0, 0, 1], faces: [[0, 1, 2, 99]], fillValue: [99] });
  expect([...Regridder.between(triangle, whole).sourceAreas]).toEqual([1]);
});

sweepTest(
  "a large projected raster tells its cells in degrees, as a small one does",
  () => {
    const crs = "+proj=sinu +R=1000000";
    const [small, large] = [2, 2049].map((n) =>
      rectilinear({ xBounds: steps(1e6, 1e6 + 2048e3, 2048), yBounds: steps(3e5, 3e5 - n * 100, n), crs }),
    );
    expect([small.kind, large.kind]).toEqual(["curvilinear", "projected"]);
    const { x, y } = cellCentres(large);
    expect(y[0]).toBeCloseTo((0.29995 * 180) / Math.PI, 9);
    expect(x[0]).toBeCloseTo((1.0005 * 180) / Math.PI / Math.cos(0.29995), 9);
    expect([...x.subarray(0, small.size)]).toEqual([...cellCentres(small).x]);
    for (const cell of [0, 3000]) expect(cellOutline(large, cell)).toEqual(cellOutline(small, cell));
    expect(cellOutline(large, 2047)).toEqual([]);
  },
  60_000,
);

const [x, y] = [rows([0, 1, 2, 3, 0, 1, 2, 3], 4), rows([0, 0, 0, 0, 1, 1, 1, 1], 4)];
const units = "days since 2000-01-01";

test.each([
  ["a fill value as text", "bad-option", () => regridder.apply(VALUES, { missing: "-9" })],
  ["a count for classes", "bad-option", () => regridder.apply(VALUES, { stat: "fractions", classes: 3 })],
  ["a shape against the nesting", "bad-shape", () => regridder.apply(SOUTH_TRANSPOSED, { shape: [2, 4] })],
  ["one number for axes", "bad-option", () => regridder.apply(VALUES, { shape: [8], axes: 0 })],
  ["a mask of texts", "bad-shape", () => Regridder.between(eight, whole, { sourceMask: SOUTH.map(String) })],
  [
    "a grid that went through JSON",
    "bad-option",
    () => Regridder.between(JSON.parse(JSON.stringify(eight)), whole),
  ],
  ["a name for a grid", "bad-option", () => cellCentres("1deg")],
  ["a shape against the centres", "bad-shape", () => curvilinear({ x, y, shape: [4, 2] })],
  [
    "transposed corners",
    "bad-shape",
    () => curvilinear({ x, y, xBounds: rows(steps(0, 14, 14), 3), yBounds: rows(steps(0, 14, 14), 3) }),
  ],
  [
    "transposed faces",
    "bad-shape",
    () => mesh({ x, y, faces: rows([0, 1, 2, 1, 1, 2, 3, 5, 4, 5, 6, 4], 4), cornersPerFace: 3 }),
  ],
  ["a period as text", "bad-option", () => axis({ edges: [0, 12], period: "24" })],
  ["a flag as text", "bad-option", () => regions([{ geometry: null }], { planar: "false" })],
  ["null among times", "bad-option", () => timeAxis({ times: [null, 1, 2], units })],
  ["numbers as text among times", "bad-option", () => timeAxis({ times: ["1", "2"], units })],
  [
    "a controller for its signal",
    "bad-option",
    () => buildRegridder(eight, whole, { signal: new AbortController() }),
  ],
  ["a number for a target", "bad-option", () => regridFile("in.nc", { to: 1, output: "out.nc" })],
  ["a promise of a regridder", "bad-option", () => saveWeights(Promise.resolve(regridder), "out.nc")],
])("%s is refused", async (_, code, call) => {
  await expect(async () => call()).rejects.toEqual(refusal(code));
});

describe("another tool's method keeps its name", () => {
  const ENTRIES = {
    "row(n_s)": [1, 2],
    "col(n_s)": [2, 1],
    "S(n_s)": [1, 1],
    "area_a(n_a)": [1, 1],
    "area_b(n_b)": [1, 1],
  };
  const loaded = async (attributes) => loadWeights(await handMade(scratch("theirs.nc"), ENTRIES, attributes));
  async function savedName(weights) {
    await saveWeights(weights, scratch("once.nc"));
    await saveWeights(
      Regridder.fromBytes((await loadWeights(scratch("once.nc"))).toBytes()),
      scratch("twice.nc"),
    );
    const file = await openDataset(scratch("twice.nc"));
    file.close();
    return file.attributes.map_method;
  }

  test.each([
    [{ map_method: "Nearest neighbor" }, "Nearest neighbor"],
    [
      { map_method: "Bilinear remapping", ESMF_regrid_method: "Nearest source to destination" },
      "Nearest source to destination",
    ],
    [{ map_method: "Bilinear remapping" }, "Bilinear remapping"],
  ])("%o", async (attributes, name) => {
    const weights = await loaded(attributes);
    expect(await savedName(weights)).toBe(name);
    expect(await savedName(weights.transpose())).toBe(`Transpose of ${name}`);
  });
});

test("a time axis takes an object with other members too, as it has since the first release", () => {
  const settings = { start: "2000", count: 2, title: "Two months" };
  expect(periods("month", settings).size).toBe(2);
});
