/** Translates between the grid mappings of CF's Appendix F and PROJ strings. */
import { type ProjParameters, spellProjString } from "../crs/proj-string.js";
import type { Variable } from "../formats/dataset.js";
import { numberAttribute, textAttribute } from "../formats/variables.js";
import { parseRotatedPole, rotatedPoleString } from "../crs/rotated-pole.js";
import type { SavedVariable } from "./named-grid.js";

/** PROJ's name for the method, and the CF attribute of each of its parameters. */
type Method = readonly [string, Readonly<Record<string, string>>];

const LAT_0 = "latitude_of_projection_origin";
const LON_0 = "longitude_of_projection_origin";
const MERIDIAN = "longitude_of_central_meridian";
const SCALE = "scale_factor_at_projection_origin";
const PARALLEL = "standard_parallel";
const CENTRED = { lat_0: LAT_0, lon_0: LON_0 };
const CONIC = { lat_0: LAT_0, lon_0: MERIDIAN, lat_1: PARALLEL };

const METHODS: Readonly<Record<string, Method>> = {
  albers_conical_equal_area: ["aea", CONIC],
  azimuthal_equidistant: ["aeqd", CENTRED],
  geostationary: ["geos", { lon_0: LON_0, h: "perspective_point_height" }],
  lambert_azimuthal_equal_area: ["laea", CENTRED],
  lambert_conformal_conic: ["lcc", CONIC],
  lambert_cylindrical_equal_area: ["cea", { lon_0: MERIDIAN, lat_ts: PARALLEL, k: SCALE }],
  mercator: ["merc", { lon_0: LON_0, lat_ts: PARALLEL, k: SCALE }],
  orthographic: ["ortho", CENTRED],
  polar_stereographic: [
    "stere",
    { lat_0: LAT_0, lon_0: "straight_vertical_longitude_from_pole", lat_ts: PARALLEL, k: SCALE },
  ],
  sinusoidal: ["sinu", { lon_0: LON_0 }],
  stereographic: ["stere", { ...CENTRED, k: SCALE }],
  transverse_mercator: ["tmerc", { lat_0: LAT_0, lon_0: MERIDIAN, k: "scale_factor_at_central_meridian" }],
};

/** Files mix up the names of the origin's longitude, and of the scale there. Older ones number their parallels. */
const SYNONYMS: Readonly<Record<string, readonly string[]>> = {
  lon_0: [LON_0, MERIDIAN],
  lat_1: [`${PARALLEL}_1`],
  lat_ts: [`${PARALLEL}_1`],
  k: [SCALE, "scale_factor_at_central_meridian"],
};

/** A radius below this is in kilometres. */
const SMALLEST_EARTH = 1e4;

type Parameters = Record<string, number | string | undefined>;

/** Undefined if the method is unknown, or a parameter that it cannot do without is absent. */
export function projStringOf(mapping: Variable, metresPerUnit: number): string | undefined {
  const first = (...names: string[]): number | undefined =>
    names.flatMap((name) => numberAttribute(mapping, name))[0];
  const name = textAttribute(mapping, "grid_mapping_name")?.toLowerCase() ?? "";
  if (name === "rotated_latitude_longitude") {
    const [lon, lat] = [first("grid_north_pole_longitude"), first("grid_north_pole_latitude")];
    if (lon === undefined || lat === undefined) return undefined;
    return rotatedPoleString({ lon, lat, gridLon: first("north_pole_grid_longitude") ?? 0 });
  }
  if (name === "latitude_longitude") return spellProjString({ proj: "longlat", ...figureOf(mapping) });
  if (!Object.hasOwn(METHODS, name)) return undefined;
  const [proj, attributes] = METHODS[name];
  const parameters: Parameters = { proj };
  for (const [key, attribute] of Object.entries(attributes)) {
    parameters[key] = first(attribute, ...(SYNONYMS[key] ?? []));
  }
  if (!fillImplied(parameters, mapping)) return undefined;
  // CF gives the false origin in the units of the coordinates.
  parameters.x_0 = (first("false_easting") ?? 0) * metresPerUnit;
  parameters.y_0 = (first("false_northing") ?? 0) * metresPerUnit;
  return spellProjString({ ...parameters, ...figureOf(mapping) });
}

