import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { median, POLYREGRID, printTable, runProcess } from "./measure.js";

const ROUNDS = 21;

/** Importing each entry, beside a Node that does nothing. */
export function benchImports(folder: string): void {
  const importing = (entry: string): string =>
    `import(${JSON.stringify(pathToFileURL(join(dirname(POLYREGRID[1]), entry)))})`;
  const programs = Object.entries({
    Nothing: "0",
    "`polyregrid`": importing("index.js"),
    "`polyregrid/node`": importing("node.js"),
    "`polyregrid/light`": importing("light.js"),
  });
  // Reading further certificates would lengthen every run, and so flatter the ratios.
  const secondsOf = (code: string): number =>
    runProcess([process.execPath, "--eval", code], folder, { NODE_EXTRA_CA_CERTS: "" }).seconds;
  const rounds = Array.from({ length: ROUNDS }, () => programs.map(([, code]) => secondsOf(code)));
  const seconds = programs.map((_, k) => median(rounds.map((round) => round[k])));
  printTable(
    "Node with one import",
    ["Import", "Time", "Ratio"],
    programs.map(([name], k) => [
      name,
      `${Math.round(1000 * seconds[k])} ms`,
      (seconds[k] / seconds[0]).toFixed(2),
    ]),
  );
}
