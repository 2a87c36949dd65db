/** A table of points as features, so that ids, fields and CRSs work as they do for any other file. */
import { isPlainLonLat } from "../../../crs/codes.js";
import type { Warn } from "../../../errors.js";
import { type FeatureHeader, LON_LAT, refuseLayer } from "../../../formats/features/feature-file.js";
import { openUnpacked } from "../../../formats/file-reader.js";
import { columnValues } from "../../../formats/tables/cell-numbers.js";
import { readPointTable } from "../../../formats/tables/read-points.js";
import { Fields } from "../../../grids/regions/fields.js";
import type { PointRecords } from "./features.js";

export interface TableChoice {
  readonly id?: string;
  readonly layer?: string;
  readonly lon?: string;
  readonly lat?: string;
  readonly crs?: string;
  readonly crsFlag: string;
  readonly otherIsPlanar?: boolean;
}

/** Columns that name the points where `--id` is left out, the surest first. */
const ID_HEADINGS = [
  /^id$/i,
  /^(stations?|stn|site|point)[ _-]?(id|code|no|nr|number)$|^(stn|stid|staid)$/i,
  /^((station|site)[ _-]?name|name|station|site|code)$/i,
];

export interface OpenTable {
  readonly file: FeatureHeader;
  readonly records: PointRecords;
  /** The choice of ids and of the CRS, as the table settles them. */
  readonly id?: string;
  readonly crs?: string;
}

export async function openPointTable(path: string, choice: TableChoice, warn: Warn): Promise<OpenTable> {
  const { lon, lat, layer, crsFlag } = choice;
  refuseLayer({ path, layer, warn });
  const reader = await openUnpacked(path);
  let bytes: Buffer;
  try {
    bytes = reader.read(0, reader.size);
  } finally {
    reader.close();
  }
  const flags = ["lon", "lat"].map((name) => crsFlag.replace("crs", name)).join(" and ");
  const prefersPlane = choice.crs !== undefined && !isPlainLonLat(choice.crs);
  const table = readPointTable(bytes, path, { lon, lat, flags, prefersPlane }, warn);
  const { names, rows, columns, x, y } = table;

  const id = choice.id ?? ID_HEADINGS.flatMap((pattern) => names.filter((name) => pattern.test(name)))[0];
  const isId = (name: string): boolean =>
    name === id || !!id?.split(",").some((part) => part.trim() === name);
  const values = names.map((name, c) =>
    isId(name) ? rows.map((row) => row[c] || null) : columnValues(table, c),
  );
  const fields = new Fields();
  rows.forEach((_, r) =>
    fields.add({ properties: Object.fromEntries(names.map((name, c) => [name, values[c][r]])) }),
  );
  const crs = table.isGeographic && (await contradicts(choice.crs, y)) ? undefined : choice.crs;
  if (crs !== choice.crs) {
    const message = `${path}: ${columns.map((c) => names[c]).join(" and ")} are longitude and latitude already, so ${crsFlag} is not used.`;
    warn({ code: "unused-crs", message });
  }
  const isLonLat = table.isGeographic || (lon !== undefined && !choice.otherIsPlanar);
  return {
    file: { format: "CSV", crs: isLonLat ? LON_LAT : undefined },
    records: {
      fields,
      x,
      y,
      nameOf: (r) => `Row ${table.rowNumbers[r]}`,
      coordinates: columns.map((c) => names[c]),
    },
    id,
    crs,
  };
}

/** Whether a CRS counts in lengths, while the values are those of latitudes. */
async function contradicts(crs: string | undefined, y: Float64Array): Promise<boolean> {
  if (crs === undefined || isPlainLonLat(crs) || y.some((value) => Math.abs(value) > 90)) return false;
  return (await import("../../../crs/crs.js")).createProjection(crs).metresPerUnit !== undefined;
}
