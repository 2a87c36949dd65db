import { readFileSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { auditWeights } from "../../src/weight-files/audit.js";
import { readWeightsFile } from "../../src/weight-files/read.js";
import { writeWeightsFile } from "../../src/weight-files/write/write.js";
import { resultOrRefusal } from "../support/dataset-files.js";
import { scratchFolder } from "../support/run.js";
import { bitsOf, handMade } from "./samples.js";
import { runsOf } from "../support/sweep.js";

const scratch = scratchFolder();

/** Three sources and two targets of areas 4 and 8, with the overlaps 1, 1 and 2, 6, out of order. */
const MAP = {
  "row(n_s)": [2, 1, 2, 1],
  "col(n_s)": [3, 2, 2, 1],
  "S(n_s)": [0.75, 0.25, 0.25, 0.25],
  "area_a(n_a)": [1, 3, 6],
  "area_b(n_b)": [4, 8],
  "frac_b(n_b)": [0.5, 1],
};

async function read(variables, attributes, options = {}) {
  const codes = [];
  const path = await handMade(scratch("foreign.nc"), variables, attributes);
  const file = await readWeightsFile(path, { warn: ({ code }) => codes.push(code), ...options });
  const { rowStarts, columns, values } = file.weights.matrix;
  return { ...file, codes, rowStarts: [...rowStarts], columns: [...columns], values: [...values] };
}

test.each([
  ["destarea", [0.75, 0.25, 0.25, 0.25]],
  ["fracarea", [0.75, 0.5, 0.25, 0.5]],
  ["none", [6, 1, 2, 1]],
  ["none", [0.75, 0.25, 0.25, 0.25]],
])("weights normalised as %s become the same overlaps", async (normalization, weights) => {
  const file = await read({ ...MAP, "S(n_s)": weights }, { normalization });
  expect(file).toMatchObject({
    rowStarts: [0, 2, 4],
    columns: [0, 1, 1, 2],
    values: [1, 1, 2, 6],
    codes: [],
  });
  expect(file.weights.kind).toBe("overlaps");
});

test.each([
  [{ map_method: "Bilinear remapping" }, "interpolation"],
  [{ map_method: "Bilinear remapping", ESMF_regrid_method: "Higher-order Patch" }, "interpolation"],
  [
    { map_method: "Conservative remapping", ESMF_regrid_method: "Second-order Conservative" },
    "higher-order conservative",
  ],
  [{ type_src: "cgll", np_src: "4" }, "higher-order conservative"],
  [{ type_src: "fv", np_src: "2" }, "higher-order conservative"],
])("weights labelled %j stay as stored", async (attributes, method) => {
  expect(await read(MAP, attributes)).toMatchObject({
    method,
    values: [0.25, 0.25, 0.25, 0.75],
    weights: { kind: "coefficients" },
  });
});

test("negative weights stay as stored with a warning, unless they are rounding", async () => {
  const negative = await read({ ...MAP, "S(n_s)": [1.25, 0.25, -0.25, 0.25] });
  expect(negative).toMatchObject({ values: [0.25, 0.25, -0.25, 1.25], codes: ["negative-weights"] });
  expect(await read({ ...MAP, "S(n_s)": [1, 0.25, -1e-17, 0.25] })).toMatchObject({
    values: [1, 1, 8],
    codes: [],
  });
});

test("weights that someone has scaled keep their scale, with a warning", async () => {
  const doubled = await read({ ...MAP, "S(n_s)": [1.5, 0.5, 0.5, 0.5] });
  expect(doubled).toMatchObject({
    values: [0.5, 0.5, 0.5, 1.5],
    weights: { kind: "coefficients" },
    codes: ["scaled-weights"],
  });
});

test("xESMF's entries need shapes, and a NaN marks an empty row", async () => {
  const bare = {
    "row(n_s)": BigInt64Array.of(1n, 3n, 3n),
    "col(n_s)": BigInt64Array.of(1n, 2n, 4n),
    "S(n_s)": [NaN, 0.5, 0.5],
  };
  await expect(read(bare, {}, { sourceShape: [2, 2] })).rejects.toThrow(/--to/);
  await expect(read(bare, {}, { sourceShape: [3], targetShape: [3] })).rejects.toThrow(
    /col is 4 at index 2.*1 to 3/,
  );
  const file = await read(bare, {}, { sourceShape: [2, 2], targetShape: [3] });
  expect(file).toMatchObject({ rowStarts: [0, 0, 0, 2], columns: [1, 3], codes: ["unchecked-grid"] });
  expect(file.weights).toMatchObject({
    kind: "coefficients",
    source: { areas: undefined, grid: { shape: [2, 2] } },
  });

  await writeWeightsFile(scratch("again.nc"), file);
  expect(bitsOf((await readWeightsFile(scratch("again.nc"))).weights)).toEqual(bitsOf(file.weights));
});

const radians = (...degrees) => degrees.map((value) => (value * Math.PI) / 180);
const QUARTER = Math.PI / 2;

/** CDO's weights from a 4 × 2 grid that starts at 180° W, onto half of its first cell and all of the second. */
const SCRIP = {
  "src_grid_dims(src_grid_rank)": [4, 2],
  "src_grid_center_lon(src_grid_size)": radians(225, 315, 45, 135, 225, 315, 45, 135),
  "src_grid_center_lat(src_grid_size)": radians(-45, -45, -45, -45, 45, 45, 45, 45),
  "src_grid_area(src_grid_size)": [QUARTER / 2, QUARTER, 0, 0, 0, 0, 0, 0],
  "dst_grid_area(dst_grid_size)": [1.5 * QUARTER],
  "dst_grid_frac(dst_grid_size)": [1],
  "src_address(num_links)": [1, 2],
  "dst_address(num_links)": [1, 1],
  "remap_matrix(num_links, num_wgts=1)": [1 / 3, 2 / 3],
};
const CDO = { normalization: "fracarea", map_method: "Conservative remapping" };

test("CDO's lattice of centres becomes a grid, whose cells get their whole areas", async () => {
  const { grid, areas } = (await read(SCRIP, CDO)).weights.source;
  expect([grid.kind, [...grid.x.centres], [...grid.y.centres]]).toEqual([
    "rectilinear",
    [-135, -45, 45, 135],
    [-45, 45],
  ]);
  for (const area of areas) expect(area).toBeCloseTo(QUARTER, 14);
});

test("without cells to measure, CDO's partial areas are not passed off as whole ones", async () => {
  expect(
    (await read({ ...SCRIP, "src_grid_dims(src_grid_rank)": [8] }, CDO)).weights.source.areas,
  ).toBeUndefined();
});

test("SCRIP's own second-order terms are left out with a warning", async () => {
  const rest = Object.fromEntries(Object.entries(SCRIP).slice(0, -1));
  const file = await read(
    { ...rest, "remap_matrix(num_links, num_wgts=3)": [1 / 3, 9, -9, 2 / 3, 9, -9] },
    CDO,
  );
  expect(file).toMatchObject({
    codes: ["first-order-only"],
    values: [expect.closeTo(QUARTER / 2, 14), expect.closeTo(QUARTER, 14)],
  });
});

test.each([
  [{ "row(n_s)": [2, 0, 2, 1] }, /row is 0 at index 1/],
  [{ "S(n_s)": [1, 9.97e36, 1, 1] }, /S is 9.97e\+36 at index 1/],
  [{ "area_b(n_b)": [4, NaN] }, /area_b is NaN at index 1/],
  [{ "src_grid_dims(src_grid_rank)": [2, 2] }, /does not make 3 cells/],
])("nonsense is refused by name: %j", async (changes, message) => {
  await expect(read({ ...MAP, ...changes })).rejects.toThrow(message);
});

test("an unknown normalisation and a file of data are refused", async () => {
  await expect(read(MAP, { normalization: "volume" })).rejects.toThrow(/"volume" is not/);
  await expect(read({ "tas(cell)": [1] })).rejects.toThrow(/holds no weights/);
});

test("whatever byte of its values is corrupted, a file is audited or refused", async () => {
  const bytes = readFileSync(await handMade(scratch("scrip.nc"), SCRIP, CDO));
  const changes = fc.array(fc.noBias(fc.tuple(fc.integer({ min: 48, max: 320 }), fc.nat(255))), {
    maxLength: 3,
  });
  const property = fc.asyncProperty(changes, async (pairs) => {
    const corrupted = Buffer.from(bytes);
    for (const [at, value] of pairs) corrupted[at] = value;
    writeFileSync(scratch("corrupted.nc"), corrupted);
    const file = await resultOrRefusal(readWeightsFile(scratch("corrupted.nc")));
    if (file) expect(auditWeights(file, 1e-6).entries).toBeLessThanOrEqual(2);
  });
  await fc.assert(property, { numRuns: runsOf(400) });
});
