import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { dist, output, scratchFolder } from "../support/run.js";

const scratch = scratchFolder();
const inCopy = (name = "") => scratch(`dist/${name}`);

test("compiled code is kept, and a cache that is damaged or cannot be replaced changes nothing", () => {
  cpSync(dist, inCopy(), { recursive: true, filter: (path) => !/\.cache|types$/.test(path) });
  writeFileSync(scratch("package.json"), '{ "type": "module" }');
  const job = () => output(process.execPath, inCopy("cli.js"), "info", "meshes/precipitation.nc");
  const caches = () => readdirSync(inCopy()).filter((name) => name.includes(".cache"));
  const inodes = () => caches().map((name) => statSync(inCopy(name)).ino);

  const report = job();
  expect(report).toContain("precipitation");
  const [names, written] = [caches(), inodes()];
  expect(names.length).toBeGreaterThan(2);
  expect(job()).toBe(report);
  expect(inodes()).toEqual(written);

  const [holed, cut, blocked] = names.map(inCopy);
  const { length } = readFileSync(cut);
  writeFileSync(holed, readFileSync(holed).fill(0, 1000, 50_000));
  writeFileSync(cut, readFileSync(cut).subarray(0, length / 2));
  rmSync(blocked);
  mkdirSync(blocked);
  expect(job()).toBe(report);
  expect(statSync(cut).size).toBeGreaterThan(length / 2);
  expect(caches()).toEqual(names);
});
