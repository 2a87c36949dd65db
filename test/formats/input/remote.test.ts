import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { datasetOf } from "../../../src/formats/variables.js";
import { copyDataset } from "../../support/datasets.js";
import { globe, series, variable, writeBoxes } from "../../support/files.js";
import { polyregridLater, scratchFolder } from "../../support/run.js";
import { serve } from "../../support/server.js";

const scratch = scratchFolder();
const rows = Float32Array.from(series(720 * 360, (i) => Math.floor(i / 720)));
const dataset = datasetOf([
  ...globe(720, 360),
  variable("v", { lat: 360, lon: 720 }, rows, { _FillValue: Float32Array.of(-1) }),
]);
for (const name of ["a.nc", "a.tif", "a.zarr"]) await copyDataset(dataset, scratch(name));
const bytes = readFileSync(scratch("a.nc"));
writeFileSync(scratch("a.nc.gz"), gzipSync(bytes));
writeFileSync(
  scratch("download"),
  zipSync({ "in/a.nc": bytes, "notes.txt": Buffer.from("Notes") }, { level: 0 }),
);
writeBoxes(scratch("box.json"), [{}, 10, 0.1, 20, 4.9]);

/** The last row in the box is the one from 4.5 to 5 degrees north. */
const RIGHT = { status: 0, stdout: "id,v_max\n0,189\n", stderr: "" };
const highest = (input, regions = scratch("box.json"), env = {}) =>
  polyregridLater(["aggregate", input, "--regions", regions, "--stat", "max"], env);

test.each(["a.nc", "a.tif", "download"])("%s is read in ranges", async (name) => {
  const { url, log } = await serve(scratch());
  expect(await highest(`${url}/${name}`, `${url}/box.json`)).toEqual(RIGHT);
  expect(log.reduce((sum, entry) => sum + entry.bytes, 0)).toBeLessThan(bytes.length / 2);
});

test("without ranges a file is downloaded once, and leaves nothing behind", async () => {
  const { url, log } = await serve(scratch(), { ranges: false });
  mkdirSync(scratch("tmp"));
  expect(await highest(`${url}/a.nc.gz`, undefined, { TMPDIR: scratch("tmp") })).toEqual(RIGHT);
  expect([log.length, readdirSync(scratch("tmp"))]).toEqual([1, []]);
});

test("a page that answers any address is no mask and no Zarr store", async () => {
  const intercept = ({ url }, response) => url !== "/a.tif" && response.end("<!DOCTYPE html><p>Log in");
  const { url } = await serve(scratch(), { intercept });
  expect(await highest(`${url}/a.tif`)).toEqual(RIGHT);
  expect((await highest(`${url}/a.nc`)).stderr).toContain("is an HTML or XML page");
});

test("a Zarr chunk is absent only if the server says 404", async () => {
  let status;
  const intercept = ({ url }, response) => status && /\/v\/\d/.test(url) && response.writeHead(status).end();
  const { url, log } = await serve(scratch(), { intercept });
  expect(await highest(`${url}/a.zarr?key=1`)).toEqual(RIGHT);
  expect(log.filter((entry) => !/(\.zmetadata|\d)\?key=1$/.test(entry.url))).toEqual([]);
  status = 404;
  expect((await highest(`${url}/a.zarr`)).stdout).toBe("id,v_max\n0,\n");
  status = 403;
  expect(await highest(`${url}/a.zarr`)).toMatchObject({ status: 1, stderr: expect.stringContaining("403") });
});

test("a Shapefile's parts are found beside it, and no secret is kept or shown", async () => {
  cpSync("test/fixtures/regions", scratch("regions"), { recursive: true });
  const { url } = await serve(scratch());
  const secret = (name) => `${url.replace("//", "//me:hidden@")}/${name}?token=hidden`;
  const made = await polyregridLater([
    "weights",
    secret("a.nc"),
    "--to",
    secret("regions/places.shp"),
    "--id",
    "name",
    "-o",
    scratch("map.nc"),
  ]);
  expect(made.status, made.stderr).toBe(0);
  const told = [
    made,
    await polyregridLater(["check", secret("map.nc"), "--json"]),
    await highest(secret("absent.nc")),
  ];
  expect(told.map(({ stdout, stderr }) => stdout + stderr).join()).toMatch(
    /map\.nc".*absent\.nc: the server answers 404/s,
  );
  expect(JSON.stringify(told) + readFileSync(scratch("map.nc"), "latin1")).not.toContain("hidden");
});

test("a file that changes while it is read is refused", async () => {
  const intercept = (_, response, count) => void response.setHeader("etag", count === 1 ? "old" : "new");
  const { url } = await serve(scratch(), { intercept });
  expect(await highest(`${url}/a.nc`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("changed on the server"),
  });
});

test("a silent server is given up", async () => {
  const { url, log } = await serve(scratch(), { intercept: () => true });
  const { stderr } = await highest(`${url}/a.nc`, undefined, { POLYREGRID_TIMEOUT: "0.05" });
  expect(stderr).toContain("sent nothing for 0.05 s");
  expect(log.length).toBeLessThanOrEqual(3);
});
