/** Whole processes, file to file, in turn with CDO. */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { openDataset } from "../src/node.js";
import {
  hasCdo,
  median,
  medianUsage,
  POLYREGRID,
  printTable,
  runProcess,
  showUsage,
  type Usage,
} from "./measure.js";

const regrid = (source: string, target: string): string[][] => [
  ["regrid", source, "--to", target],
  [`remapcon,${target}`, source],
];
const byMethod = (method: string, operator: string, source: string, target: string): string[][] => [
  ["regrid", source, "--to", target, "--method", method],
  [`${operator},${target}`, source],
];
const monthly = (stat: string): string[][] => [
  ["resample", "year.nc", "--period", "month", "--time-stat", stat],
  [`mon${stat}`, "year.nc"],
];
const saved = (weights: string): string[][] => [
  ["regrid", "hexagons.nc", "--weights", weights],
  ["remap,quarter.nc,cdo-weights.nc", "hexagons.nc"],
];

export const WORKLOADS = {
  "Grid to grid": regrid("fine.nc", "coarse.nc"),
  "Mesh to grid": regrid("hexagons.nc", "quarter.nc"),
  "Curvilinear to grid": regrid("curvilinear.nc", "coarse.nc"),
  "Mesh to mesh": regrid("hexagons.nc", "cube.nc"),
  "A year of days": regrid("year.nc", "coarse.nc"),
  "A deflated month": regrid("month.nc", "coarse.nc"),
  // CDO would decode each chunk again for every step.
  "Chunks that span time": regrid("spanning.nc", "coarse.nc").slice(0, 1),
  "Our saved weights": saved("our-weights.nc"),
  "CDO's saved weights": saved("cdo-weights.nc"),
  "Second order, curvilinear": byMethod("second-order", "remapcon2", "curvilinear.nc", "coarse.nc"),
  "Bilinear, a year": byMethod("bilinear", "remapbil", "year.nc", "coarse.nc"),
  "Bilinear, curvilinear": byMethod("bilinear", "remapbil", "curvilinear.nc", "quarter.nc"),
  "Nearest, mesh": byMethod("nearest", "remapnn", "hexagons.nc", "quarter.nc"),
  "Monthly means": monthly("mean"),
  "Monthly maxima": monthly("max"),
};

/** Both write float32, and CDO treats the edges of cells a little differently. */
const AGREEMENT = { cells: 1, share: 1e-4 };
/** The other methods differ from CDO's in ties, at rims and in their slopes, by the square of a cell's size. */
const roughAgreement = (scale: number): typeof AGREEMENT => ({ cells: 0.9, share: 2e-3 / scale ** 2 });

/** The inputs that other programs make of ours, each but for the output's name. */
function derivedInputs(rows: number, columns: number): Record<string, string[]> {
  const chunks = `time/62,lat/${Math.floor(rows / 4) + 1},lon/${Math.ceil(columns / 4)}`;
  return {
    "our-weights.nc": [...POLYREGRID, "weights", "hexagons.nc", "--to", "quarter.nc", "-o"],
    "cdo-weights.nc": ["cdo", "-s", "gencon,quarter.nc", "hexagons.nc"],
    "spanning.nc": ["nccopy", "-h", "1G", "-c", chunks, "month.nc"],
  };
}

/** Returns those that cannot be made, since their program is not installed. */
async function deriveInputs(folder: string): Promise<string[]> {
  const month = await openDataset(join(folder, "month.nc"));
  const [, rows, columns] = month.variables.get("field")!.shape;
  month.close();
  const absent: string[] = [];
  for (const [name, words] of Object.entries(derivedInputs(rows, columns))) {
    if (existsSync(join(folder, name))) continue;
    if (spawnSync(words[0], ["--version"]).error) absent.push(name);
    else {
      runProcess([...words, "part.nc"], folder);
      renameSync(join(folder, "part.nc"), join(folder, name));
    }
  }
  return absent;
}

export async function benchFiles(
  folder: string,
  scale: number,
  threads: number,
  repeats: number,
): Promise<void> {
  const rows: string[][] = [];
  const absent = await deriveInputs(folder);
  for (const [name, [ours, theirs]] of Object.entries(WORKLOADS)) {
    if (ours.some((word) => absent.includes(word))) continue;
    const hasPeer = hasCdo && theirs !== undefined;
    const ourRuns: Usage[] = [];
    const cdoRuns: Usage[] = [];
    for (let repeat = 0; repeat < repeats; repeat++) {
      for (const output of ["ours.nc", "cdo.nc"]) rmSync(join(folder, output), { force: true });
      const words = [...POLYREGRID, ...ours, "--threads", `${threads}`, "-o", "ours.nc"];
      ourRuns.push(runProcess(words, folder, { POLYREGRID_TIMINGS: "timings.json" }));
      if (hasPeer) cdoRuns.push(runProcess(["cdo", "-s", "-P", `${threads}`, ...theirs, "cdo.nc"], folder));
    }
    const timings = JSON.parse(readFileSync(join(folder, "timings.json"), "utf8"));
    const split = ["reading", "building", "applying", "writing"].map((activity) =>
      timings[activity].toFixed(2),
    );
    const ratio = median(cdoRuns.map((run, k) => run.seconds / ourRuns[k].seconds));
    const peer = hasPeer
      ? [
          showUsage(medianUsage(cdoRuns)),
          ratio.toFixed(1),
          await difference(folder, name, ours.includes("--method") ? roughAgreement(scale) : AGREEMENT),
        ]
      : ["", "", ""];
    rows.push([name, showUsage(medianUsage(ourRuns)), ...peer, ...split]);
  }
  const title = `File to file on ${threads} threads${hasCdo ? "" : " (CDO is not installed)"}. The split is in seconds, over all threads.`;
  printTable(
    title,
    ["Workload", "polyregrid", "CDO", "Ratio", "Differ by", "Read", "Build", "Apply", "Write"],
    rows,
  );
}

/** The difference that the given share of the cells stay within, over the largest value. Too large a one ends the benchmark. */
async function difference(
  folder: string,
  workload: string,
  { cells, share }: typeof AGREEMENT,
): Promise<string> {
  const [ours, theirs] = await Promise.all(
    ["ours.nc", "cdo.nc"].map((name) => readField(join(folder, name))),
  );
  const differences = new Float32Array(Math.max(ours.length, theirs.length));
  let largest = 0;
  for (let i = 0; i < differences.length; i++) {
    if (Number.isNaN(ours[i]) && Number.isNaN(theirs[i])) continue;
    differences[i] = Math.abs(ours[i] - theirs[i]);
    if (Math.abs(theirs[i]) > largest) largest = Math.abs(theirs[i]);
  }
  // NaN sorts last.
  const worst = differences.sort()[Math.ceil(cells * differences.length) - 1];
  if (!(worst <= share * largest)) throw new Error(`${workload}: the results differ by ${worst}.`);
  return (worst / largest).toExponential(0);
}

async function readField(path: string): Promise<ArrayLike<number>> {
  const file = await openDataset(path);
  try {
    return await (await file.field("field")).read();
  } finally {
    file.close();
  }
}
