import {
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PolyregridError } from "../../src/errors.js";
import { requireWritable, withStagedOutput } from "../../src/formats/staged-output.js";
import { bundle } from "../support/bundle.js";
import { scratchFolder } from "../support/run.js";

const scratch = scratchFolder();

/** A new folder with an older output in it. */
function folderWithOutput(name) {
  mkdirSync(scratch(name));
  writeFileSync(scratch(`${name}/out.nc`), "old");
  return [scratch(name), scratch(`${name}/out.nc`)];
}

const listing = (folder) =>
  readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]);

test("the output appears only when it is complete", async () => {
  const [folder, path] = folderWithOutput("complete");
  await withStagedOutput(path, [], async (staged) => {
    writeFileSync(staged, "new");
    expect(readFileSync(path, "utf8")).toBe("old");
  });
  expect(listing(folder)).toEqual([["out.nc", "new"]]);
});

test("a failure leaves the older output and nothing else, and names the output as the user did", async () => {
  const [folder, path] = folderWithOutput("failed");
  const listeners = process.listenerCount("SIGINT");
  const failing = withStagedOutput(path, [], async (staged) => {
    writeFileSync(staged, "half");
    throw new PolyregridError("io", `Cannot write ${staged}.`);
  });
  await expect(failing).rejects.toThrow(`Cannot write ${path}.`);
  expect(listing(folder)).toEqual([["out.nc", "old"]]);
  expect(process.listenerCount("SIGINT")).toBe(listeners);
});

test.each(["SIGINT", "SIGTERM"])("%s during a synchronous write leaves the older output", async (signal) => {
  const [folder, path] = folderWithOutput(signal);
  const contents = `
    import { writeFileSync } from "node:fs";
    import { withStagedOutput } from "./src/formats/staged-output.ts";
    await withStagedOutput(process.argv[2], [], async (staged) => {
      process.kill(process.pid, process.argv[3]);
      writeFileSync(staged, "new");
    });`;
  const outfile = scratch("interrupted.mjs");
  writeFileSync(outfile, await bundle(contents, { platform: "node" }));
  expect(spawnSync(process.execPath, [outfile, path, signal]).signal).toBe(signal);
  expect(listing(folder)).toEqual([["out.nc", "old"]]);
});

test("an input is never replaced, under any of its names", () => {
  const [folder, input] = folderWithOutput("inputs");
  symlinkSync(input, join(folder, "soft.nc"));
  linkSync(input, join(folder, "hard.nc"));
  for (const name of ["../inputs/out.nc", "soft.nc", "hard.nc"]) {
    expect(() => requireWritable(`${folder}/${name}`, ["1deg", input])).toThrow(/would replace the input/);
  }
  expect(() => requireWritable(join(folder, "new.nc"), [folder])).toThrow(/within the input/);
  expect(() => requireWritable(folder, [input])).toThrow(/holds the input/);
});

test("a missing folder and an ordinary folder are refused, but a Zarr store is replaced whole", async () => {
  const [folder] = folderWithOutput("store.zarr");
  expect(() => requireWritable(scratch("nowhere/out.nc"), [])).toThrow(/nowhere does not exist/);
  expect(() => requireWritable(folder, [])).toThrow(/it is a folder/);
  writeFileSync(join(folder, ".zgroup"), "old");
  await withStagedOutput(folder, [], async (staged) => {
    mkdirSync(staged);
    writeFileSync(join(staged, ".zgroup"), "new");
  });
  expect(listing(folder)).toEqual([[".zgroup", "new"]]);
});

test("an output that is a link is written where it points", async () => {
  const [folder, path] = folderWithOutput("linked");
  symlinkSync(path, scratch("link.nc"));
  await withStagedOutput(scratch("link.nc"), [], async (staged) => writeFileSync(staged, "new"));
  expect([readlinkSync(scratch("link.nc")), listing(folder)]).toEqual([path, [["out.nc", "new"]]]);
});
