import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median time of a function in seconds, after one run to warm up. */
export function timeOf(work: () => unknown, repeats = 3): number {
  work();
  const once = (): number => {
    const start = performance.now();
    work();
    return (performance.now() - start) / 1000;
  };
  return median(Array.from({ length: repeats }, once));
}

export const POLYREGRID = [process.execPath, resolve(process.env.POLYREGRID_DIST ?? "dist", "cli.cjs")];
export const hasCdo = spawnSync("cdo", ["--version"]).status === 0;

/** GNU time gives any program's peak memory. */
const GNU_TIME = "/usr/bin/time";
const hasGnuTime = existsSync(GNU_TIME) && spawnSync(GNU_TIME, ["--version"]).status === 0;

export interface Usage {
  readonly seconds: number;
  readonly megabytes: number;
}

/** Runs a whole process in a folder. */
export function runProcess(
  words: readonly string[],
  folder: string,
  env: Record<string, string> = {},
): Usage {
  const peakFile = join(folder, "peak.txt");
  const [program, ...rest] = hasGnuTime ? [GNU_TIME, "-f", "%M", "-o", peakFile, ...words] : words;
  const start = performance.now();
  const done = spawnSync(program, rest, { cwd: folder, encoding: "utf8", env: { ...process.env, ...env } });
  const seconds = (performance.now() - start) / 1000;
  if (done.status !== 0) throw new Error(`${words.join(" ")} failed:\n${done.stderr}`);
  return { seconds, megabytes: hasGnuTime ? Number(readFileSync(peakFile, "utf8")) / 1024 : NaN };
}

export const medianUsage = (runs: readonly Usage[]): Usage => ({
  seconds: median(runs.map((run) => run.seconds)),
  megabytes: median(runs.map((run) => run.megabytes)),
});

export const showUsage = ({ seconds, megabytes }: Usage): string =>
  `${seconds.toFixed(2)} s${Number.isNaN(megabytes) ? "" : `, ${megabytes.toFixed(0)} MB`}`;

/** Prints a Markdown table. */
export function printTable(
  title: string,
  head: readonly string[],
  rows: readonly (readonly string[])[],
): void {
  const widths = head.map((_, k) => Math.max(...[head, ...rows].map((row) => row[k].length)));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, k) => cell.padEnd(widths[k])).join(" | ")} |`;
  console.log(
    [`\n${title}\n`, line(head), line(widths.map((width) => "-".repeat(width))), ...rows.map(line)].join(
      "\n",
    ),
  );
}
