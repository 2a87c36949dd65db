import proj4 from "proj4";
import { PolyregridError } from "../errors.js";
import { crsDefinitions } from "./crs-definitions.js";
import type { Projection } from "./projection.js";
import { rotatedProjection } from "./rotated-pole.js";

export type { Projection };

/** The members of proj4's projection object that it does not declare. */
interface Parsed {
  readonly projName: string;
  readonly to_meter?: number;
  readonly from_greenwich?: number;
  readonly datum_params?: readonly (number | string)[] | null;
  readonly a: number;
}

/** Datums that differ from WGS 84 by less than this many metres, such as NAD83 and ETRS89, count as it. */
const SAME_DATUM = 3;

/** The projection of an EPSG code, a PROJ string, WKT or PROJJSON text. */
export function createProjection(crs: string): Projection {
  const rotated = rotatedProjection(crs);
  if (rotated) return rotated;
  let failure: unknown;
  for (const definition of crsDefinitions(crs)) {
    try {
      return wrap(crs, new proj4.Proj(definition));
    } catch (error) {
      failure ??= error;
    }
  }
  const shown = crs.length > 80 ? `${crs.slice(0, 77).replace(/\s+/g, " ")}...` : crs;
  const remedy = "Give an EPSG code such as EPSG:3035, a PROJ string or WKT";
  throw new PolyregridError("unsupported", `The CRS "${shown}" is not understood. ${remedy}.`, {
    cause: failure,
  });
}

function wrap(crs: string, proj: InstanceType<typeof proj4.Proj>): Projection {
  const parsed = proj as unknown as Parsed;
  const angular = parsed.projName === "longlat";
  const shifted = parsed.datum_params?.slice(0, 3).some((shift) => Math.abs(Number(shift)) > SAME_DATUM);
  if (angular && !shifted && !parsed.from_greenwich) {
    return { crs, isGeographic: true, toLonLat: (x, y) => [x, y], fromLonLat: (x, y) => [x, y] };
  }
  const converter = proj4(proj, "WGS84");
  return {
    crs,
    isGeographic: false,
    metresPerUnit: angular ? undefined : (parsed.to_meter ?? 1),
    toLonLat: guarded(converter.forward),
    fromLonLat: guarded(converter.inverse),
  };
}

/** proj4 answers a point outside its domain by throwing, or with null, NaN or infinity. */
function guarded(convert: (point: number[]) => number[]): (x: number, y: number) => [number, number] {
  return (x, y) => {
    if (!Number.isFinite(x + y)) return [NaN, NaN];
    try {
      const point = convert([x, y]);
      return Number.isFinite(point[0]) && Number.isFinite(point[1]) ? [point[0], point[1]] : [NaN, NaN];
    } catch {
      return [NaN, NaN];
    }
  };
}
