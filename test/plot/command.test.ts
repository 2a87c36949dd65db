import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { interpolateViridis } from "d3-scale-chromatic";
import { decode } from "fast-png";
import { beforeAll, expect, test } from "vitest";
import { createDataset } from "../../src/formats/create.js";
import { datasetOf, memoryVariable, wholeSlab } from "../../src/formats/variables.js";
import { polyregrid, scratchFolder } from "../support/run.js";
import { someOf } from "../support/sweep.js";

const path = scratchFolder();

/** Two fields in the open Pacific, each of which is the number of its slice on all but one cell. */
beforeAll(async () => {
  const coordinate = (name, values, units) =>
    memoryVariable(name, [{ name, size: values.length }], Float64Array.from(values), { units });
  const axes = [
    coordinate("time", [0, 31], "days since 2001-01-01"),
    coordinate("depth", [5, 50], "m"),
    coordinate("lat", [-45, -44], "degrees_north"),
    coordinate("lon", [220, 221], "degrees_east"),
  ];
  const field = (name, first) => {
    const values = Float32Array.from({ length: 16 }, (_, i) => (i % 4 === 0 ? NaN : first + (i >> 2)));
    return memoryVariable(
      name,
      axes.map((axis) => ({ name: axis.name, size: 2 })),
      values,
      { units: "K" },
    );
  };
  const dataset = datasetOf([...axes, field("a", 0), field("b", 4)]);
  const writer = await createDataset(path("in.nc"), dataset);
  for (const { name, shape, read } of dataset.variables.values()) {
    await writer.write(name, wholeSlab(shape), await read());
  }
  await writer.finish();
});

test.each(
  someOf(
    [
      [["--var", "b", "--time", "2001-02", "--level", "1"], 7],
      [[], 0],
      [["--time", "1", "--mesh"], 2],
    ],
    3,
  ),
)("%j draws slice %i, with its missing cell in the south-west", (flags, value) => {
  const done = polyregrid("plot", path("in.nc"), "--range", "0,8", ...flags, "-o", path("out.png"));
  expect(done).toMatchObject({ status: 0, stderr: "" });
  const { width, height, data } = decode(readFileSync(path("out.png")));
  const colourAt = (x, y) => {
    const at = 3 * (Math.round(y * height) * width + Math.round(x * width));
    return `#${Buffer.from(data.slice(at, at + 3)).toString("hex")}`;
  };
  expect(colourAt(0.7, 0.3)).toBe(interpolateViridis(value / 8));
  expect(colourAt(0.35, 0.7)).toBe("#d0d3d7");
});

test.each([
  [["--time", "2"], 1, "from 0 (2001-01-01) to 1 (2001-02-01)"],
  [["--time", "2001-03"], 1, "no step 2001-03 along time"],
  [["--level", "50"], 1, "50 m is at 1"],
  [["--level", "0,1"], 1, "for depth only"],
  [["--var", "c"], 1, "--var"],
  [["--range", "3,3"], 2, "lowest and then the highest"],
  [["--bbox", "0,0,10,10", "--strict"], 1, "empty-plot"],
  [["-o", "map.jpg"], 2, "must end in .png"],
])("%j is refused", (flags, status, message) => {
  const done = polyregrid("plot", path("in.nc"), "-o", path("refused.png"), ...flags);
  expect(done).toMatchObject({ status, stderr: expect.stringContaining(message) });
  expect(existsSync(path("refused.png"))).toBe(false);
});

test("each point of a table colours the ground round it", () => {
  writeFileSync(path("points.csv"), "lon,lat,f\n220,-45,1\n221,-45,3\n220,-44,5\n221,-44,7\n");
  const done = polyregrid("plot", path("points.csv"), "--range", "0,8", "-o", path("out.png"));
  expect(done).toMatchObject({ status: 0, stderr: "" });
  const { width, height, data } = decode(readFileSync(path("out.png")));
  const at = 3 * (Math.round(0.3 * height) * width + Math.round(0.65 * width));
  expect(`#${Buffer.from(data.slice(at, at + 3)).toString("hex")}`).toBe(interpolateViridis(7 / 8));
});
