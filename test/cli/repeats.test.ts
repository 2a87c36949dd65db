import { beforeAll, expect, test } from "vitest";
import { globe, valuesIn, variable, writeBoxes, writeNetcdf } from "../support/files.js";
import { polyregrid, scratchFolder } from "../support/run.js";

const path = scratchFolder();
const [input, regions] = [path("in.nc"), path("regions.geojson")];

beforeAll(async () => {
  const cells = { lat: 1, lon: 2 };
  writeBoxes(regions, [{ code: "E", name: "east" }, 10, 0, 20, 10]);
  await writeNetcdf(input, [
    ...globe(2, 1),
    variable("depth", { depth: 2 }, [0, 100], { units: "m", positive: "down" }),
    variable("rain, total", cells, [2, 2]),
    variable("snow", cells, [4, 4]),
    variable("heat", { depth: 2, ...cells }, [0, 0, 10, 10]),
  ]);
});

const aggregate = (...words) => polyregrid("aggregate", input, "--regions", regions, ...words);
const linesOf = ({ stdout }) => stdout.trim().split(/\r?\n/);

test("lists add up, and a name may hold a comma", () => {
  const run = aggregate(
    "--id",
    "code",
    "--var",
    "rain\\, total",
    "--var",
    "snow",
    "--stat",
    "min",
    "--stat",
    "max",
  );
  expect([run.stderr, ...linesOf(run)]).toEqual([
    "",
    'code,"rain, total_min","rain, total_max",snow_min,snow_max',
    "E,2,2,4,4",
  ]);
});

test("a name whose comma lacks its backslash is refused with the remedy", () => {
  const { status, stderr } = aggregate("--id", "code", "--var", "rain, total");
  expect([status, stderr]).toEqual([1, expect.stringContaining("'rain\\, total'")]);
});

test("levels to interpolate to add up", async () => {
  polyregrid("resample", input, "--var", "heat", "--at", "25", "--at", "50m", "-o", path("at.nc"));
  expect((await valuesIn(path("at.nc"))).heat).toEqual([2.5, 2.5, 5, 5]);
});

test("the last of several values counts, with a hint that --strict lets pass and --quiet hides", () => {
  const words = ["--var", "snow", "--stat", "max", "--id", "code", "--id", "name", "--strict"];
  const run = aggregate(...words);
  expect([run.status, ...linesOf(run)]).toEqual([0, "name,snow_max", "east,4"]);
  expect(run.stderr).toMatch(/hint: --id is given more than once.*--id code,name/);
  expect(aggregate(...words, "--quiet").stderr).toBe("");
  expect(aggregate("--var", "snow", "--id", "code", "--id", "code").stderr).toBe("");
});
