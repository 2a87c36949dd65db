import initSqlJs, { type Database } from "sql.js";
import { PolyregridError } from "../../errors.js";
import { chooseLayer, damaged, exactInteger, parsing } from "./feature-file.js";
import type { Feature, FeatureFile, Geometry, Reading } from "./feature-file.js";
import { parseWkb } from "./wkb.js";

type Row = Record<string, unknown>;

/** The bytes of the box in a geometry's header, by bits 1 to 3 of its flags. */
const ENVELOPE_BYTES = [0, 32, 48, 48, 64];
const IS_EMPTY = 0x10;

export async function readGeoPackage(bytes: Uint8Array, reading: Reading): Promise<FeatureFile> {
  const database = new (await initSqlJs()).Database(bytes);
  try {
    return await parsing(reading.path, () => readLayer(database, reading));
  } finally {
    database.close();
  }
}

function readLayer(database: Database, reading: Reading): FeatureFile {
  const { path } = reading;
  if (select(database, "SELECT 1 FROM sqlite_master WHERE name = 'gpkg_geometry_columns'").length === 0) {
    const problem = "is an SQLite database, but not a GeoPackage of features";
    throw new PolyregridError("bad-file", `${path} ${problem}. Convert it with ogr2ogr -f GPKG.`);
  }
  const layers = select(
    database,
    "SELECT * FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)",
  );
  const nameOf = (layer: Row): string => String(layer.table_name);
  const areal = layers.filter((layer) => /POLYGON|SURFACE|GEOM/i.test(String(layer.geometry_type_name)));
  const name = chooseLayer(layers.map(nameOf), reading, areal.map(nameOf));
  const layer = layers.find((layer) => nameOf(layer) === name)!;

  const column = String(layer.column_name).toLowerCase();
  const features = select(database, `SELECT * FROM "${name.replaceAll('"', '""')}"`).map(
    (row, r): Feature => {
      const entries = Object.entries(row);
      const blob = entries.find(([field]) => field.toLowerCase() === column)?.[1];
      const properties = entries.filter(([field, value]) => field.toLowerCase() !== column && !isBlob(value));
      const geometry = isBlob(blob) ? geometryOf(blob, `Feature ${r} of ${path}`) : null;
      return { properties: Object.fromEntries(properties), geometry };
    },
  );
  return { format: "GeoPackage", features, crs: crsOf(layer) };
}

const isBlob = (value: unknown): value is Uint8Array => value instanceof Uint8Array;

function select(database: Database, query: string): Row[] {
  const statement = database.prepare(query);
  // The declarations lack the option that keeps 64-bit integers whole.
  const current = statement.getAsObject as (parameters: null, options: { useBigInt: boolean }) => Row;
  const rows: Row[] = [];
  while (statement.step()) {
    const row = current.call(statement, null, { useBigInt: true });
    for (const field in row) if (typeof row[field] === "bigint") row[field] = exactInteger(row[field]);
    rows.push(row);
  }
  return rows;
}

function geometryOf(blob: Uint8Array, where: string): Geometry | null {
  const envelope = ENVELOPE_BYTES[(blob[3] >> 1) & 7];
  if (blob.length < 8 || String.fromCharCode(blob[0], blob[1]) !== "GP" || envelope === undefined) {
    throw damaged(where, "its geometry has no GeoPackage header");
  }
  return blob[3] & IS_EMPTY ? null : parseWkb(blob.subarray(8 + envelope), where);
}

/** The standard keeps the ids 0 and -1 for layers whose CRS is not known. */
function crsOf({
  srs_id,
  organization,
  organization_coordsys_id,
  definition,
  definition_12_063,
}: Row): string | undefined {
  if (srs_id === 0 || srs_id === -1) return undefined;
  const code = /^epsg$/i.test(String(organization)) ? `EPSG:${organization_coordsys_id}` : undefined;
  const isWkt = (text: unknown): text is string =>
    typeof text === "string" && /^\s*(?!LOCAL_CS|ENGCRS)\w+\[/.test(text);
  return [definition, definition_12_063].find(isWkt) ?? code;
}
