import { copyFileSync, truncateSync } from "node:fs";
import { beforeAll, expect } from "vitest";
import { openDataset } from "../../../src/node.js";
import { polyregrid, scratchFolder } from "../../support/run.js";
import { sweepTest } from "../../support/sweep.js";

const scratch = scratchFolder();
const [source, target] = [scratch("hexagons.nc"), scratch("cube.nc")];

beforeAll(() => {
  expect(polyregrid("regrid", "meshes/precipitation.nc", "--to", "hex188", "-o", source).status).toBe(0);
  expect(polyregrid("grid", "cs64", "-o", target).status).toBe(0);
});

sweepTest("a target that a worker opens beside a large mesh gives the same bits", async () => {
  const results = [];
  for (const threads of [1, 2]) {
    const output = scratch(`on-${threads}.nc`);
    expect(polyregrid("regrid", source, "--to", target, "--threads", threads, "-o", output).stderr).toBe("");
    const file = await openDataset(output);
    results.push(await file.variables.get("precipitation").read());
    file.close();
  }
  expect(results[0].filter((value) => value > 0).length).toBeGreaterThan(0.99 * 6 * 64 * 64);
  expect(results[1].join()).toBe(results[0].join());
});

sweepTest("a fault in that target is told as on one thread", () => {
  const cut = scratch("cut.nc");
  copyFileSync(target, cut);
  truncateSync(cut, 2_200_000);
  const [alone, helped] = [1, 2].map((threads) =>
    polyregrid("regrid", source, "--to", cut, "--threads", threads, "-o", scratch("none.nc")),
  );
  expect(alone).toMatchObject({ status: 1, stderr: expect.stringMatching(/cut\.nc/) });
  expect(helped).toEqual(alone);
});
