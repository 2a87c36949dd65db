/** Finds a CF grid mapping, and reads the CRS in it. */
import type { Dataset, Variable } from "../formats/dataset.js";
import { containerVariable, numberAttribute, textAttribute } from "../formats/variables.js";
import { codeOfCrs } from "../crs/codes.js";
import { projStringOf } from "./cf-projections.js";
import { hasDimensions } from "./layouts/layout.js";
import type { Pair } from "./layouts/pairs.js";

export const WKT_ATTRIBUTES = ["crs_wkt", "spatial_ref", "esri_pe_string", "wkt"];
const PROJ_ATTRIBUTES = ["proj4", "proj4text", "proj4_params", "proj4string", "proj4_string", "proj_params"];
const CODE_ATTRIBUTES = ["epsg_code", "EPSG_code", "epsg", "EPSG"];
const MARKS = ["grid_mapping_name", ...WKT_ATTRIBUTES, ...PROJ_ATTRIBUTES, ...CODE_ATTRIBUTES];

/** Every variable that a `grid_mapping` attribute names, in its short form or as "crs: x y". */
export function mappingNames(variable: Variable): string[] {
  const words = textAttribute(variable, "grid_mapping")?.split(/\s+/) ?? [];
  return words.length === 1
    ? words
    : words.filter((word) => word.endsWith(":")).map((word) => word.slice(0, -1));
}

/** The grid mapping that fields on these coordinates name, or else the file's only one. */
export function mappingOf({ x, y, kind }: Pair, dataset: Dataset): Variable | undefined {
  const variables = [...dataset.variables.values()];
  const dimensions = [...x.dimensions, ...y.dimensions];
  for (const variable of [...variables.filter((one) => hasDimensions(one, dimensions)), x]) {
    const entries = textAttribute(variable, "grid_mapping")?.split(/\s+(?=\S+:)/) ?? [];
    const entry = entries.find((text) => !text.includes(":") || text.split(/[\s:]+/).includes(x.name));
    const mapping = entry && dataset.variables.get(entry.split(":")[0]);
    if (mapping) return mapping;
  }
  if (kind === "lonlat") return undefined;
  const isMapping = (one: Variable): boolean =>
    one.shape.every((size) => size === 1) && MARKS.some((name) => name in one.attributes);
  const mappings = variables.filter(isMapping);
  if (mappings.length > 0) return mappings.length === 1 ? mappings[0] : undefined;
  // Rasters that went through xarray keep their CRS as an attribute of each field.
  const text = [dataset, ...variables.filter((one) => hasDimensions(one, dimensions))]
    .flatMap((owner) =>
      [...WKT_ATTRIBUTES, ...PROJ_ATTRIBUTES, "crs"].map((name) => textAttribute(owner, name)),
    )
    .find(Boolean);
  return text ? containerVariable("crs", { [attributeFor(text)]: text }) : undefined;
}

/** The CRS of a grid mapping in each form that it has. WKT is first, as it alone is complete. */
export function crsCandidates(mapping: Variable, metresPerUnit: number): string[] {
  const texts = (names: readonly string[]): (string | undefined)[] =>
    names.map((name) => textAttribute(mapping, name) ?? numberAttribute(mapping, name)[0]?.toString());
  const fromAttributes = projStringOf(mapping, metresPerUnit);
  const others = [...texts(CODE_ATTRIBUTES), ...texts(PROJ_ATTRIBUTES)];
  const rest = hasFigure(mapping.attributes) ? [fromAttributes, ...others] : [...others, fromAttributes];
  // WKT 1 cannot name the axis that a satellite sweeps.
  const sweeps = ["sweep_angle_axis", "fixed_angle_axis"].some((name) => name in mapping.attributes);
  const first = sweeps && hasFigure(mapping.attributes) ? fromAttributes : undefined;
  return [first, ...texts(WKT_ATTRIBUTES), ...rest].filter(
    (text): text is string => !!text && !/^(EPSG:)?0$/.test(text),
  );
}

/** Whether a grid mapping gives the size and shape of the Earth in CF attributes. */
export const hasFigure = (attributes: object): boolean =>
  "earth_radius" in attributes || "semi_major_axis" in attributes;

function attributeFor(crs: string): string {
  return /^\w+\s*\[|^\{/.test(crs) ? "crs_wkt" : codeOfCrs(crs) ? "epsg_code" : "proj4";
}
