/** The table is what `aggregate` prints, and the page shows no value by region but those in it. */
import Papa from "papaparse";
import { PolyregridError } from "../../../src/errors.js";
import { STANDARD_OUTPUT } from "../../../src/formats/tables/table.js";
import type { Runtime } from "../../../src/pipeline/runtime.js";
import { type Job, optionsOf, pathsOf } from "../job.js";
import { process } from "../node/process.js";

/** A step is one time and level. It has a row for each region. */
export interface Table {
  readonly csv: Blob;
  /** The byte at which each step starts, and the end of the last. */
  readonly starts: readonly number[];
  /** The headings of the values, which come last in a row. */
  readonly columns: readonly string[];
}

interface TableOrder {
  readonly job: Job;
  readonly regions: number;
  /** The length of each dimension of the steps. */
  readonly shape: readonly number[];
}

const [QUOTE, LINE_FEED] = [0x22, 0x0a];

const parse = async (csv: Blob): Promise<string[][]> =>
  Papa.parse<string[]>((await csv.text()).slice(0, -1), { delimiter: ",", newline: "\n" }).data;

export async function computeTable({ job, regions, shape }: TableOrder, runtime: Runtime): Promise<Table> {
  const pieces: Blob[] = [];
  const starts: number[] = [];
  let [position, lines, isQuoted] = [0, 0, false];
  process.stdout.write = (text: string) => {
    const bytes = new TextEncoder().encode(text);
    for (let at = 0; at < bytes.length; at++) {
      if (bytes[at] === QUOTE) isQuoted = !isQuoted;
      else if (bytes[at] === LINE_FEED && !isQuoted && lines++ % regions === 0)
        starts.push(position + at + 1);
    }
    position += bytes.length;
    // A browser moves blobs to its disk when they outgrow the memory.
    pieces.push(new Blob([bytes]));
    return true;
  };
  const { aggregate } = await import("../../../src/pipeline/commands/aggregate.js");
  await aggregate(pathsOf(job.data), { ...optionsOf(job), output: STANDARD_OUTPUT, history: "" }, runtime);

  const expected = shape.reduce((rows, size) => rows * size, regions);
  if (lines - 1 !== expected)
    throw new PolyregridError(
      "internal",
      `The table has ${lines - 1} rows, where this page expects ${expected}. Use the command line.`,
    );
  const csv = new Blob(pieces.splice(0), { type: "text/csv" });
  const [headings] = await parse(csv.slice(0, starts[0]));
  return { csv, starts, columns: headings.slice(1 + shape.length) };
}

interface StepOrder {
  /** The rows of one step. */
  readonly rows: Blob;
  /** Counted from the end, where the last is -1. */
  readonly column: number;
}

/** A value for each region, which is NaN if it is missing. */
export const readStep = async ({ rows, column }: StepOrder): Promise<Float64Array> =>
  Float64Array.from(await parse(rows), (row) => Number(row.at(column) || NaN));
