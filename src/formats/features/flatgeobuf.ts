/** The package's own reader makes an array of every point, so only its views of the records are used. */
import { ByteBuffer } from "flatbuffers";
import { ColumnType } from "flatgeobuf/lib/mjs/flat-geobuf/column-type.js";
import { Feature as StoredFeature } from "flatgeobuf/lib/mjs/flat-geobuf/feature.js";
import { GeometryType } from "flatgeobuf/lib/mjs/flat-geobuf/geometry-type.js";
import type { Geometry as StoredGeometry } from "flatgeobuf/lib/mjs/flat-geobuf/geometry.js";
import { Header } from "flatgeobuf/lib/mjs/flat-geobuf/header.js";
import { calcTreeSize } from "flatgeobuf/lib/mjs/packedrtree.js";
import { PolyregridError } from "../../errors.js";
import type { FileReader } from "../file-reader.js";
import { shortFloat32 } from "../tables/table.js";
import { asUnreadable, chooseLayer, damaged, exactInteger, parsing } from "./feature-file.js";
import type { Feature, Geometry, Layer, Reading } from "./feature-file.js";

const MAGIC_BYTES = 8;
const VERSION = 3;
/** Features are small, so many are read at once. */
const BLOCK_BYTES = 2 ** 20;
/** No table of a record, such as a column or a part, takes fewer. */
const LEAST_TABLE_BYTES = 8;

interface Column {
  readonly name: string;
  readonly type: ColumnType;
}

export function readFlatGeobuf(file: FileReader, reading: Reading): Promise<Layer> {
  const { path } = reading;
  return parsing(path, () => {
    const recordAt = recordReader(file);
    const first = recordAt(MAGIC_BYTES);
    if (file.read(3, 1)[0] !== VERSION) {
      throw new PolyregridError(
        "unsupported",
        `${path} is not of version ${VERSION} of FlatGeobuf. Export it again.`,
      );
    }
    const header = Header.getSizePrefixedRootAsHeader(new ByteBuffer(first));
    if (reading.layer !== undefined) chooseLayer([header.name() ?? ""], reading);
    const [count, nodeSize, type] = [
      Number(header.featuresCount()),
      header.indexNodeSize(),
      header.geometryType(),
    ];
    if (count > file.size) throw damaged(path, `it cannot hold ${count} features`);
    const columns = columnsOf(header, first.length);
    const start =
      MAGIC_BYTES + first.length + (nodeSize > 0 && count > 0 ? calcTreeSize(count, nodeSize) : 0);

    function* features(): Generator<Feature> {
      let done = 0;
      try {
        // A count of 0 means that the writer did not know it.
        for (let at = start; count > 0 ? done < count : at < file.size; done++) {
          const record = recordAt(at);
          at += record.length;
          const stored = StoredFeature.getSizePrefixedRootAsFeature(new ByteBuffer(record));
          const own = stored.columnsLength() > 0 ? columnsOf(stored, record.length) : columns;
          const shape = stored.geometry();
          yield {
            properties: propertiesOf(stored.propertiesArray(), own),
            geometry:
              shape && geometryOf(shape, type, { bytes: record.length }, `Feature ${done} of ${path}`),
          };
        }
      } catch (error) {
        throw asUnreadable(path, error);
      }
    }
    return { format: "FlatGeobuf", features: features(), crs: crsOf(header) };
  });
}

/** Gives the record at a position, with the length that starts it, in memory that is aligned for its numbers. */
function recordReader(file: FileReader): (position: number) => Uint8Array {
  let [block, blockStart] = [file.read(0, 0), 0];
  const bytesAt = (position: number, length: number): Buffer => {
    if (position + length > blockStart + block.length) {
      block = file.read(position, Math.max(length, Math.min(BLOCK_BYTES, file.size - position)), "a feature");
      blockStart = position;
    }
    return block.subarray(position - blockStart, position - blockStart + length);
  };
  return (position) => Buffer.from(bytesAt(position, 4 + bytesAt(position, 4).readUInt32LE()));
}

function columnsOf(owner: Header | StoredFeature, bytes: number): Column[] {
  if (!(owner.columnsLength() * LEAST_TABLE_BYTES <= bytes)) throw new Error("its columns do not fit");
  return Array.from({ length: owner.columnsLength() }, (_, c) => {
    const column = owner.columns(c)!;
    return { name: column.name() ?? "", type: column.type() };
  });
}

