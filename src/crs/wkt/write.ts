/** Writes a CRS as WKT 1 in GDAL's dialect, which the most programs read. */
import { RADIANS } from "../../geometry/angles.js";
import { type Definition, type ProjParameters, spellProjString } from "../proj-string.js";
import { parseRotatedPole, type RotatedPole } from "../rotated-pole.js";

/** WKT's name for each of PROJ's parameters. */
type Names = Readonly<Record<string, string>>;

const MERIDIAN = { lon_0: "central_meridian" };
const ORIGIN = { lat_0: "latitude_of_origin", ...MERIDIAN };
const SCALED = { ...ORIGIN, k: "scale_factor" };
const CENTRE = { lat_0: "latitude_of_center", lon_0: "longitude_of_center" };
const PARALLELS = { lat_1: "standard_parallel_1", lat_2: "standard_parallel_2" };
const CYLINDER = { lat_ts: PARALLELS.lat_1, ...MERIDIAN };
const SKEW = { alpha: "azimuth", gamma: "rectified_grid_angle", k: SCALED.k };
const OBLIQUE = { lat_0: CENTRE.lat_0, lonc: CENTRE.lon_0, ...SKEW };

const METHODS: Readonly<Record<string, readonly [string, Names]>> = {
  aea: ["Albers_Conic_Equal_Area", { ...CENTRE, ...PARALLELS }],
  aeqd: ["Azimuthal_Equidistant", CENTRE],
  cass: ["Cassini_Soldner", ORIGIN],
  cea: ["Cylindrical_Equal_Area", CYLINDER],
  eqc: ["Equirectangular", CYLINDER],
  eqdc: ["Equidistant_Conic", { ...CENTRE, ...PARALLELS }],
  gnom: ["Gnomonic", ORIGIN],
  igh: ["Interrupted_Goode_Homolosine", MERIDIAN],
  krovak: ["Krovak", { ...CENTRE, alpha: SKEW.alpha, lat_ts: "pseudo_standard_parallel_1", k: SKEW.k }],
  labrd: ["Laborde_Oblique_Mercator", { ...CENTRE, azi: "azimuth", k: SCALED.k }],
  laea: ["Lambert_Azimuthal_Equal_Area", CENTRE],
  lcc: ["Lambert_Conformal_Conic_2SP", { ...ORIGIN, ...PARALLELS }],
  merc: ["Mercator_1SP", { ...MERIDIAN, k: SCALED.k }],
  moll: ["Mollweide", MERIDIAN],
  nzmg: ["New_Zealand_Map_Grid", ORIGIN],
  omerc: ["Hotine_Oblique_Mercator_Azimuth_Center", OBLIQUE],
  ortho: ["Orthographic", ORIGIN],
  poly: ["Polyconic", ORIGIN],
  robin: ["Robinson", { lon_0: CENTRE.lon_0 }],
  sinu: ["Sinusoidal", { lon_0: CENTRE.lon_0 }],
  stere: ["Stereographic", SCALED],
  sterea: ["Oblique_Stereographic", SCALED],
  tmerc: ["Transverse_Mercator", SCALED],
};

const DEGREE = `UNIT["degree",${RADIANS}]`;
const UNITS: Names = { 1: "metre", 1000: "kilometre", 0.3048: "foot", 0.304800609601219: "US survey foot" };
const DIRECTIONS: Names = { e: "East", n: "North", w: "West", s: "South" };

const authority = (code?: string): string => (code ? `,AUTHORITY["${code.replace(":", '","')}"]` : "");

/** The definition must give its ellipsoid, meridian and unit in numbers. */
export function writeWkt({ parameters, code, datum, northFirst }: Definition): string {
  const pole = parseRotatedPole(spellProjString(parameters));
  if (pole) return rotatedWkt(pole);
  const {
    a,
    b,
    rf,
    pm = "0",
    towgs84,
    to_meter = "1",
    x_0 = "0",
    y_0 = "0",
    axis = "enu",
    ...own
  } = parameters;
  const flattening = rf ?? (a === b ? 0 : Number(a) / (Number(a) - Number(b)));
  // A datum with a code has its shifts on record, among which a reader can choose. That of Paris is in grads.
  const baseCode = Number(pm) ? undefined : datum?.code;
  const shift = towgs84 && !baseCode ? `,TOWGS84[${[...towgs84.split(","), 0, 0, 0, 0].slice(0, 7)}]` : "";
  const isWgs84 = datum?.code === "EPSG:4326";
  const name = ((baseCode && datum?.name) ?? "unknown").replaceAll('"', "");
  const base =
    `GEOGCS["${isWgs84 ? "WGS 84" : name}",DATUM["${name}",SPHEROID["${isWgs84 ? "WGS 84" : "unknown"}",${a},${flattening}]${shift}],` +
    `PRIMEM["${Number(pm) ? "unknown" : "Greenwich"}",${pm}],${DEGREE}`;
  const lonLatAxes = baseCode ? ',AXIS["Latitude",NORTH],AXIS["Longitude",EAST]' : "";
  const geographic = `${base}${lonLatAxes}${authority(baseCode ?? (own.proj === "longlat" ? code : undefined))}]`;
  if (own.proj === "longlat") return geographic;

  const metres = Number(Number(to_meter).toPrecision(15));
  const [method, values, isWhole] = methodOf(own, axis);
  const origin = { false_easting: Number(x_0) / metres, false_northing: Number(y_0) / metres };
  const list = Object.entries({ ...values, ...origin }).map(
    ([key, value]) => `PARAMETER["${key}",${Number(Number(value).toPrecision(15))}]`,
  );
  // EPSG has both axes of a polar map point along meridians.
  const polar = code && Math.abs(Number(own.lat_0)) === 90 && /^(stere|laea)$/.test(`${own.proj}`);
  const axes = [...(northFirst && isWhole && axis === "enu" ? "ne" : axis.slice(0, 2))].map((letter) => {
    const direction = polar ? (Number(own.lat_0) > 0 ? "South" : "North") : DIRECTIONS[letter];
    return `AXIS["${DIRECTIONS[letter]}ing",${direction.toUpperCase()}]`;
  });
  // What WKT 1 has no words for goes in a PROJ string, which overrides the rest.
  const sphere = own.proj === "webmerc" && { proj: "merc", b: a, rf: undefined, nadgrids: "@null" };
  const extension = isWhole
    ? []
    : [`EXTENSION["PROJ4","${spellProjString({ ...parameters, ...sphere, wktext: "" })}"]`];
  const unit = `UNIT["${UNITS[metres] ?? "unknown"}",${metres}]`;
  const parts = [geographic, `PROJECTION["${method}"]`, ...list, unit, ...axes, ...extension];
  return `PROJCS["${code ?? "unknown"}",${parts}${authority(code)}]`;
}

