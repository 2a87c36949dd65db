// npm run bench -- [files] [regions] [zonal] [twins] [apply] [scaling] [imports] [--scale 0.25] [--threads 2] [--repeats 3] [--folder DIR]
import { mkdirSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { benchApply } from "./apply.js";
import { benchFiles } from "./files.js";
import { benchImports } from "./imports.js";
import { writeInputs } from "./inputs.js";
import { benchRegions } from "./regions.js";
import { benchScaling, measurePair } from "./scaling.js";
import { benchTwins } from "./twins.js";
import { benchZonal } from "./zonal.js";

const text = { type: "string" } as const;
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { scale: text, threads: text, repeats: text, folder: text, pair: text },
});
const scale = Number(values.scale ?? 1);
const threads = Number(values.threads ?? availableParallelism());
const repeats = Number(values.repeats ?? 3);
const folder = resolve(values.folder ?? `output/bench-${scale}`);
const wants = (part: string): boolean => positionals.length === 0 || positionals.includes(part);

if (values.pair) {
  measurePair(values.pair, scale);
} else {
  console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}, scale ${scale}`);
  mkdirSync(folder, { recursive: true });
  if (["files", "regions", "twins"].some(wants)) await writeInputs(folder, scale);
  if (wants("files")) await benchFiles(folder, scale, threads, repeats);
  if (wants("regions")) await benchRegions(folder, threads, repeats);
  if (wants("zonal")) await benchZonal(folder, scale, threads, repeats);
  if (wants("twins")) benchTwins(folder, threads, repeats);
  if (wants("apply")) benchApply();
  if (wants("scaling")) benchScaling(scale);
  if (wants("imports")) benchImports(folder);
}
