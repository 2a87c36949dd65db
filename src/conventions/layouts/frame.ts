/** What a pair of coordinates means: degrees, radians, lengths in a projection, or plain numbers. */
import { hasCode, PolyregridError } from "../../errors.js";
import type { Variable } from "../../formats/dataset.js";
import { textAttribute } from "../../formats/variables.js";
import { DEGREES } from "../../geometry/angles.js";
import { unproject } from "../../grids/projected.js";
import type { Projection } from "../../crs/projection.js";
import { simpleProjection } from "../../crs/without-proj4.js";
import { projStringOf } from "../cf-projections.js";
import { crsCandidates, hasFigure, mappingOf } from "../grid-mapping.js";
import type { SavedVariable } from "../named-grid.js";
import type { Context } from "./layout.js";
import { isAxes, type Pair } from "./pairs.js";
import { coordinateRange } from "./read.js";
import { angleUnit, isCalledRotated, metresPerUnit } from "./roles.js";

export interface Frame {
  /** Whether the coordinates, once scaled and unprojected, are longitude and latitude. */
  readonly spherical: boolean;
  /** Brings them to degrees, or to the projection's units. */
  readonly scale: number;
  readonly projection?: Projection;
  /** The grid mapping to write with them. */
  readonly mapping?: SavedVariable;
}

type Placement = Pick<Frame, "projection" | "mapping">;

/** A whole turn and a quarter turn in radians, with room for rounding and for bounds. */
const MAX_RADIANS = [6.4, 1.571];
/** Without units, angles are taken for radians only if they span most of the globe that way. */
const GLOBAL_RADIANS = [5.5, 2];

export async function loadProjection(crs: string): Promise<Projection> {
  return simpleProjection(crs) ?? (await import("../../crs/crs.js")).createProjection(crs);
}

/** Longitude and latitude need no projection, but keep their mapping. */
async function placeBy(
  projection: Projection,
  { x }: Pair,
  { warn }: Context,
  own?: Variable,
): Promise<Placement> {
  const { code } = projection.definition;
  if (code && projection.lacksShift) {
    const message = `The shift from the datum of ${code} to WGS 84 is not known, so positions may be off by a few hundred metres.`;
    warn({ code: "unknown-datum", message: `${message} A PROJ string with +towgs84 can give it.` });
  }
  const { describeMapping } = await import("../describe/mapping.js");
  const mapping = describeMapping(projection, projection.metresPerUnit && metresPerUnit(x), own);
  return projection.isGeographic ? { mapping } : { projection, mapping };
}

export async function findFrame(
  pair: Pair,
  x: Float64Array,
  y: Float64Array,
  context: Context,
): Promise<Frame> {
  requireEastAndNorth(pair);
  const placement = context.crs ? await fromFlag(pair, y, context) : await fromFile(pair, context);
  const projection = placement?.projection;
  if (projection?.metresPerUnit) {
    // A geostationary view's coordinates are angles, which PROJ takes as lengths at the satellite's height.
    const metres =
      angleUnit(pair.x) === "radians" ? Number(projection.definition.parameters.h) : metresPerUnit(pair.x);
    return { spherical: true, scale: metres ? metres / projection.metresPerUnit : 1, ...placement };
  }
  if (!placement && pair.kind === "plane") return { spherical: false, scale: 1 };
  if (!placement && pair.kind === "rotated") {
    throw new PolyregridError(
      "no-grid",
      `${pair.x.name} and ${pair.y.name} are rotated coordinates, but the pole is not given. Give it with ` +
        `${context.crsFlag ?? "--crs"} "+proj=ob_tran +o_proj=longlat +o_lat_p=LAT +lon_0=LON+180".`,
    );
  }
  return { spherical: true, scale: inRadians(pair, x, y, !!placement, context) ? DEGREES : 1, ...placement };
}

/** Files in "degrees_west" hold 120 as often as -120 for California, so neither reading is safe. */
function requireEastAndNorth({ x, y }: Pair): void {
  for (const variable of [x, y]) {
    const units = textAttribute(variable, "units") ?? "";
    if (!/^deg(rees?)?([ _]?(w|west|south)|[ _]s)$/i.test(units)) continue;
    const remedy = `Make them count ${variable === x ? "east" : "north"}wards, and say so in the units.`;
    throw new PolyregridError(
      "bad-coordinates",
      `${variable.name} is in ${units}, whose sign is uncertain. ${remedy}`,
    );
  }
}

