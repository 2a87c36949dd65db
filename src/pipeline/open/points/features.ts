/** Points from features that have been read, or from the rows of a table. */
import type { NamedGrid } from "../../../conventions/named-grid.js";
import { PolyregridError, type Warn } from "../../../errors.js";
import type { Geometry } from "../../../formats/features/feature-file.js";
import type { PointGrid } from "../../../grids/grid.js";
import { buildPoints, firstMisplaced } from "../../../grids/points.js";
import { unproject } from "../../../grids/projected.js";
import type { Placement } from "../../../grids/regions/build.js";
import { type Fields, OWN_ID } from "../../../grids/regions/fields.js";
import { jointIds, repeatedIds } from "../../../grids/regions/ids.js";
import { idFields } from "../regions/fields.js";

/** The x and y of each point of a geometry. */
export function pointsIn(geometry: Geometry | null | undefined): number[][] {
  const { type, coordinates, geometries } = geometry ?? {};
  if (Array.isArray(geometries))
    return geometries.flatMap((member) => (member?.geometries ? [] : pointsIn(member)));
  if (typeof type !== "string" || !/^(multi)?point$/i.test(type)) return [];
  if (coordinates instanceof Float64Array)
    return Array.from({ length: coordinates.length / 2 }, (_, p) => [
      coordinates[2 * p],
      coordinates[2 * p + 1],
    ]);
  const list = /^multi/i.test(type) && Array.isArray(coordinates) ? coordinates : [coordinates];
  return list.map((position) => [0, 1].map((k) => (typeof position?.[k] === "number" ? position[k] : NaN)));
}

export interface PointRecords {
  readonly fields: Fields;
  /** In the file's own coordinates. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** What messages call a record, such as "Row 3". */
  readonly nameOf: (point: number) => string;
  /** The fields that gave the coordinates, and so are no data. */
  readonly coordinates?: readonly string[];
}

/** Features that are one point each. `places` has what {@link pointsIn} found in each. */
export function pointRecords(fields: Fields, places: readonly number[][][]): PointRecords {
  const nameOf = (point: number): string => `Feature ${point}`;
  const several = places.findIndex((points) => points.length > 1);
  if (several >= 0) {
    const problem = `${nameOf(several)} has ${places[several].length} points, and may have one`;
    throw new PolyregridError("bad-shape", `${problem}. Part them with ogr2ogr -explodecollections.`);
  }
  const [x, y] = [0, 1].map((k) => Float64Array.from(places, (points) => points[0]?.[k] ?? NaN));
  return { fields, x, y, nameOf };
}

export function placePoints(
  { fields, x, y, nameOf }: PointRecords,
  {
    id: given,
    keep = [],
    crsFlag,
  }: { readonly id?: string; readonly keep?: readonly string[]; readonly crsFlag: string },
  { planar, projection }: Placement,
  warn: Warn,
): NamedGrid & { readonly grid: PointGrid } {
  const isProjected = projection !== undefined && !projection.isGeographic;
  const misplaced = firstMisplaced({ x, y, spherical: !planar && !isProjected });
  if (misplaced) {
    const remedy = / no /.test(misplaced.fault)
      ? "Give it one, or remove it"
      : `Correct it, or if these are no degrees, name their CRS with ${crsFlag}, or give --geometry plane if neither side has one`;
    throw new PolyregridError("bad-coordinates", `${nameOf(misplaced.point)} ${misplaced.fault}. ${remedy}.`);
  }
  if (isProjected) unproject(x, y, projection);
  const outside = x.findIndex(Number.isNaN);
  if (outside >= 0)
    throw new PolyregridError(
      "bad-coordinates",
      `${nameOf(outside)} lies off the map of its CRS. Correct it, or check ${crsFlag}.`,
    );

  const [id, ...moreIds] = idFields(fields, given);
  const ids = fields.ids(id);
  const kept = [...new Set([...moreIds, ...keep])]
    .filter((name) => name !== id)
    .map((name) => ({ name, values: fields.values(name) }));
  const repeated = repeatedIds(jointIds([ids, ...moreIds.map((name) => fields.values(name))]));
  if (repeated.length > 0) {
    const message = `${repeated.length} of the points have the id of an earlier one, first ${JSON.stringify(ids[repeated[0]])}. Each keeps its row, and --id a,b names them by several fields.`;
    warn({ code: "repeated-ids", message, count: repeated.length, firstIndex: repeated[0] });
  }
  return {
    grid: buildPoints({ x, y, spherical: !planar, ids }),
    names: { dimensions: ["station"], regions: { id: id ?? OWN_ID, kept } },
  };
}