function crsOf(header: Header): string | undefined {
  const crs = header.crs();
  const code = crs?.codeString() || crs?.code();
  return crs?.wkt() || (code ? `${crs!.org()?.toUpperCase() ?? "EPSG"}:${code}` : undefined);
}

/** `left` holds the bytes that are not yet accounted for, since damaged parts could point at one another. */
function geometryOf(
  shape: StoredGeometry,
  given: GeometryType,
  left: { bytes: number },
  where: string,
): Geometry {
  const type = given || shape.type();
  const { byteOffset, length } = shape.bb!.bytes();
  const xy = shape.xyArray() ?? new Float64Array(0);
  const parts = shape.partsLength();
  left.bytes -= xy.byteLength + LEAST_TABLE_BYTES * parts;
  const overruns = xy.length > 0 && xy.byteOffset + xy.byteLength > byteOffset + length;
  if (left.bytes < 0 || parts < 0 || overruns) throw damaged(where, "its geometry does not fit");
  if (type === GeometryType.CircularString) {
    const remedy = "Make them straight with ogr2ogr -nlt CONVERT_TO_LINEAR";
    throw new PolyregridError("unsupported", `${where} has circular arcs. ${remedy}.`);
  }
  if (type === GeometryType.Polygon || type === GeometryType.Triangle) {
    const ends = shape.endsLength() > 0 ? [...shape.endsArray()!] : [xy.length / 2];
    if (ends.at(-1) !== xy.length / 2 || ends.some((end, r) => end < ends[r - 1])) {
      throw damaged(where, "its rings do not fit their points");
    }
    return {
      type: "Polygon",
      coordinates: ends.map((end, r) => xy.subarray(2 * (ends[r - 1] ?? 0), 2 * end)),
    };
  }
  const inner = type === GeometryType.MultiPolygon ? GeometryType.Polygon : GeometryType.Unknown;
  const members = Array.from({ length: parts }, (_, p) => geometryOf(shape.parts(p)!, inner, left, where));
  const lines = members.map(({ coordinates }) => coordinates as Float64Array);
  if (type === GeometryType.CurvePolygon) return { type: "Polygon", coordinates: lines };
  if (type === GeometryType.CompoundCurve) {
    return { type: "LineString", coordinates: Float64Array.from(lines.flatMap((line) => [...line])) };
  }
  return parts > 0
    ? { type: "GeometryCollection", geometries: members }
    : { type: GeometryType[type], coordinates: xy };
}

/** The bytes of a value and how to read it, for the types of a fixed length, in the order of their codes. */
const FIXED: readonly (readonly [number, (bytes: Buffer, at: number) => unknown])[] = [
  [1, (bytes, at) => bytes.readInt8(at)],
  [1, (bytes, at) => bytes.readUInt8(at)],
  [1, (bytes, at) => bytes.readUInt8(at) !== 0],
  [2, (bytes, at) => bytes.readInt16LE(at)],
  [2, (bytes, at) => bytes.readUInt16LE(at)],
  [4, (bytes, at) => bytes.readInt32LE(at)],
  [4, (bytes, at) => bytes.readUInt32LE(at)],
  [8, (bytes, at) => exactInteger(bytes.readBigInt64LE(at))],
  [8, (bytes, at) => exactInteger(bytes.readBigUInt64LE(at))],
  [4, (bytes, at) => shortFloat32(bytes.readFloatLE(at))],
  [8, (bytes, at) => bytes.readDoubleLE(at)],
];

/** Each value that is not null follows the number of its column. */
function propertiesOf(stored: Uint8Array | null, columns: readonly Column[]): Record<string, unknown> {
  const properties: Record<string, unknown> = {};
  for (const { name, type } of columns) if (type !== ColumnType.Binary) properties[name] = null;
  const bytes = stored ? Buffer.from(stored.buffer, stored.byteOffset, stored.length) : Buffer.alloc(0);
  for (let at = 0; at + 2 <= bytes.length;) {
    const column = columns[bytes.readUInt16LE(at)];
    if (!column) throw new Error("a value belongs to no column");
    const { name, type } = column;
    const [length, read] = FIXED[type] ?? [4 + bytes.readUInt32LE(at + 2)];
    const end = at + 2 + length;
    if (end > bytes.length) throw new Error(`a value of ${name} does not fit`);
    if (read) properties[name] = read(bytes, at + 2);
    else if (type !== ColumnType.Binary) properties[name] = bytes.toString("utf8", at + 6, end);
    at = end;
  }
  return properties;
}
