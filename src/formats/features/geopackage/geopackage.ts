import { PolyregridError } from "../../../errors.js";
import type { FileReader } from "../../file-reader.js";
import { asUnreadable, chooseLayer, damaged, parsing } from "../feature-file.js";
import type { Feature, Geometry, Layer, Reading } from "../feature-file.js";
import { plainTable, type SqlTable } from "./sqlite.js";
import { WkbReader } from "../wkb.js";

type Row = Record<string, unknown>;

/** The bytes of the box in a geometry's header, by bits 1 to 3 of its flags. */
const ENVELOPE_BYTES = [0, 32, 48, 48, 64];
const IS_EMPTY = 0x10;
/** "GP". */
const MAGIC = 0x4750;

export const readGeoPackage = (file: FileReader, reading: Reading): Promise<Layer> =>
  parsing(reading.path, () => readLayer(file, reading));

async function readLayer(file: FileReader, reading: Reading): Promise<Layer> {
  const { path } = reading;
  const tableOf = async (name: string): Promise<SqlTable | undefined> =>
    plainTable(file, name) ?? (await import("./sqlite-engine.js")).selectAll(file, name);
  const [columns, systems] = [await tableOf("gpkg_geometry_columns"), await tableOf("gpkg_spatial_ref_sys")];
  if (!columns) {
    const problem = "is an SQLite database, but not a GeoPackage of features";
    throw new PolyregridError("bad-file", `${path} ${problem}. Convert it with ogr2ogr -f GPKG.`);
  }
  const layers = objectsOf(columns);
  const nameOf = (layer: Row): string => String(layer.table_name);
  const areal = layers.filter((layer) => /POLYGON|SURFACE|GEOM/i.test(String(layer.geometry_type_name)));
  const name = chooseLayer(layers.map(nameOf), reading, areal.map(nameOf));
  const layer = layers.find((layer) => nameOf(layer) === name)!;
  const table = await tableOf(name);
  if (!table || !systems) throw damaged(path, `it has no table ${table ? "gpkg_spatial_ref_sys" : name}`);
  const system = objectsOf(systems).find(({ srs_id }) => srs_id === layer.srs_id);
  const features = featuresOf(table, String(layer.column_name), reading);
  return { format: "GeoPackage", features, crs: crsOf({ ...layer, ...system }) };
}

const objectsOf = ({ columns, rows }: SqlTable): Row[] =>
  Array.from(rows, (row) => Object.fromEntries(columns.map((name, c) => [name, row[c]])));

function* featuresOf(
  { columns, rows }: SqlTable,
  geometryColumn: string,
  { path, dropsGeometries }: Reading,
): Generator<Feature> {
  const shapes = columns.findIndex((name) => name.toLowerCase() === geometryColumn.toLowerCase());
  let count = 0;
  const name = (): string => `Feature ${count} of ${path}`;
  const reader = new WkbReader(name, dropsGeometries);
  try {
    for (const row of rows) {
      const properties: Row = {};
      for (let c = 0; c < columns.length; c++)
        if (c !== shapes && !isBlob(row[c])) properties[columns[c]] = row[c];
      const blob = row[shapes];
      yield { properties, geometry: isBlob(blob) ? geometryOf(blob, reader, name) : null };
      count++;
    }
  } catch (error) {
    throw asUnreadable(path, error);
  }
}

const isBlob = (value: unknown): value is Uint8Array => value instanceof Uint8Array;

function geometryOf(blob: Uint8Array, reader: WkbReader, name: () => string): Geometry | null {
  const envelope = ENVELOPE_BYTES[(blob[3] >> 1) & 7];
  if (blob.length < 8 || ((blob[0] << 8) | blob[1]) !== MAGIC || envelope === undefined) {
    throw damaged(name(), "its geometry has no GeoPackage header");
  }
  return blob[3] & IS_EMPTY ? null : reader.read(blob, 8 + envelope);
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
