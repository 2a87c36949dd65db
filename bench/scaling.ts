/** How the cost of building weights grows when both grids get ten times the cells or vertices. */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { type Grid, namedGrid, Regridder } from "../src/index.js";
import { printTable, timeOf } from "./measure.js";
import { band, continent, refined } from "./shapes.js";

/** Each takes a function that scales a length, so that areas grow tenfold between the two sizes. */
const PAIRS: Record<string, (n: (length: number) => number) => Grid[]> = {
  "Grid to grid": (n) => [namedGrid(`r${n(3600)}x${n(1800)}`), namedGrid(`r${n(1024)}x${n(512)}`)],
  "Mesh to grid": (n) => [namedGrid(`hex${n(100)}`), namedGrid(`r${n(480)}x${n(240)}`)],
  "Curvilinear to grid": (n) => [band(n(480), n(200), 75, 37), namedGrid(`r${n(256)}x${n(128)}`)],
  "Mesh to mesh": (n) => [namedGrid(`hex${n(100)}`), namedGrid(`cs${n(72)}`)],
  "Refined mesh to grid": (n) => [refined(n(70)), namedGrid(`r${n(480)}x${n(240)}`)],
  "Refined mesh to mesh": (n) => [refined(n(70)), namedGrid(`cs${n(72)}`)],
  "Dense poles to grid": (n) => [band(n(480), n(200), 90, 0), namedGrid(`r${n(256)}x${n(128)}`)],
  "Dense poles to mesh": (n) => [band(n(480), n(200), 90, 0), namedGrid(`cs${n(72)}`)],
  "Coast on a fixed grid": (n) => [namedGrid("0.25deg"), continent(n(300) ** 2)],
  "Coast on a fixed mesh": (n) => [namedGrid("hex64"), continent(n(300) ** 2)],
  "Coast to coast": (n) => [continent(n(150) ** 2, 21), continent(n(150) ** 2)],
};

interface Cost {
  readonly seconds: number;
  readonly megabytes: number;
}

/** On Linux, `maxRSS` starts from the parent's peak, and the status file does not. */
function peakMegabytes(): number {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  return Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS) / 1024;
}

/** Runs in a process of its own, so that its peak memory is its own. Prints the cost as JSON. */
export function measurePair(name: string, factor: number): void {
  const [source, target] = PAIRS[name]((length) => Math.max(2, Math.round(length * factor)));
  Regridder.between(source, target);
  const megabytes = peakMegabytes();
  const seconds = timeOf(() => Regridder.between(source, target));
  console.log(JSON.stringify({ seconds, megabytes } satisfies Cost));
}

export function benchScaling(scale: number): void {
  const costOf = (name: string, factor: number): Cost => {
    const done = spawnSync(process.execPath, [process.argv[1], "--pair", name, "--scale", `${factor}`], {
      encoding: "utf8",
    });
    if (done.status !== 0) throw new Error(done.stderr);
    return JSON.parse(done.stdout);
  };
  const rows = Object.keys(PAIRS).map((name) => {
    const [small, large] = [scale, scale * Math.sqrt(10)].map((factor) => costOf(name, factor));
    const ratios = [large.seconds / small.seconds, large.megabytes / small.megabytes];
    return [
      name,
      ...[small, large].map(({ seconds }) => `${seconds.toFixed(3)} s`),
      ...ratios.map((ratio) => ratio.toFixed(1)),
    ];
  });
  printTable(
    "Building on one thread, at two sizes.",
    ["Pair", "Small", "Ten times", "Time grows", "Peak memory grows"],
    rows,
  );
}