/** WKT's name for a method, the values of its parameters, and whether those say all. */
function methodOf(given: ProjParameters, axis: string): [string, Names, boolean] {
  const own: ProjParameters = { ...given };
  const { proj = "", lat_0 = "0", lat_1, lat_2, lat_ts } = own;
  let [name, names] = Object.hasOwn(METHODS, proj) ? METHODS[proj] : ["custom_proj4", {}];
  const drop = (...keys: string[]): void => keys.forEach((key) => delete own[key]);
  if (proj === "webmerc") [name, names] = METHODS.merc;
  if (proj === "merc" && Number(lat_ts)) [name, names] = ["Mercator_2SP", CYLINDER];
  if (proj === "lcc" && lat_2 === undefined) Object.assign(own, { lat_2: lat_1, lat_0: own.lat_0 ?? lat_1 });
  if (proj === "lcc" && lat_1 === own.lat_2 && lat_1 === own.lat_0) {
    [name, names] = ["Lambert_Conformal_Conic_1SP", SCALED];
    drop("lat_1", "lat_2");
  }
  if (proj === "stere" && Math.abs(Number(lat_0)) === 90) {
    const isSecant = lat_ts && Math.abs(Number(lat_ts)) !== 90;
    [name, names] = ["Polar_Stereographic", isSecant ? ORIGIN : SCALED];
    if (isSecant) own.lat_0 = `${Math.sign(Number(lat_0)) * Math.abs(Number(lat_ts))}`;
    drop("lat_ts");
  }
  if (proj === "omerc") own.gamma ??= own.alpha;
  if (proj === "omerc" && own.no_uoff !== undefined) name = "Hotine_Oblique_Mercator";
  if (proj === "somerc")
    [name, names, own.alpha, own.gamma] = [METHODS.omerc[0], { ...CENTRE, ...SKEW }, "90", "90"];
  if (proj === "krovak")
    Object.assign(own, { alpha: "30.2881397527778", lat_ts: "78.5", k: own.k ?? "0.9999" });
  const isSouthward = proj === "tmerc" && axis === "wsu";
  if (isSouthward) name = "Transverse_Mercator_South_Orientated";
  drop("proj", "no_uoff");
  const usual = (key: string): string => (key === "k" ? "1" : "0");
  const isSaid = ([key, value]: [string, string | undefined]): boolean =>
    key in names || value === undefined || value === usual(key);
  const values = Object.fromEntries(
    Object.entries(names).map(([key, label]) => [label, own[key] ?? usual(key)]),
  );
  const hasAxes = axis === "enu" || isSouthward || proj === "krovak";
  return [
    name,
    values,
    name !== "custom_proj4" && proj !== "webmerc" && hasAxes && Object.entries(own).every(isSaid),
  ];
}

/** Only WKT 2 can say this. */
function rotatedWkt({ lon, lat, gridLon }: RotatedPole): string {
  const angles = {
    "Grid north pole latitude": lat,
    "Grid north pole longitude": lon,
    "North pole grid longitude": gridLon,
  };
  const [cf, unit] = ["(netCDF CF convention)", `ANGLE${DEGREE}`];
  const list = Object.entries(angles).map(([name, value]) => `PARAMETER["${name} ${cf}",${value},${unit}]`);
  return (
    `GEOGCRS["Rotated pole",BASEGEOGCRS["WGS 84",DATUM["World Geodetic System 1984",ELLIPSOID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0,${unit}]],` +
    `DERIVINGCONVERSION["Pole rotation ${cf}",METHOD["Pole rotation ${cf}"],${list}],` +
    `CS[ellipsoidal,2],AXIS["longitude",east,ORDER[1]],AXIS["latitude",north,ORDER[2]],${unit}]`
  );
}
