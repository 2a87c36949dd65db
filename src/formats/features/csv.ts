import { PolyregridError } from "../../errors.js";
import { columnValues } from "../tables/cell-numbers.js";
import { readCsv } from "../tables/read-csv.js";
import { decodeText } from "../text.js";
import { type Feature, type Geometry, type Layer, type Reading, refuseLayer } from "./feature-file.js";
import type { Sidecars } from "./shapefile/shapefile.js";
import { parseWkb } from "./wkb.js";
import { parseWkt } from "./wkt.js";

/** PostGIS puts the CRS before the text, and exports binary in hexadecimal unless it is asked for text. */
const SRID = /^SRID=(\d+);\s*/i;
const HEXADECIMAL = /^(?:\\x)?(010[36]0000(?:[0-9a-f]{2}){5,})$/i;
const POLYGONS = /^(SRID=\d+;\s*)?((MULTI)?POLYGON|GEOMETRYCOLLECTION)[\sZM]*(\(.*\)|EMPTY)$/is;

const isOutline = (cell: string): boolean => POLYGONS.test(cell) || HEXADECIMAL.test(cell);
const NOTHING = /^(|NA|NaN|null|None|\\N)$/i;

/** The last row above the first outline that could head its column. */
function findHeader(rows: readonly (readonly string[])[]): number {
  const first = rows.findIndex((row) => row.some(isOutline));
  const column = rows[first]?.findIndex(isOutline);
  const isHeading = (cell = ""): boolean =>
    !NOTHING.test(cell) && !/^[A-Z ]+(\(.*[\d)]\)|EMPTY)$/s.test(cell);
  return rows.findLastIndex((row, r) => r < first && isHeading(row[column]));
}

/** A table with a column of well-known text. Its other columns are the fields. */
export function readCsvFeatures(bytes: Uint8Array, sidecar: Sidecars, reading: Reading): Layer {
  refuseLayer(reading);
  const { path } = reading;
  const table = readCsv(bytes, reading, findHeader);
  if (!table) {
    const problem = "has no column of whole polygons with a header above it";
    throw new PolyregridError(
      "bad-file",
      `${path} ${problem}. Name the columns, and put each outline in quotes.`,
    );
  }
  const { names, rows, rowNumbers } = table;
  const outlines = [...names.keys()].filter((c) => rows.some((row) => isOutline(row[c])));
  const named = outlines.filter((c) => /^(wkt|(the_)?geom(etry)?|shape)$/i.test(names[c]));
  if (outlines.length > 1 && named.length !== 1) {
    const problem = `has outlines in the columns ${outlines.map((c) => names[c]).join(", ")}`;
    throw new PolyregridError("bad-file", `${path} ${problem}. Name the one that you mean WKT.`);
  }
  const column = named[0] ?? outlines[0];
  const fields = names.flatMap((name, c) =>
    outlines.includes(c) ? [] : [{ name, values: columnValues(table, c) }],
  );
  function* features(): Generator<Feature> {
    for (const [r, row] of rows.entries()) {
      const properties = Object.fromEntries(fields.map(({ name, values }) => [name, values[r]]));
      yield {
        properties,
        geometry: geometryOf(row[column], `The outline in row ${rowNumbers[r]} of ${path}`),
      };
    }
  }
  const codes = [...new Set(rows.map((row) => sridOf(row[column])).filter(Boolean))];
  if (codes.length > 1) {
    throw new PolyregridError(
      "bad-file",
      `${path} has outlines in the CRSs ${codes.join(", ")}. Put them all in one.`,
    );
  }
  const prj = sidecar("prj");
  const crs = codes.length > 0 ? `EPSG:${codes[0]}` : (prj && decodeText(prj).trim()) || undefined;
  return { format: "CSV", features: features(), crs };
}

function geometryOf(cell: string, where: string): Geometry | null {
  if (NOTHING.test(cell)) return null;
  const digits = /^(?:\\x)?(0[01][0-9a-f]+)$/i.exec(cell)?.[1];
  return digits ? parseWkb(Buffer.from(digits, "hex"), where) : parseWkt(cell.replace(SRID, ""), where);
}

function sridOf(cell: string): number {
  const digits = /^(?:\\x)?01[0-9a-f]{6}[26ae]0([0-9a-f]{8})/i.exec(cell)?.[1];
  return digits ? Buffer.from(digits, "hex").readUInt32LE() : Number(SRID.exec(cell)?.[1] ?? 0);
}
