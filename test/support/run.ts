import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll } from "vitest";

/** The folder of the built package. */
export const dist = resolve(process.env.POLYREGRID_DIST ?? "dist");

/** Runs a program to its end. */
export function run(program, ...words) {
  const done = spawnSync(program, words.map(String), { encoding: "utf8", maxBuffer: 2 ** 29 });
  if (done.error) throw done.error;
  return { status: done.status, stdout: done.stdout, stderr: done.stderr };
}

/** Runs a program that must succeed, and returns what it printed. */
export function output(program, ...words) {
  const done = run(program, ...words);
  if (done.status !== 0) throw new Error(`${[program, ...words].join(" ")}\n${done.stderr}`);
  return done.stdout;
}

/** Runs the built command line. */
export const polyregrid = (...words) => run(process.execPath, join(dist, "cli.js"), ...words);

/** Gives paths in a folder that is removed after the calling file's tests. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "polyregrid-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name = "") => join(folder, name);
}

/** The path of a real file, for the tests in test/real. */
export function dataFile(name) {
  const folder = process.env.POLYREGRID_DATA;
  if (!folder) throw new Error("Set POLYREGRID_DATA to the folder of real files.");
  return resolve(folder, name);
}
