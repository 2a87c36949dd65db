import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { decode } from "fast-png";
import { expect } from "vitest";
import { valuesIn } from "../support/files.js";
import { dist, scratchFolder } from "../support/run.js";
import { sweepTest } from "../support/sweep.js";

const path = scratchFolder();
const page = readFileSync("docs/tutorial.md", "utf8");

/** Stands in for npx, which takes longer to start than these commands take to run. */
const NPX = 'npx() { test "$1" = polyregrid; shift; "$NODE" "$CLI" "$@"; }';

function sizeOf(picture) {
  const { width, height } = decode(readFileSync(picture));
  return [width, height];
}

sweepTest("the tutorial's commands print what it shows, and draw its pictures", async () => {
  mkdirSync(path("node_modules"));
  symlinkSync(resolve("."), path("node_modules/polyregrid"));
  const blocks = [...page.matchAll(/```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?/gs)];
  expect(blocks.length).toBeGreaterThan(3);
  for (const [, commands, shown = ""] of blocks) {
    const { status, stdout, stderr } = spawnSync("sh", ["-ec", `${NPX}\n${commands}`], {
      cwd: path(),
      env: { ...process.env, NODE: process.execPath, CLI: join(dist, "cli.js") },
      encoding: "utf8",
    });
    expect({ status, stdout, stderr }, commands).toEqual({ status: 0, stdout: shown, stderr: "" });
  }

  const pictures = page.match(/(?<=\]\()[^)]+\.png/g);
  expect(pictures).toHaveLength(3);
  for (const picture of pictures) {
    expect(sizeOf(path(basename(picture))), picture).toEqual(sizeOf(join("docs", picture)));
  }
  expect(await valuesIn(path("again.nc"))).toEqual(await valuesIn(path("grid.nc")));
});
