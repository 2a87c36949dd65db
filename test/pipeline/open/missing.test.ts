import { expect, test } from "vitest";
import { unpackVariable } from "../../../src/conventions/unpack.js";
import { datasetOf } from "../../../src/formats/variables.js";
import { readMissing, withMissing } from "../../../src/pipeline/open/missing/declare.js";
import { watchForFills } from "../../../src/pipeline/open/missing/sentinels.js";
import { days, globe, series, variable, writeBoxes, writeNetcdf } from "../../support/files.js";
import { polyregrid, scratchFolder } from "../../support/run.js";

const scratch = scratchFolder();
const field = (values, attributes = {}) => variable("v", { x: values.length }, values, attributes);
const LOWEST = -3.4028234663852886e38;

test.each([
  ["-999.9,0", field(Float32Array.of(-999.9, 0, 1)), [NaN, NaN, 1]],
  ["-3.4e38", field(Float32Array.of(LOWEST, 1)), [NaN, 1]],
  ["v=1,2", field([1, 2, 3, 4], { fill_value: [4] }), [NaN, NaN, 3, NaN]],
  ["w=1,2", field([1, 2]), [1, 2]],
  ["-1,256,0.5", field(Uint8Array.of(255, 0)), [255, 0]],
  ["255", field(Int8Array.of(-1, 1), { _Unsigned: "true" }), [NaN, 1]],
  ["-9", field(BigInt64Array.of(-9n, 1n)), [NaN, 1]],
  ["-8,2.5", field(Int16Array.of(-8, 5, 6), { scale_factor: [0.5] }), [NaN, NaN, 3]],
  ["0", variable("v", { v: 2 }, [0, 1]), [0, 1]],
])("--missing %s", async (word, stored, expected) => {
  const { variables } = withMissing(datasetOf([stored]), readMissing([word]));
  expect([...(await unpackVariable(variables.get("v")).read())]).toEqual(expected);
});

test.each(["", "a=", "1,,2", "none"])("--missing '%s' is refused", (word) =>
  expect(() => readMissing([word])).toThrow(/takes numbers/),
);

test.each([
  ["rain with sea", field(Float32Array.of(80, -999.9, 3)), "-999.9"],
  ["a large field with a coast", field(series(300_000, (i) => (i % 1000 < 5 ? -9999 : i % 7))), "-9999"],
  ["a huge value", field(Float32Array.of(80, 1e20)), "1e+20"],
  ["a second fill", field([1e20, -9999, 5], { _FillValue: [1e20] }), "-9999"],
  ["counts", field(Int16Array.of(32767, 32767, 5)), "32767"],
  ["a declared fill", field([-9999, 5], { missing_value: [-9999] }), undefined],
  ["an invalid value", field([-9999, 5], { valid_min: [0] }), undefined],
  ["depths", field(Int16Array.of(-999, -800, -3)), undefined],
  ["heat in joules", field([3e22, 1e21, 0]), undefined],
  ["pressure", field([99999, 99999]), undefined],
  ["a lone peak", field([9999, 12, 0]), undefined],
  ["full packing", field(Int16Array.of(-32768, 5), { add_offset: [280] }), undefined],
])("the warning on %s", async (_, stored, value) => {
  const told = [];
  const { variables } = watchForFills(datasetOf([stored]), ({ message }) => told.push(message));
  await variables.get("v").read();
  expect(told.map((message) => /add --missing (.*)\.$/.exec(message)[1])).toEqual(value ? [value] : []);
});

test("the command line warns, and the flag that it names leaves the value out", async () => {
  const rain = variable("rain", { time: 1, lat: 1, lon: 4 }, [80, -9999, 1, 1]);
  const data = await writeNetcdf(scratch("rain.nc"), [...globe(4, 1), days(1), rain]);
  const words = [
    "aggregate",
    data,
    "--regions",
    writeBoxes(scratch("box.json"), [{}, 10, 0, 170, 10]),
    "--stat",
    "min",
  ];
  expect(polyregrid(...words).stderr).toMatch(/rain holds -9999.*--missing -9999.*\[undeclared-missing\]/);
  expect(polyregrid(...words, "--missing", "rain=-9999")).toMatchObject({
    stdout: expect.stringMatching(/,80\n$/),
    stderr: "",
  });
  expect(polyregrid(...words, "--missing", "snow=0").stderr).toMatch(/names snow.*It has rain/);
});

test("the warning and the flag reach a file that a formula names", async () => {
  const saved = (name, values) =>
    writeNetcdf(scratch(`${name}.nc`), [...globe(4, 1), variable(name, { lat: 1, lon: 4 }, values)]);
  const [data, other] = [await saved("a", [2, 2, 2, 2]), await saved("b", [80, -9999, 1, 1])];
  const regions = writeBoxes(scratch("box.json"), [{}, 10, 0, 170, 10]);
  const words = ["aggregate", data, "--regions", regions, "--stat", "min", "--derive", `c=a*'${other}'`];
  expect(polyregrid(...words).stderr).toMatch(/b holds -9999/);
  expect(polyregrid(...words, "--missing", "-9999").stdout).toBe("id,a_min,c_min\n0,2,160\n");
});

test("a value for one variable reaches the file of a formula, of weights and of a mask", async () => {
  const saved = (name, values) =>
    writeNetcdf(scratch(`${name}.nc`), [...globe(4, 1), variable(name, { lat: 1, lon: 4 }, values)]);
  const [data, other] = [await saved("t", [2, 6, 0, 0]), await saved("w", [3, 9, 1, 1])];
  const regions = writeBoxes(scratch("box.json"), [{}, 0, 0, 180, 10]);
  const run = (...words) => polyregrid("aggregate", data, "--regions", regions, ...words);
  const last = (...words) =>
    Number(
      run(...words)
        .stdout.split(",")
        .at(-1),
    );
  expect(last("--derive", `c=t*'${other}'`, "--missing", "w=9")).toBeCloseTo(6);
  expect(last("--weight-by", other, "--missing", "w=9")).toBeCloseTo(2);
  expect(last("--source-mask", `${other}:w`, "--missing", "w=3")).toBeCloseTo(6);
  expect(last("--source-mask", other, "--missing", "3")).toBeCloseTo(6);
  expect(run("--weight-by", other, "--missing", "v=9").stderr).toMatch(/names v.*It has t; .*w\.nc has w/);
});
