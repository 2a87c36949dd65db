/** Reads a table in which each row is a point. */
import { PolyregridError, type Warn } from "../../errors.js";
import { decimalOf } from "./cell-numbers.js";
import { withHemispheres } from "./hemispheres.js";
import { type CsvTable, readCsv } from "./read-csv.js";

interface PointColumns {
  /** The headings, where the user names them. */
  readonly lon?: string;
  readonly lat?: string;
  /** The flags that do so, for messages. */
  readonly flags: string;
  /** Whether x and y go before longitude and latitude, as they do once a CRS is named. */
  readonly prefersPlane: boolean;
}

interface PointTable extends CsvTable {
  /** NaN where a cell is empty. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** The columns that give them. */
  readonly columns: readonly number[];
  /** Whether the headings say longitude and latitude. */
  readonly isGeographic: boolean;
}

const LON = "lon|long|lng|longitud[eo]?|longitudine|lange|laenge|langengrad|laengengrad|lengtegraad";
const LAT = "lat|latitud[eo]?|latitudine|breite|breitengrad|breedtegraad";

/** Pairs of patterns for the words of headings, the surest first. */
const GEOGRAPHIC = [
  [LON, LAT].map((words) => new RegExp(`^(${words})$`)),
  [LON, LAT].map((words) => new RegExp(`\\b(${words})\\b`)),
  [/longitude|lon$/, /latitude|lat$/],
];
const PLANAR = [
  [/^(x|easting|east)$/, /^(y|northing|north)$/],
  [/\b(x|xcoord|easting)\b/, /\b(y|ycoord|northing)\b/],
];

/** "decimalLongitude", "Länge (°O)" and "LON_DD" as words in lower case, without any unit in brackets. */
const wordsOf = (heading: string): string =>
  heading
    .normalize("NFD")
    .replace(/\p{M}|[([].*[)\]]/gu, "")
    .replace(/(?<=[a-z])(?=[A-Z])|[^A-Za-z]+/g, " ")
    .trim()
    .toLowerCase();

const matching = (cells: readonly string[], test: (cell: string) => boolean): number[] =>
  [...cells.keys()].filter((c) => test(cells[c]));

/** The columns that could be x and those that could be y. */
function candidatesIn(
  headings: readonly string[],
  { lon, lat, prefersPlane }: PointColumns,
): number[][] | undefined {
  const named = (name: string): number[] =>
    headings.includes(name)
      ? [headings.indexOf(name)]
      : matching(headings, (one) => one.toLowerCase() === name.toLowerCase());
  return (prefersPlane ? [...PLANAR, ...GEOGRAPHIC] : [...GEOGRAPHIC, ...PLANAR])
    .map((patterns) =>
      [lon, lat].map((name, k) =>
        name === undefined ? matching(headings, (one) => patterns[k].test(wordsOf(one))) : named(name),
      ),
    )
    .find(([xs, ys]) => xs.length > 0 && ys.length > 0 && xs[0] !== ys[0]);
}

const WKT_POINT = /^(?:SRID=4326;)?POINT[ ZM]*\(\s*(\S+)\s+([^\s)]+)[^)]*\)$/i;

/** The last row before the numbers that has both headings, since a title may speak of them too. */
function headerIn(rows: readonly (readonly string[])[], wanted: PointColumns): number {
  const headers = [...rows.keys()].filter((r) => candidatesIn(rows[r], wanted));
  const hasNumbers = (r: number): boolean =>
    candidatesIn(rows[r], wanted)!.some(([c], k) => !Number.isNaN(degreesOf(rows[r + 1]?.[c] ?? "", k)));
  const isNamed = wanted.lon !== undefined || wanted.lat !== undefined;
  const firstShape = isNamed ? -1 : rows.findIndex((cells) => cells.some((cell) => WKT_POINT.test(cell)));
  return headers.find(hasNumbers) ?? headers[0] ?? Math.max(firstShape - 1, -1);
}

