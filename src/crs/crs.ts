import type { Converter } from "proj4";
import { PolyregridError } from "../errors.js";
import { RADIANS } from "../geometry/angles.js";
import { definitionOf } from "./definition.js";
import { withinMap } from "./domain.js";
import { completeView } from "./geostationary.js";
import type { Definition } from "./proj-string.js";
import loadProj4 from "./proj4.lazy.js";
import type { Projection } from "./projection.js";
import { canProject, inNumbers, parseCrs } from "./repairs.js";
import { identity, simpleProjection } from "./without-proj4.js";

export type { Projection };

type Convert = Projection["toLonLat"];

/** Datums that differ from WGS 84 by less than this many metres, such as NAD83 and ETRS89, count as it. */
const SAME_DATUM = 3;

const WGS84_AXIS = 6378137;

/** Maps whose false easting and northing proj4 applies in only one direction, or wrongly. */
const LOSES_ORIGIN = /^(sinu|eck|robin)/i;

const REMEDY =
  "Give it in another form, or reproject the file first: gdalwarp -t_srs EPSG:4326 IN OUT.tif for a raster, " +
  "ogr2ogr -t_srs EPSG:4326 OUT.gpkg IN for regions";

/** The projection of an EPSG or ESRI code, a PROJ string, WKT or PROJJSON text. */
export function createProjection(crs: string): Projection {
  try {
    return simpleProjection(crs) ?? wrap(crs, definitionOf(crs.trim()));
  } catch (cause) {
    const shown = crs.length > 80 ? `${crs.slice(0, 77).replace(/\s+/g, " ")}...` : crs;
    const detail = cause instanceof Error && cause.name === "Error" ? ` (${cause.message})` : "";
    const message = `The CRS "${shown}" is not understood${detail}. ${REMEDY}.`;
    throw new PolyregridError("unsupported", message, { cause });
  }
}

function wrap(crs: string, given: Definition): Projection {
  const { proj, h } = given.parameters;
  if (!canProject(given.parameters)) throw new Error(`the projection ${proj} is not supported`);
  if (proj === "geos" && !Number(h)) throw new Error("it lacks the satellite's height");
  const definition = { ...given, parameters: inNumbers(given.parameters) };
  const parsed = parseCrs(definition.parameters);
  const angular = parsed.projName === "longlat";
  const shifted = parsed.datum_params?.slice(0, 3).some((shift) => Math.abs(Number(shift)) > SAME_DATUM);
  const lacksShift =
    !parsed.datum_params && parsed.a !== parsed.b && Math.abs(parsed.a - WGS84_AXIS) > SAME_DATUM;
  if (angular && !shifted && !parsed.from_greenwich) return { ...identity(crs, definition), lacksShift };
  const unit = parsed.to_meter ?? 1;
  const [x0, y0] = LOSES_ORIGIN.test(parsed.projName)
    ? [Number(parsed.x0 ?? 0), Number(parsed.y0 ?? 0)]
    : [0, 0];
  const proj4 = loadProj4();
  const centred = x0 || y0 ? new proj4.Proj({ ...parsed, x0: 0, y0: 0 } as never) : parsed;
  const converter = proj4(centred as never, "WGS84") as Converter;
  const westing = /^(ws|sw)/.test(parsed.axis);
  const toLonLat = guarded(([x, y]) => converter.forward([x - x0 / unit, y - y0 / unit], westing));
  const fromLonLat = guarded((point) => {
    const [x, y] = converter.inverse(point, westing);
    return [x + x0 / unit, y + y0 / unit];
  });
  const converters =
    parsed.projName === "geos" ? completeView({ toLonLat, fromLonLat }, parsed) : { toLonLat, fromLonLat };
  return {
    crs,
    definition,
    isGeographic: false,
    lacksShift,
    metresPerUnit: angular ? undefined : unit,
    fromOwnDatum: angular
      ? undefined
      : guarded(([lon, lat]) => {
          const { x, y } = centred.forward({
            x: lon * RADIANS - Number(parsed.from_greenwich ?? 0),
            y: lat * RADIANS,
          }) as { x: number; y: number };
          const [east, north] = [(x + x0) / unit, (y + y0) / unit];
          return !westing ? [east, north] : parsed.axis[0] === "w" ? [-east, -north] : [-north, -east];
        }),
    ...(angular ? { ...converters, period: 360 } : withinMap(converters, parsed)),
  };
}

/** proj4 answers a point outside its domain by throwing, or with null, NaN or infinity. */
function guarded(convert: (point: number[]) => number[]): Convert {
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