/** Scales and unprojects coordinates in place. */
export function applyFrame({ scale, projection }: Frame, x: Float64Array, y: Float64Array): void {
  for (const values of [x, y]) scaleBy(scale, values);
  if (projection) unproject(x, y, projection);
}

export function scaleBy(scale: number, values: Float64Array | undefined): void {
  if (scale === 1 || !values) return;
  for (let i = 0; i < values.length; i++) values[i] *= scale;
}

async function fromFlag(pair: Pair, y: Float64Array, context: Context): Promise<Placement> {
  const projection = await loadProjection(context.crs as string);
  const [south, north] = coordinateRange(y);
  if (pair.kind === "lonlat" && projection.metresPerUnit && south >= -90 && north <= 90) {
    const message = `${pair.x.name} and ${pair.y.name} are longitude and latitude already, so ${context.crsFlag ?? "--crs"} is not used.`;
    context.warn({ code: "unused-crs", message });
    return {};
  }
  return placeBy(projection, pair, context);
}

/** Undefined if the file does not say where the coordinates are. */
async function fromFile(pair: Pair, context: Context): Promise<Placement | undefined> {
  const variable = mappingOf(pair, context.dataset);
  if (!variable) return undefined;
  const name = textAttribute(variable, "grid_mapping_name");
  // Beside true longitudes, a mapping is that of other coordinates or is left over from an earlier grid.
  const isTrue = !isAxes(pair) || textAttribute(pair.x, "standard_name") === "longitude";
  const mayApply =
    name === undefined || name === "latitude_longitude"
      ? isAxes(pair) || context.dataset.format === "GeoTIFF"
      : name === "rotated_latitude_longitude" && !isTrue;
  if (pair.kind === "lonlat" && !mayApply) return undefined;
  if (name === "latitude_longitude" && pair.kind === "rotated" && isCalledRotated(pair.x)) return undefined;

  const flag = context.crsFlag ?? "--crs";
  let problem = `its grid_mapping_name is ${name ?? "absent"} and it has no CRS that is understood. ${flag} can give the CRS.`;
  const metres = metresPerUnit(pair.x) ?? 1;
  for (const crs of crsCandidates(variable, metres)) {
    try {
      const projection = await loadProjection(crs);
      if (pair.kind === "lonlat" && projection.metresPerUnit) return {};
      const fromAttributes = projection.metresPerUnit && crs === projStringOf(variable, metres);
      if (fromAttributes && !hasFigure(variable.attributes)) {
        const message = `The grid mapping ${variable.name} gives no figure of the Earth, so WGS 84 is assumed.`;
        context.warn({ code: "assumed-earth", message });
      }
      return await placeBy(projection, pair, context, variable);
    } catch (error) {
      if (!hasCode(error, "unsupported")) throw error;
      problem = error.message.replace(/^The/, "the").replace("Give it", `Give it to ${flag}`);
    }
  }
  if (pair.kind === "lonlat") return undefined;
  const message = `The grid mapping ${variable.name} is not used: ${problem}`;
  context.warn({ code: "unknown-mapping", message });
  return undefined;
}

function inRadians(
  pair: Pair,
  x: Float64Array,
  y: Float64Array,
  hasCrs: boolean,
  { warn }: Context,
): boolean {
  const unit = angleUnit(pair.x) ?? angleUnit(pair.y);
  if (unit || pair.radians || hasCrs) return unit === "radians" || (!unit && pair.radians === true);
  const ranges = [x, y].map(coordinateRange);
  const names = `${pair.x.name} and ${pair.y.name}`;
  if (ranges.some(([low, high], d) => Math.max(-low, high) > MAX_RADIANS[d])) {
    if (!pair.declared && !/^lon(gitude)?$/i.test(pair.x.name)) {
      const message = `${names} have no units, and are taken for degrees of longitude and latitude by their names.`;
      warn({ code: "assumed-units", message });
    }
    return false;
  }
  const radians = ranges.every(([low, high], d) => high - low > GLOBAL_RADIANS[d]);
  const message = `${names} have no units, and are taken for ${radians ? "radians" : "degrees"} by their range. If that is wrong, give them a units attribute.`;
  warn({ code: "assumed-units", message });
  return radians;
}