/** Fills in what CF leaves implied, and tells whether that is enough. */
function fillImplied(parameters: Parameters, mapping: Variable): boolean {
  const { proj, lat_1, lat_ts, k } = parameters;
  if ("lat_1" in parameters) {
    parameters.lat_2 =
      numberAttribute(mapping, PARALLEL)[1] ?? numberAttribute(mapping, `${PARALLEL}_2`)[0] ?? lat_1;
    if (lat_1 === undefined) return false;
  }
  if (lat_ts !== undefined) parameters.k = undefined;
  if (proj === "cea" && lat_ts === undefined) parameters.lat_ts = (Math.acos(Number(k ?? 1)) * 180) / Math.PI;
  if (proj === "stere" && lat_ts !== undefined) {
    // The origin tells the hemisphere. Some files give the parallel without its sign, or repeat it as the origin.
    const sign = Math.sign(Number(parameters.lat_0 || lat_ts)) || 1;
    Object.assign(parameters, { lat_0: sign * 90, lat_ts: sign * Math.abs(Number(lat_ts)) });
  }
  if (proj === "geos") {
    const fixed = textAttribute(mapping, "fixed_angle_axis");
    parameters.sweep = textAttribute(mapping, "sweep_angle_axis") ?? (fixed === "y" ? "x" : "y");
  }
  if (["sinu", "merc", "cea"].includes(proj as string)) parameters.lon_0 ??= 0;
  return ["lon_0", "lat_0", "h"].every((key) => !(key in parameters) || parameters[key] !== undefined);
}

function figureOf(mapping: Variable): Parameters {
  const first = (name: string): number | undefined => numberAttribute(mapping, name)[0];
  const metres = (value?: number): number | undefined =>
    value && (value < SMALLEST_EARTH ? 1000 * value : value);
  const a = metres(first("semi_major_axis") ?? first("earth_radius"));
  const rf = first("inverse_flattening");
  const shape = rf ? { rf } : { b: metres(first("semi_minor_axis")) ?? a };
  return {
    ...(a ? { a, ...shape } : { ellps: "WGS84" }),
    pm: first("longitude_of_prime_meridian") || undefined,
    towgs84: numberAttribute(mapping, "towgs84").join() || undefined,
  };
}

/**
 * The CF attributes of a CRS whose ellipsoid and meridian are numbers, for coordinates whose unit is `metres`
 * long. They name no method if CF cannot say the same.
 */
export function cfAttributesOf(parameters: ProjParameters, metres: number): SavedVariable["attributes"] {
  const pole = parseRotatedPole(spellProjString(parameters));
  if (pole) {
    return {
      grid_mapping_name: "rotated_latitude_longitude",
      grid_north_pole_longitude: [pole.lon],
      grid_north_pole_latitude: [pole.lat],
      north_pole_grid_longitude: [pole.gridLon],
    };
  }
  const sphere = parameters.proj === "webmerc" && { proj: "merc", b: parameters.a, rf: undefined };
  const { a, b, rf, pm, towgs84, x_0 = 0, y_0 = 0, ...own } = { ...parameters, ...sphere } as ProjParameters;
  const method = own.proj === "longlat" ? { grid_mapping_name: "latitude_longitude" } : methodAttributes(own);
  if (!method) return {};
  return {
    ...method,
    ...(own.proj !== "longlat" && {
      false_easting: [Number(x_0) / metres],
      false_northing: [Number(y_0) / metres],
    }),
    semi_major_axis: [Number(a)],
    semi_minor_axis: [rf ? Number(a) * (1 - 1 / Number(rf)) : Number(b)],
    ...(rf && { inverse_flattening: [Number(rf)] }),
    ...(pm && { longitude_of_prime_meridian: [Number(pm)] }),
    ...(towgs84 && { towgs84: towgs84.split(",").map(Number) }),
  };
}

function methodAttributes({
  proj,
  sweep = "y",
  ...given
}: ProjParameters): SavedVariable["attributes"] | undefined {
  const polar = Math.abs(Number(given.lat_0)) === 90;
  const name = Object.keys(METHODS).find(
    (key) => METHODS[key][0] === proj && (key !== "polar_stereographic" || polar),
  );
  if (!name) return undefined;
  const attributes = METHODS[name][1];
  const fits = ([key, value]: [string, string | undefined]): boolean =>
    key in attributes ||
    /^(lat_2|to_meter)$/.test(key) ||
    value === undefined ||
    value === (key === "k" ? "1" : "0");
  if (!Object.entries(given).every(fits)) return undefined;
  // A cone with one parallel has its origin there.
  if (proj === "lcc" && given.lat_2 === undefined) given.lat_0 ??= given.lat_1;
  if (proj === "aea") given.lat_2 ??= "0";
  const numbers = (...keys: string[]): number[] =>
    keys.flatMap((key) => (given[key] ? Number(given[key]) : []));
  const entries = Object.entries(attributes).map(([key, attribute]): [string, number[]] => {
    if (key === "lat_1") return [attribute, numbers("lat_1", "lat_2")];
    if (key === "k") return [attribute, given.lat_ts ? [] : [numbers("k")[0] ?? 1]];
    return [attribute, key === "lat_ts" ? numbers(key) : [numbers(key)[0] ?? 0]];
  });
  return {
    grid_mapping_name: name,
    ...Object.fromEntries(entries.filter(([, values]) => values.length > 0)),
    ...(proj === "geos" && { [LAT_0]: [0], sweep_angle_axis: sweep }),
  };
}
