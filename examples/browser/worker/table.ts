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
  /** For each row, the percentage of its region that has data, or -1 if none has. The file leaves it out. */
  readonly covered?: Int8Array;
}

interface TableOrder {
  readonly job: Job;
  readonly regions: number;
  readonly withCoverage: boolean;
  /** The length of each dimension of the steps. */
  readonly shape: readonly number[];
}

const [QUOTE, COMMA, LINE_FEED] = [0x22, 0x2c, 0x0a];

const parse = async (csv: Blob): Promise<string[][]> =>
  Papa.parse<string[]>((await csv.text()).slice(0, -1), { delimiter: ",", newline: "\n" }).data;

const percentOf = (share: string): number => (Number(share) > 0 ? Math.round(100 * Number(share)) : -1);

export async function computeTable(
  { job, regions, shape, withCoverage }: TableOrder,
  runtime: Runtime,
): Promise<Table> {
  const expected = shape.reduce((rows, size) => rows * size, regions);
  const covered = withCoverage ? new Int8Array(expected) : undefined;
  const decoder = new TextDecoder();
  const pieces: Blob[] = [];
  const starts: number[] = [];
  let [position, lines, isQuoted] = [0, 0, false];
  // Each text is of whole lines. The coverage is their last field, and is cut out of them.
  process.stdout.write = (text: string) => {
    const bytes = new TextEncoder().encode(text);
    let [length, comma] = [0, 0];
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) isQuoted = !isQuoted;
      else if (byte === COMMA && !isQuoted) comma = length;
      else if (byte === LINE_FEED && !isQuoted) {
        if (covered) {
          if (lines > 0) covered[lines - 1] = percentOf(decoder.decode(bytes.subarray(comma + 1, length)));
          length = comma;
        }
        if (lines++ % regions === 0) starts.push(position + length + 1);
      }
      bytes[length++] = byte;
    }
    position += length;
    // A browser moves blobs to its disk when they outgrow the memory.
    pieces.push(new Blob([bytes.subarray(0, length)]));
    return true;
  };
  const { aggregate } = await import("../../../src/pipeline/commands/aggregate.js");
  const stats = covered ? [job.stat!, "coverage"] : [job.stat!];
  await aggregate(
    pathsOf(job.data),
    { ...optionsOf(job), stats, output: STANDARD_OUTPUT, history: "" },
    runtime,
  );

  if (lines - 1 !== expected)
    throw new PolyregridError(
      "internal",
      `The table has ${lines - 1} rows, where this page expects ${expected}. Use the command line.`,
    );
  const csv = new Blob(pieces.splice(0), { type: "text/csv" });
  const [headings] = await parse(csv.slice(0, starts[0]));
  return { csv, starts, covered, columns: headings.slice(1 + shape.length) };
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
