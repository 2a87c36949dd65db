import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { dist, scratchFolder } from "../support/run.js";

const path = scratchFolder();
const recipe = readFileSync("docs/python.md", "utf8")
  .match(/(?<=```python\n).*?(?=```)/gs)
  .join("\n");

/** A band of the globe whose rows fall, with land that grows with depth and clouds that move. */
const GRID = `
import numpy as np, xarray as xr
random = np.random.default_rng(1)
lat, lon = np.arange(59.25, -60, -1.5), np.arange(0.75, 360, 1.5)
values = 280 + 20 * random.random((3, 2, len(lat), len(lon)))
values[random.random(values.shape) < 0.3] = np.nan
values[:, 0, 10:20, 30:50] = values[:, 1, 5:40, 20:90] = np.nan
coords = {"lat": ("lat", lat, {"units": "degrees_north"}), "lon": ("lon", lon, {"units": "degrees_east"})}
sst = xr.DataArray(values, coords, ["time", "depth", "lat", "lon"], name="sst")
`;

const TO_MESH = `
import subprocess
sst.to_netcdf("band.nc")
subprocess.run(["npx", "polyregrid", "regrid", "band.nc", "--to", "cs24", "-o", "sst.nc"], check=True)
`;

/** The band as two tiles, with coordinates of three dimensions. */
const TO_TILES = `
cut = lambda array: np.stack(np.split(array, 2, -1), -3)
x, y = map(cut, np.meshgrid(lon, lat))
tiles = ("tile", "y", "x")
coords = {"lats": (tiles, y, {"units": "degrees_north"}), "lons": (tiles, x, {"units": "degrees_east"})}
xr.DataArray(cut(values), coords, ["time", "depth", *tiles], name="sst").to_netcdf("sst.nc")
`;

const withCells = (names) => recipe.replace('cells = ["lat", "lon"]', `cells = ${names}`);

const COMPARE = `
import json
ours, theirs = xr.align(regridded, applied, join="exact")
print(json.dumps({
    "dimensions": [ours.dims, theirs.dims],
    "missing": float(ours.isnull().mean()),
    "missingInOne": int((ours.isnull() != theirs.isnull()).sum()),
    "error": float(abs(ours - theirs).max()),
}))
`;

test.each([
  ["a grid", 'sst.to_netcdf("sst.nc")', recipe],
  [
    "a packed grid whose dimensions are in another order",
    `sst.transpose("time", "lon", "depth", "lat").to_netcdf("sst.nc", encoding={"sst": {"dtype": "i4", "scale_factor": 0.01, "_FillValue": -1}})`,
    recipe,
  ],
  ["a mesh", TO_MESH, withCells('["cell"]')],
  ["tiles", TO_TILES, withCells('["tile", "y", "x"]')],
])("the manual's Python gives what the command gives, for %s", (_, save, code) => {
  const npx = `#!/bin/sh\nshift\nexec "${process.execPath}" "${join(dist, "cli.js")}" "$@"\n`;
  writeFileSync(path("npx"), npx, { mode: 0o755 });
  const done = spawnSync("/usr/bin/python3", ["-c", [GRID, save, code, COMPARE].join("\n")], {
    cwd: path(),
    env: { ...process.env, PATH: path() + delimiter + process.env.PATH },
    encoding: "utf8",
  });
  expect(done.status, done.stderr).toBe(0);
  const { dimensions, missing, missingInOne, error } = JSON.parse(done.stdout);
  expect(dimensions).toEqual(Array(2).fill(["time", "depth", "lat", "lon"]));
  // A third of the rows lie outside the band, and the land adds to those.
  expect(missing).toBeGreaterThan(0.3);
  expect(missing).toBeLessThan(0.5);
  expect(missingInOne).toBe(0);
  expect(error).toBeLessThan(1e-10);
});
