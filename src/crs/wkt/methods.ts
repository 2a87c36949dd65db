/** The map projections that can be placed, by what EPSG, GDAL and ESRI call them and their parameters. */
import type { ProjParameters } from "../proj-string.js";

/** The letters and digits of a name, in which the dialects mostly agree. */
export const lettersOf = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, "");

/** PROJ's name, the names in WKT, and the parameters that those imply. */
const METHODS: readonly (readonly [string, string, ProjParameters?])[] = [
  ["aea", "albers(conicequalarea|equalarea)?"],
  ["aeqd", "(modified)?azimuthalequidistant|guamprojection"],
  ["bonne", "bonne"],
  ["cass", "cassini(soldner)?"],
  ["cass", "hyperboliccassinisoldner", { hyperbolic: "" }],
  ["cea", "(lambert)?cylindricalequalarea"],
  ["cea", "(lambert)?cylindricalequalareaspherical", { R_A: "" }],
  ["cea", "behrmann", { lat_1: "30" }],
  ["col_urban", "colombiaurban|igacplanocartesiano"],
  ["eck6", "eckertvi"],
  ["eqc", "equirectangular|equidistantcylindrical(spherical|ellipsoidal)?|platecarree"],
  ["eqdc", "equidistantconic"],
  ["eqearth", "equalearth"],
  ["geos", "geostationarysatellite(view|sweepy)?"],
  ["geos", "geostationarysatellitesweepx", { sweep: "x" }],
  ["gnom", "gnomonic"],
  ["igh", "(interrupted)?goodehomolosineland|interruptedgoodehomolosine"],
  ["krovak", "krovak(northorientated)?"],
  ["labrd", "labordeobliquemercator"],
  ["laea", "lambertazimuthalequalarea"],
  ["laea", "lambertazimuthalequalareaspherical", { R_A: "" }],
  ["lcc", "lambert(conformalconic|conicconformal)(1sp|2sp|2spbelgium|2spmichigan)?"],
  ["merc", "mercator([12]sp|variant[ab])?"],
  ["mill", "millercylindrical"],
  ["moll", "mollweide"],
  ["nzmg", "newzealandmapgrid"],
  ["omerc", "obliquemercator|(hotineobliquemercator(azimuth)?|rectifiedskeworthomorphic)(center|variantb)"],
  [
    "omerc",
    "hotineobliquemercator(varianta|azimuthnaturalorigin)?|rectifiedskeworthomorphicnaturalorigin",
    { no_uoff: "" },
  ],
  ["ortho", "orthographic|local"],
  ["ortho", "orthographicspherical", { f: "0" }],
  ["poly", "(american)?polyconic"],
  ["qsc", "quadrilateralizedsphericalcube"],
  ["robin", "robinson"],
  ["sinu", "sinusoidal"],
  ["somerc", "swissobliquecylindrical"],
  ["stere", "stereographic"],
  ["stere", "polarstereographic(variant[ab])?|stereographic(north|south)pole"],
  ["sterea", "(oblique|double)stereographic"],
  ["tmerc", "transversemercator(complex)?|gausskruger"],
  ["tmerc", "transversemercatorsouthorientated", { axis: "wsu" }],
  ["vandg", "vandergrinteni?"],
  ["webmerc", "popularvisualisationpseudomercator|mercatorauxiliarysphere"],
];

export type Quantity = "angle" | "length" | "number";

const PARAMETERS: readonly (readonly [RegExp, string, Quantity])[] = [
  [/^latitudeof((natural|false)?origin|(projection)?cent(er|re))$/, "lat_0", "angle"],
  [/^(centralmeridian|longitudeof((natural|false)?origin|(projection)?cent(er|re)))$/, "lon_0", "angle"],
  [/^(standardparallel1|latitudeof(1st)?standardparallel)$/, "lat_1", "angle"],
  [/^(standardparallel2|latitudeof2ndstandardparallel)$/, "lat_2", "angle"],
  [/^(azimuth|colatitudeofconeaxis)/, "alpha", "angle"],
  [/^(rectifiedgridangle|anglefromrectified|xyplanerotation)/, "gamma", "angle"],
  [/^(scalefactor|ellipsoidscalingfactor)/, "k", "number"],
  [/^(falseeasting|eastingat)/, "x_0", "length"],
  [/^(falsenorthing|northingat)/, "y_0", "length"],
  [/height$/, "h", "length"],
  // Krovak's own, which have one value in use, or follow from the turn of its axes.
  [/pseudostandardparallel|^[xy]scale$/, "", "number"],
];

/** PROJ's name for a parameter, which is empty if it changes nothing. */
export function parameterNamed(name: string): readonly [string, Quantity] | undefined {
  const found = PARAMETERS.find(([pattern]) => pattern.test(lettersOf(name)));
  return found && [found[1], found[2]];
}

/** PROJ's parameters from a method's name and the values given with it. An unknown method keeps its name. */
export function methodNamed(name: string, given: ProjParameters): ProjParameters {
  const letters = lettersOf(name);
  const method = METHODS.find(([, names]) => new RegExp(`^(${names})$`).test(letters));
  if (!method) return { proj: name.replace(/\W+/g, "_") };
  const all: ProjParameters = { proj: method[0], ...given, ...method[2] };
  const { proj, lat_0 = "0", lat_1, lon_0 = "0", k = "1", alpha, gamma = alpha } = all;
  if (proj === "lcc") return { ...all, lat_1: lat_1 ?? lat_0, lat_2: all.lat_2 ?? lat_1 ?? lat_0 };
  if (proj === "col_urban") return { ...all, h: undefined, h_0: all.h };
  if (proj === "labrd") return { ...all, alpha: undefined, azi: alpha };
  if (proj === "omerc" || proj === "somerc") {
    const isSwiss = proj === "somerc" || (alpha === "90" && gamma === "90" && !("no_uoff" in all));
    if (isSwiss) return { ...all, proj: "somerc", alpha: undefined, gamma: undefined };
    return { ...all, lon_0: undefined, lonc: lon_0, gamma };
  }
  if (proj === "stere" && letters !== "stereographic") {
    // The latitude of a polar map is its pole, or else the parallel of true scale.
    const latitude = Number(lat_1 ?? lat_0);
    const scale = Math.abs(latitude) === 90 ? {} : { lat_ts: `${latitude}`, k: undefined };
    return { ...all, lat_0: latitude < 0 ? "-90" : "90", lat_1: undefined, ...scale };
  }
  if (proj === "merc" || proj === "cea") {
    const lat_ts = Number(k) !== 1 ? undefined : (lat_1 ?? lat_0);
    return { ...all, lat_0: undefined, lat_1: undefined, lat_ts, k: lat_ts ? undefined : k };
  }
  if (proj === "webmerc") return { proj, lon_0, x_0: all.x_0, y_0: all.y_0 };
  return proj === "eqc" ? { ...all, lat_1: undefined, lat_ts: lat_1 ?? "0" } : all;
}
