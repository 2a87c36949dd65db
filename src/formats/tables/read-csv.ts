/** Reads CSV as people and spreadsheets save it: in any encoding, with any usual separator, and with a title or gaps. */
import { constants } from "node:buffer";
import Papa from "papaparse";
import { PolyregridError } from "../../errors.js";
import { decodeText, type TextOrigin } from "../text.js";
import { firstFree } from "../variables.js";

export interface CsvTable {
  /** None is empty, and no two are the same. */
  readonly names: readonly string[];
  /** One trimmed cell for each name. Empty rows are left out. */
  readonly rows: readonly (readonly string[])[];
  /** For messages: the number that a spreadsheet gives each row. */
  readonly rowNumbers: readonly number[];
  readonly separator: string;
}

/** Which of a file's first rows that are not empty is the header, or -1 if none is. */
type HeaderFinder = (rows: readonly (readonly string[])[]) => number;

const SEPARATORS = [",", ";", "\t", "|"];

/** The header is looked for among this many rows. */
const FIRST_ROWS = 200;

/** The table, or undefined if no separator gives it a header. */
export function readCsv(
  bytes: Uint8Array,
  origin: TextOrigin,
  findHeader: HeaderFinder,
): CsvTable | undefined {
  const { path } = origin;
  if (bytes.length > constants.MAX_STRING_LENGTH) {
    const problem = `has ${bytes.length} bytes, and the limit for CSV is ${constants.MAX_STRING_LENGTH}`;
    throw new PolyregridError("too-large", `${path} ${problem}. Split it.`);
  }
  const text = decodeText(bytes, origin).replace(/\r\n?/g, "\n");
  const [best] = SEPARATORS.flatMap((separator) => {
    const first = recordsOf(text, separator, FIRST_ROWS).records;
    const header = findHeader(first.map(({ cells }) => cells));
    return header < 0 ? [] : [{ separator, header, width: first[header].cells.length }];
  }).sort((a, b) => b.width - a.width);
  if (!best) return undefined;

  const { separator, header } = best;
  const { records, badQuotes } = recordsOf(text, separator);
  const refuse = (row: number, problem: string): never => {
    throw new PolyregridError("bad-file", `Row ${row} of ${path} ${problem}.`);
  };
  if (badQuotes !== undefined)
    refuse(badQuotes, 'has a quote that does not end its cell. Within quotes, write " as ""');
  const heading = records[header].cells;
  const body = records.slice(header + 1).filter(({ cells }) => cells.some((cell, c) => cell !== heading[c]));
  for (const { cells, row } of body) {
    if (!cells.slice(heading.length).some(Boolean)) continue;
    const remedy = `Put quotes round each cell that holds ${JSON.stringify(separator)}`;
    refuse(row, `has ${cells.length} cells, but the header has ${heading.length}. ${remedy}`);
  }
  const used = [...heading.keys()].filter((c) => heading[c] || body.some(({ cells }) => cells[c]));
  return {
    names: distinctNames(used.map((c) => heading[c] || `field_${c + 1}`)),
    rows: body.map(({ cells }) => used.map((c) => cells[c] ?? "")),
    rowNumbers: body.map(({ row }) => row),
    separator,
  };
}

function recordsOf(
  text: string,
  separator: string,
  preview = 0,
): { records: { cells: string[]; row: number }[]; badQuotes?: number } {
  const options = { delimiter: separator, newline: "\n", preview } as const;
  const { data, errors } = Papa.parse<string[]>(withoutPaddedQuotes(text, separator), options);
  const records = data
    .map((cells, r) => ({ cells: cells.map((cell) => cell.trim()), row: r + 1 }))
    .filter(({ cells }) => cells.some(Boolean));
  const bad = errors.find(({ type }) => type === "Quotes");
  return { records, badQuotes: bad && (bad.row ?? 0) + 1 };
}

/** People type a space after a separator, and a parser then takes the quote that follows for text. */
function withoutPaddedQuotes(text: string, separator: string): string {
  const cell = new RegExp(`(^|[${separator}\\n]) *("[^"]*(?:""[^"]*)*")`, "g");
  return text.includes(' "') ? text.replace(cell, "$1$2") : text;
}

function distinctNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  for (const name of names) taken.add(firstFree(name, (one) => taken.has(one)));
  return [...taken];
}
