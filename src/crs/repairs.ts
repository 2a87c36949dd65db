/** Hands PROJ's parameters to proj4, in such a way that it gets them right. */
import { DEGREES } from "../geometry/angles.js";
import { type ProjParameters, spellProjString } from "./proj-string.js";
import loadProj4 from "./proj4.lazy.js";

/** The members of proj4's parsed CRS that are used here. Angles are in radians. */
export interface ParsedCrs {
  readonly projName: string;
  readonly axis: string;
  readonly a: number;
  readonly b: number;
  readonly rf?: number;
  readonly to_meter?: number;
  readonly from_greenwich?: number;
  readonly datum_params?: readonly (number | string)[] | null;
  forward(point: { x: number; y: number }): { x: number; y: number };
  readonly [parameter: string]: unknown;
}

const construct = (parameters: Record<string, string | number | undefined>): ParsedCrs =>
  new (loadProj4().Proj)(spellProjString(parameters).replaceAll("e+", "e")) as unknown as ParsedCrs;

export const canProject = ({ proj = "" }: ProjParameters): boolean =>
  proj === "webmerc" ||
  (proj !== "geocent" && /^[a-z\d_]+$/.test(proj) && !!loadProj4().Proj.projections.get(proj));

const WGS84_FLATTENING = 298.257223563;
const PARIS = 2.337229;
/** In a CRS, PROJ puts these maps on the sphere of the ellipsoid's area, with +R_A or without. */
const AUTHALIC = /^(mill|vandg)$/;

/** The same CRS with numbers for the names of its ellipsoid, datum, meridian and unit. It throws at an unknown one. */
export function inNumbers(given: ProjParameters): ProjParameters {
  const { ellps, datum, R, f, units, nadgrids, ...rest } = given;
  const word = Object.keys(given).find(
    (name) =>
      /^(lat_\w+|lon_\d|lonc|[xy]_0|k|a|b|R|r?f|to_meter)$/.test(name) &&
      !Number.isFinite(Number(given[name] ?? 0)),
  );
  if (word) throw new Error(`+${word}=${given[word]} is not a decimal number`);
  if (nadgrids && !nadgrids.startsWith("@") && !given.towgs84) throw new Error("shift grids are not read");
  const rf = given.rf ?? (Number(f) ? `${1 / Number(f)}` : undefined);
  const radius = R ?? (f && !Number(f) ? `${construct({ ...given, proj: "longlat" }).a}` : undefined);
  const size = radius
    ? { a: radius, b: radius, rf: undefined }
    : { rf, b: given.b ?? (rf ? undefined : given.a) };
  const named = construct({ ...given, ...size, proj: "longlat", nadgrids: undefined });
  const figure = datum ?? ellps;
  if (figure && !/^(wgs84|none)$/i.test(figure) && named.rf === WGS84_FLATTENING && !rf) {
    throw new Error(`unknown datum or ellipsoid ${figure}`);
  }
  const pm =
    given.pm &&
    (Number.isFinite(Number(given.pm)) ? Number(given.pm) : (named.from_greenwich ?? 0) * DEGREES);
  if (given.proj === "longlat" && (units === "grad" || Math.abs(Number(pm) - PARIS) < 1e-3)) {
    throw new Error("its angles may be grads");
  }
  if (units && !/^(m|degrees?)$/.test(units) && !named.to_meter) throw new Error(`unknown units ${units}`);
  // A sphere with no shift is how the web's Mercator has long been spelt.
  const isWeb = given.proj === "merc" && nadgrids === "@null" && named.a === 6378137 && named.b === named.a;
  const inverse = isWeb ? WGS84_FLATTENING : named.a !== named.b && !given.b && named.rf;
  return {
    ...rest,
    ...(isWeb && { proj: "webmerc", lat_ts: undefined, k: undefined }),
    ...(AUTHALIC.test(given.proj ?? "") && { R_A: "" }),
    a: `${named.a}`,
    ...(inverse ? { b: undefined, rf: `${inverse}` } : { b: `${named.b}`, rf: undefined }),
    towgs84: nadgrids === "@null" ? undefined : named.datum_params?.join(),
    pm: pm ? `${pm}` : undefined,
    to_meter: (named.to_meter ?? 1) === 1 || given.proj === "longlat" ? undefined : `${named.to_meter}`,
    ...{ no_defs: undefined, type: undefined, wktext: undefined },
  };
}

/** Maps that are made with the formulas for a sphere, whatever ellipsoid they name. */
const ON_SPHERE = /^(webmerc|eqc|eck6|gnom|moll|robin|igh)$/;

/** proj4's reading of parameters that are all numbers. */
export function parseCrs(parameters: ProjParameters): ParsedCrs {
  const { proj = "", lat_1, lat_ts, k, a, R_A } = parameters;
  const { datum, b } = construct({ ...parameters, proj: "longlat", R_A: undefined });
  const radius = R_A !== undefined ? authalicRadius(Number(a), b) : ON_SPHERE.test(proj) ? a : undefined;
  const parsed = construct({
    ...parameters,
    proj: proj === "webmerc" ? "merc" : proj,
    // proj4 takes a first parallel of 0 for none, and this map's scale only from its parallel.
    lat_1: Number(lat_1) === 0 ? 1e-12 : lat_1,
    lat_ts: proj === "cea" ? (lat_ts ?? parallelOfScale(Number(k ?? 1), b / Number(a))) : lat_ts,
    ...(proj === "labrd" && { alpha: parameters.azi }),
    ...(radius && { a: radius, b: radius, rf: undefined, R_A: undefined }),
  });
  return Object.assign(parsed, { datum });
}

/** Of the sphere with an ellipsoid's area (Snyder 1987, equation 3-13). */
function authalicRadius(a: number, b: number): number {
  const e = Math.sqrt(1 - (b / a) ** 2);
  return e ? Math.sqrt((a * a + (b * b * Math.atanh(e)) / e) / 2) : a;
}

/** The latitude at which a cylinder with this scale on the equator is true, for a ratio of the two axes. */
const parallelOfScale = (k: number, ratio: number): number =>
  Math.atan(Math.sqrt(1 - k * k) / (k * ratio)) * DEGREES;
