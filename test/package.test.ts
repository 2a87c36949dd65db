// What the built package loads, and what it says of the code within it.
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { bundle } from "./support/bundle.js";
import { dist, output, run, scratchFolder } from "./support/run.js";

const scratch = scratchFolder();
const urlOf = (entry) => JSON.stringify(pathToFileURL(join(dist, entry)));

/** The names of the files that Node has compiled by the end of a run, without their hashes. */
function filesLoadedBy(...words) {
  const spy = `
    const session = new (require("node:inspector").Session)();
    const urls = [];
    session.connect();
    process.on("exit", () => {
      session.on("Debugger.scriptParsed", ({ params }) => urls.push(params.url));
      session.post("Debugger.enable");
      require("node:fs").writeFileSync(${JSON.stringify(scratch("loaded.json"))}, JSON.stringify(urls));
    });`;
  writeFileSync(scratch("spy.cjs"), spy);
  output(process.execPath, "--require", scratch("spy.cjs"), ...words);
  return JSON.parse(readFileSync(scratch("loaded.json"), "utf8"))
    .filter((url) => url.startsWith("file:") && !/spy\.cjs|eval\d*\]?$|eval\d*%5D$/.test(url))
    .map((url) => basename(url).replace(/-.{8}\.c?js$/, ""));
}

const HEAVY = ["jsts.cjs", "proj4.cjs", "table.cjs"];
const GRIDS = `const grid = (crs) => library.rectilinear({ x: [0, 1], y: [0, 1], crs });`;

test.each([
  ["index.js", "", []],
  ["node.js", "", []],
  ["index.js", `library.Regridder.between(library.namedGrid("cs2"), grid("EPSG:4326"))`, []],
  ["index.js", `grid("EPSG:3035")`, ["proj4.cjs", "table.cjs"]],
  ["index.js", `library.Regridder.between(grid(), grid(), { engine: "jsts" })`, ["jsts.cjs"]],
])("%s loads what is heavy only when it is used: %s", (entry, use, expected) => {
  const program = `import * as library from ${urlOf(entry)}; ${GRIDS} ${use}`;
  const files = filesLoadedBy("--input-type=module", "--eval", program);
  expect(files).toContain(entry);
  expect(HEAVY.filter((name) => files.includes(name))).toEqual(expected);
  expect(files.length).toBeLessThanOrEqual(24);
});

test("a job loads few files", () => {
  const job = (...words) => filesLoadedBy(join(dist, "cli.cjs"), ...words, "--threads", 1);
  const plain = job("regrid", "meshes/precipitation.nc", "--to", "5deg", "-o", scratch("rain.nc"));
  expect(plain).toContain("cli");
  expect(plain.length).toBeLessThanOrEqual(8);
  job("regrid", scratch("rain.nc"), "--to", "5deg", "-o", scratch("rain.tif"));
  const regions = ["--regions", "meshes/countries.geojson"];
  const zonal = job("aggregate", scratch("rain.tif"), ...regions, "-o", scratch("rain.csv"));
  expect(zonal).not.toContain("proj4.cjs");
  expect(zonal.length).toBeLessThanOrEqual(20);
});

test.each(["node", "browser"])("a bundle for %s holds what is loaded late", async (platform) => {
  const program = `import * as library from ${JSON.stringify(join(dist, "index.js"))}; ${GRIDS}
    const map = library.rectilinear({ x: [4321e3, 4322e3], y: [3210e3, 3211e3], crs: "EPSG:3035" });
    console.log(library.cellCentres(map).x[0].toFixed(6), ...library.Regridder.between(grid(), grid(), { engine: "jsts" }).apply([1, 2, 3, 4]));`;
  writeFileSync(scratch("bundle.mjs"), await bundle(program, { platform }));
  // The map's false origin is at 10° east.
  expect(output(process.execPath, scratch("bundle.mjs"))).toBe("10.000000 1 2 3 4\n");
});

test("an uncaught error prints no wall of code", () => {
  const program = `import { openDataset } from ${urlOf("node.js")}; await openDataset("absent.nc");`;
  const { stderr } = run(process.execPath, "--input-type=module", "--eval", program);
  expect(stderr).toContain("absent.nc");
  expect(stderr.length).toBeLessThan(4000);
});

test.each([
  ["a package", "proj4", "Mike Adair"],
  ["a package's dependency", "wkt-parser", "Permission is hereby granted"],
  ["a package within another's bundle", "delaunator", "Mapbox"],
  ["a package that ships no licence", "jsts", "Eclipse Distribution License"],
  ["a font", "@fontsource/inter", "SIL OPEN FONT LICENSE"],
  ["data", "epsg-index", "IOGP"],
  ["data", "@esri/proj-codes", "Esri"],
])("the notices have that of %s: %s", (_, name, words) => {
  const notices = readFileSync(join(dist, "LICENSES.txt"), "utf8").split(/^==== /m);
  expect(notices.find((notice) => notice.startsWith(`${name} `))).toContain(words);
});