const SEXAGESIMAL =
  /^([-+−]?)(\d+(?:[.,]\d+)?)(?:[°º: ] *(\d+(?:[.,]\d+)?)(?:['′’: ] *(\d+(?:[.,]\d+)?))?)? *(?:[°º'′’"″”]|'')?$/;

/** A number, or an angle such as 52.5°N or 52°30′S. `axis` is 0 for a longitude and 1 for a latitude. */
function degreesOf(cell: string, axis: number): number {
  const plain = decimalOf(cell);
  if (!Number.isNaN(plain)) return plain;
  const letter = new RegExp(`^[${["EW", "NS"][axis]}] *| *[${["EW", "NS"][axis]}]$`, "i");
  const [, sign, ...parts] = SEXAGESIMAL.exec(cell.replace(letter, "")) ?? [];
  const [degrees, minutes, seconds] = parts.map((part) => decimalOf(part ?? "0"));
  const isNegative = /[-−]/.test(sign) || /[WS]/i.test(cell);
  return minutes < 60 && seconds < 60
    ? (isNegative ? -1 : 1) * (degrees + minutes / 60 + seconds / 3600)
    : NaN;
}

/** Some tables have a row of units under their header. */
const UNITS = /^[([]?(deg|°|dd$|decimal|m$|met(er|re))/i;

export function readPointTable(
  bytes: Uint8Array,
  path: string,
  wanted: PointColumns,
  warn: Warn,
): PointTable {
  const whole = readCsv(bytes, { path, warn }, (rows) => headerIn(rows, wanted));
  if (!whole) {
    const named = [wanted.lon, wanted.lat].filter((name) => name !== undefined).map((name) => `"${name}"`);
    const headings = readCsv(bytes, { path, warn }, (rows) => (rows.length > 0 ? 0 : -1))
      ?.names.slice(0, 20)
      .join(", ");
    const problem = `${path} has no header with ${named.length === 2 ? named.join(" and ") : "a longitude and a latitude"}`;
    throw new PolyregridError(
      "not-found",
      `${problem}. ${headings ? `It starts with ${headings}` : "It is empty"}. Name the two columns with ${wanted.flags}.`,
    );
  }
  const { names } = whole;
  const candidates = candidatesIn(names, wanted) ?? [matching(whole.rows[0], (cell) => WKT_POINT.test(cell))];
  const doubtful = candidates.find((columns) => columns.length > 1);
  if (doubtful) {
    const problem = `${path} has several columns that could give a coordinate: ${doubtful.map((c) => names[c]).join(", ")}`;
    throw new PolyregridError("bad-file", `${problem}. Choose with ${wanted.flags}.`);
  }
  const columns = candidates.flat();
  const first = Number(columns.every((c) => UNITS.test(whole.rows[0]?.[c] ?? "")));
  const [rows, rowNumbers] = [whole.rows.slice(first), whole.rowNumbers.slice(first)];
  if (rows.length === 0) throw new PolyregridError("not-found", `${path} has a header, but no points.`);

  const [x, y] = [0, 1].map((axis) => {
    const c = columns[axis] ?? columns[0];
    const values = Float64Array.from(rows, (row, r) => {
      const value =
        columns.length === 2 ? degreesOf(row[c], axis) : Number(WKT_POINT.exec(row[c])?.[1 + axis]);
      if (Number.isNaN(value) && row[c] !== "") {
        const problem = `Row ${rowNumbers[r]} of ${path} has ${JSON.stringify(row[c])} under ${names[c]}, which is no coordinate`;
        throw new PolyregridError("bad-coordinates", `${problem}. Correct it, or remove the row.`);
      }
      return value;
    });
    return columns.length === 2 ? withHemispheres(values, { names, rows, path }, c, axis) : values;
  });
  const isGeographic = GEOGRAPHIC.some((patterns) =>
    columns.every((c, k) => patterns[k].test(wordsOf(names[c]))),
  );
  return { ...whole, rows, rowNumbers, x, y, columns, isGeographic };
}
