/** What each WebAssembly routine saves of a whole run, against its TypeScript twin. */
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { WORKLOADS } from "./files.js";
import { median, POLYREGRID, printTable, runProcess } from "./measure.js";

/** Each routine, the functions that set it up, and the workloads that use it. */
const TWINS: [string, string, (keyof typeof WORKLOADS)[]][] = [
  ["Following", "smallCellKernel", ["Mesh to grid", "Curvilinear to grid"]],
  ["Products", "createSimdLoops", ["A year of days", "Monthly means"]],
  ["Extremes", "createSimdLoops", ["Monthly maxima"]],
  ["Bilinear", "createSimdBilinear", ["Bilinear, a year"]],
  ["Inflating", "createInflater", ["A deflated month"]],
];

/** Denies those functions their memory, as a platform might, and leaves a file to show that it did. */
const DENIAL = `
const { Instance } = WebAssembly;
WebAssembly.Instance = function (...parts) {
  if (!process.env.DENIED || !new RegExp(process.env.DENIED).test(new Error().stack)) return new Instance(...parts);
  require("node:fs").writeFileSync("denied.txt", "");
  throw new RangeError("denied");
};`;

export function benchTwins(folder: string, threads: number, repeats: number): void {
  writeFileSync(join(folder, "denial.cjs"), DENIAL);
  const rows = TWINS.flatMap(([routine, callers, workloads]) =>
    workloads.map((workload) => {
      const seconds = (denied: string): number => {
        for (const name of ["ours.nc", "denied.txt"]) rmSync(join(folder, name), { force: true });
        const words = [...POLYREGRID, ...WORKLOADS[workload][0], "--threads", `${threads}`, "-o", "ours.nc"];
        const usage = runProcess(words, folder, { NODE_OPTIONS: "--require ./denial.cjs", DENIED: denied });
        if (denied && !existsSync(join(folder, "denied.txt"))) throw new Error(`${callers} never ran.`);
        return usage.seconds;
      };
      const saved = Array.from({ length: repeats }, () => 1 - seconds("") / seconds(callers));
      return [routine, workload, `${Math.round(100 * median(saved))}%`];
    }),
  );
  printTable("What WebAssembly saves of a whole run.", ["Routine", "Workload", "Saves"], rows);
}
