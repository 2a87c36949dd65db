import { CLASS_ATTRIBUTES } from "../../conventions/meanings.js";
import { unpackVariable, withoutAttributes } from "../../conventions/unpack.js";
import { PolyregridError } from "../../errors.js";
import type { Attribute, Attributes, Variable } from "../../formats/dataset.js";
import { numberAttribute, textAttribute } from "../../formats/variables.js";
import { CELL_METHODS, cellMethods, type Domain } from "./cell-methods.js";

/** What a field says about its old values or how they were stored. */
const STALE_VALUES = [
  "actual_(range|min|max)|unpacked_valid_range|data_(min|max)|vmin|vmax|fmissing_value|STATISTICS_\\w+",
  "_Chunk[Ss]izes|_Quantize\\w+|least_significant_digit",
];

/** That, and what it says about its old steps. */
const STALE_ALONG_AXIS = new RegExp(`^(${["GRIB_stepType|time_op", ...STALE_VALUES].join("|")})$`);

/** That, and what it says about its old grid. */
export const STALE_OVER_AREA = new RegExp(
  `^(${[
    "coordinates|grid_mapping|mesh|location|location_index_set|geometry|cell_measures|associated_files",
    "esri_pe_string|spatial_ref|crs_wkt|crs|GeoTransform|transform|res|AREA_OR_POINT",
    "CDI_grid_\\w+|number_of_grid_in_reference|grid_type|_CoordinateAxes|_CoordinateSystems|stagger",
    "GRIB_(N|N[xy]|gridType|gridDefinition\\w*|numberOf(Points|GridUsed)|uuidOfHGrid|\\w+InDegrees|\\w+InMetres|[ij]Scans\\w+|jPoints\\w+|pl|missingValue)",
    ...STALE_VALUES,
  ].join("|")})$`,
);

/** What a file says about its old grid, or about being that very file. */
const STALE_IN_FILE = new RegExp(
  `^(${[
    "geospatial_(lat|lon|bounds)\\w*|(north|south)ernmost_latitude|(east|west)ernmost_longitude",
    "(North|South)ernmost_Northing|(East|West)ernmost_Easting|spatial_resolution",
    "grid|grid_label|nominal_resolution|external_variables|tracking_id|featureType",
    "number_of_grid_used|uuidOfHGrid|grid_file_uri|on_a_sphere|sphere_radius|mesh_id|mesh_spec",
    "MAP_PROJ\\w*|TRUELAT[12]|STAND_LON|(MOAD_)?CEN_L(AT|ON)|D[XY]|(WEST-EAST|SOUTH-NORTH)_\\w+",
    "GDTYP|GDNAM|P_(ALP|BET|GAM)|[XY](CENT|ORIG|CELL)|NCOLS|NROWS|NTHIK",
  ].join("|")})$`,
);

/** The attributes of a file that stay true on another grid, given those that tie its fields to that grid. */
export function regriddedFileAttributes(attributes: Attributes, ofFields: Attributes): Attributes {
  const said = textAttribute({ attributes }, "Conventions")?.split(/[\s,]+/) ?? [];
  // Outlines of regions came with CF 1.8, and GDAL looks for them in no earlier file.
  const isTooOld = (word: string): boolean => "geometry" in ofFields && /^CF-1\.[0-7]$/.test(word);
  const kept = said.filter((word) => word !== "" && !/^(UGRID|SGRID|MPAS)/i.test(word) && !isTooOld(word));
  if (!kept.some((word) => word.startsWith("CF"))) kept.unshift("CF-1.8");
  if ("mesh" in ofFields) kept.push("UGRID-1.0");
  return { ...withoutAttributes(attributes, STALE_IN_FILE), Conventions: kept.join(" ") };
}

/** The attributes of a variable that are true of one statistic of its unpacked values. */
export function statisticAttributes(stored: Variable, stat: string, over: Domain): Attributes {
  const variable = unpackVariable(stored);
  const isArea = over.kind === "area";
  const text = (name: string): string | undefined => textAttribute(variable, name) || undefined;
  if (stat === "circular-mean" && /^rad/i.test(text("units") ?? "")) {
    const problem = `${variable.name} is in ${text("units")}, but circular-mean takes directions in degrees`;
    throw new PolyregridError("unsupported", `${problem}. Convert it first.`);
  }
  const result: Record<string, Attribute | undefined> = {
    ...withoutAttributes(variable.attributes, isArea ? STALE_OVER_AREA : STALE_ALONG_AXIS),
  };

  if (stat !== "majority" && stat !== "minority") for (const name of CLASS_ATTRIBUTES) delete result[name];
  // CF wants the classes in the variable's own type.
  const classes = result.flag_values ? numberAttribute(variable, "flag_values") : [];
  if (classes.length > 0)
    result.flag_values = (variable.type === "float32" ? Float32Array : Float64Array).from(classes);

  const quantity = newQuantity(stat, over);
  if (quantity) {
    result.long_name = `${quantity} ${text("long_name") ?? text("standard_name") ?? variable.name}`;
    delete result.standard_name;
  }
  if (["coverage", "count", "variety", "fractions"].includes(stat)) {
    if (isArea) return { long_name: result.long_name!, units: "1" };
    result.units = "1";
    delete result.cell_methods;
  } else if (isArea || stat in CELL_METHODS)
    result.cell_methods = cellMethods(text("cell_methods"), stat, over);
  if (stat === "variance" || stat === "integral")
    result.units = derivedUnits(text("units"), stat, over) ?? (isArea ? undefined : result.units);
  return Object.fromEntries(Object.entries(result).filter(([, value]) => value !== undefined)) as Attributes;
}

/** The attributes of a variable whose stored values are copied to other cells. */
export const storedAttributes = ({ attributes }: Variable): Attributes =>
  withoutAttributes(attributes, STALE_OVER_AREA);

/** A value at a target's centre is no statistic over its area, and so adds nothing to `cell_methods`. */
export function interpolatedAttributes(stored: Variable, stat: string, over: Domain): Attributes {
  const { cell_methods } = stored.attributes;
  const attributes = withoutAttributes(statisticAttributes(stored, stat, over), ["cell_methods"]);
  return { ...attributes, ...(cell_methods && { cell_methods }) };
}

/** How the long name begins, for a statistic that is another quantity than its variable. */
function newQuantity(stat: string, over: Domain): string | undefined {
  const axis = over.kind === "axis" && over.dimension;
  if (stat === "fractions") return "share of the area in each class of";
  if (stat === "coverage") return `share of ${axis ? `each ${axis} interval` : "the area"} with valid`;
  if (stat === "count") return `number of ${axis ? `${axis} steps` : "source cells"} with valid`;
  if (stat === "variety") return "number of distinct values of";
  if (stat === "minority") return "least common value of";
  if (stat === "integral") return axis ? `integral along ${axis} of` : "area integral of";
  if (stat in CELL_METHODS) return undefined;
  return `percentile ${stat.slice(1)} ${axis ? `along ${axis}` : "by area"} of`;
}

function derivedUnits(units: string | undefined, stat: string, over: Domain): string | undefined {
  if (units === undefined) return undefined;
  if (stat === "variance")
    return units === "1" ? units : /^[a-z_]+$/i.test(units) ? `${units}2` : `(${units})^2`;
  if (over.units === undefined) return undefined;
  // A bare product would put the area under the line in "mm/day".
  return units === "1" ? over.units : `${units.includes("/") ? `(${units})` : units} ${over.units}`;
}
