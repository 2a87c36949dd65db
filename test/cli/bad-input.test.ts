import { spawn } from "node:child_process";
import { once } from "node:events";
import { linkSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { afterEach, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { globe, lonLat, series, variable, writeNetcdf } from "../support/files.js";
import { dist, polyregrid, run, scratchFolder } from "../support/run.js";

const [at, outputs] = [scratchFolder(), scratchFolder()];
const [good, output, cli] = [at("good.nc"), outputs("out.nc"), join(dist, "cli.js")];
const noise = (length) => series(length, (i) => Math.sin(i * i));

beforeAll(async () => {
  const variables = [...globe(72, 36), variable("t", { lat: 36, lon: 72 }, noise(2592))];
  await writeNetcdf(good, variables);
  await writeNetcdf(at("warns.nc"), [...variables, variable("gw", { lat: 36 }, noise(36))]);
  await writeNetcdf(at("no-grid.nc"), [variable("t", { n: 3 }, [1, 2, 3])]);
  await writeNetcdf(at("no-data.nc"), globe(4, 2));
  const lat = variable("lat", { lat: 3 }, [0, 20, 10], { units: "degrees_north" });
  await writeNetcdf(at("jumbled.nc"), [
    ...lonLat([0, 1], [0, 1]).slice(0, 2),
    lat,
    variable("t", { lat: 3, lon: 1 }, [1, 2, 3]),
  ]);
  writeFileSync(at("cut.nc"), readFileSync(good).subarray(0, -5000));
  writeFileSync(at("text.nc"), "lon,lat,t\n");
  const packed = readFileSync(await writeNetcdf(at("damaged.nc"), variables, { compress: 1 }));
  writeFileSync(at("damaged.nc"), packed.fill(0, packed.length / 2, packed.length / 2 + 64));
});

// Whatever goes wrong, the old output is untouched and nothing is left beside it.
beforeEach(() => writeFileSync(output, "old"));
afterEach(() => {
  expect(readdirSync(outputs())).toEqual(["out.nc"]);
  expect(readFileSync(output, "utf8")).toBe("old");
});

function expectRefusal(done, status, message) {
  expect(done.stderr).toMatch(message);
  expect(done.stderr).toMatch(/^polyregrid: error: [^\n]*\n(Add --help[^\n]*\n)?$/);
  expect(done.status).toBe(status);
}

it.each([
  ["absent.nc --to 5deg", 1, /absent\.nc/],
  ["cut.nc --to 5deg", 1, /cut\.nc.*(cut short|truncated)/],
  ["damaged.nc --to 5deg", 1, /damaged\.nc/],
  ["text.nc --to 5deg", 1, /text\.nc/],
  ["no-grid.nc --to 5deg", 1, /no-grid\.nc has no grid.*--grid/],
  ["no-data.nc --to 5deg", 1, /no-data\.nc has a grid, but no data/],
  ["jumbled.nc --to 5deg", 1, /jumbled\.nc.*lat/],
  ["good.nc --to 5deg --var rain", 1, /good\.nc.*rain/],
  ["good.nc --to 5degs", 1, /5degs is neither a file nor the name of a grid/],
  ["good.nc --to r9999999x9999999", 1, /limit/],
  ["good.nc --weights no-data.nc", 1, /holds no weights/],
  ["warns.nc --to 5deg --strict", 1, /gw.*skipped-variables.*--strict/],
  ["good.nc", 2, /--to.*--weights/],
  ["good.nc --to 5deg --transpose", 2, /--transpose needs --weights/],
  ["good.nc --to no-data.nc --bbox 0,0,9,9", 2, /--bbox/],
  ["good.nc --to 5deg --id name", 2, /--id needs a file of regions/],
  ["good.nc --to 5deg --stat average", 2, /no statistic "average"/],
  ["good.nc --to 5deg --min-coverage 2", 2, /--min-coverage.*0 to 1/],
  ["good.nc --to 5deg --shard 0/2", 2, /no time dimension/],
  ["good.nc --to 5deg --stats max", 2, /unknown option/],
])("regrid %s is refused", (words, status, message) => {
  const paths = words.split(" ").map((word) => (word.endsWith(".nc") ? at(word) : word));
  const done = polyregrid("regrid", ...paths, "-o", output);
  expectRefusal({ ...done, stderr: done.stderr.replace(/\n\(Did you mean.*/, "") }, status, message);
});

it("prints each warning on a line with its code, or nothing if quiet", () => {
  const words = ["regrid", at("warns.nc"), "--to", "30deg", "-o", at("fine.nc")];
  expect(polyregrid(...words)).toEqual({
    status: 0,
    stdout: "",
    stderr: expect.stringMatching(/^polyregrid: warning: .*gw\. \[skipped-variables\]\n$/),
  });
  expect(polyregrid(...words, "--quiet")).toEqual({ status: 0, stdout: "", stderr: "" });
});

it.each([
  [symlinkSync, (link) => ["regrid", good, "--to", "5deg", "-o", link]],
  [linkSync, (link) => ["weights", "5deg", "--to", good, "-o", link]],
  [symlinkSync, (link) => ["regrid", at("warns.nc"), "--to", "5deg", "--weight-by", `${link}:t`, "-o", good]],
])("never replaces an input through %o", (makeLink, words) => {
  const before = readFileSync(good);
  makeLink(good, at("link.nc"));
  expectRefusal(polyregrid(...words(at("link.nc"))), 1, /would replace the input/);
  rmSync(at("link.nc"));
  expect(readFileSync(good).equals(before)).toBe(true);
});

describe.skipIf(process.platform === "win32")("an interruption", () => {
  it.each(["regrid", "weights"])("of %s by a lack of room is told", (command) => {
    const limited = ['ulimit -f 100 && exec "$@"', "sh", process.execPath, cli];
    expectRefusal(
      run("sh", "-c", ...limited, command, good, "--to", "1deg", "-o", output),
      1,
      /Cannot write .*out\.nc/,
    );
  });

  async function interrupt(words, isUnderWay) {
    const child = spawn(process.execPath, [cli, "regrid", good, ...words, "-o", output]);
    const ended = once(child, "exit");
    while (child.exitCode === null && !(await isUnderWay())) await setTimeout(5);
    child.kill("SIGINT");
    expect(await ended).toEqual([null, "SIGINT"]);
  }

  it("by Ctrl-C stops the writing", () =>
    interrupt(
      ["--to", "r20000x10000", "--stat", "integral", "--compress", "9"],
      () => readdirSync(outputs()).length > 1,
    ));

  it("by Ctrl-C stops one long synchronous step", () =>
    interrupt(["--to", "r1440x720", "--engine", "jsts", "--geometry", "equal-area"], () =>
      setTimeout(1500, true),
    ));
});
