/** HEALPix cells that only a grid mapping describes, in CF's attributes or in the older ones of CDO. */
import { PolyregridError } from "../../../errors.js";
import type { Variable } from "../../../formats/dataset.js";
import { numberAttribute, textAttribute } from "../../../formats/variables.js";
import type { Healpix } from "../../../grids/generate/healpix.js";
import { mappingNames } from "../../grid-mapping.js";
import type { SavedVariable } from "../../named-grid.js";
import { cornersOf } from "../bounds.js";
import { type BuiltGrid, type Context, isTimeDimension, type Layout, namesOf } from "../layout.js";
import { isAxes, type Pair } from "../pairs.js";
import { readNumbers } from "../read.js";

const INDEX_NAMES = /^(cells?|cell_ids?|cell_index|healpix(_index)?|i?pix(el)?)$/i;

export const healpixMapping = ({ nside, nested }: Healpix): SavedVariable => ({
  name: "crs",
  attributes: {
    grid_mapping_name: "healpix",
    healpix_nside: [nside],
    healpix_order: nested ? "nested" : "ring",
    ...(Number.isInteger(Math.log2(nside)) && { refinement_level: [Math.log2(nside)] }),
    indexing_scheme: nested ? "nested" : "ring",
  },
});

export function findHealpix(pairs: readonly Pair[], context: Context): Layout[] {
  const { dataset } = context;
  const variables = [...dataset.variables.values()];
  const mappings = variables.filter((one) => textAttribute(one, "grid_mapping_name")?.toLowerCase() === "healpix");
  return mappings.flatMap((mapping) => {
    const named = variables.filter((one) => mappingNames(one).includes(mapping.name));
    const fields = named.length > 0 ? named : variables.filter((one) => one !== mapping);
    const nside = numberAttribute(mapping, "healpix_nside")[0] ?? 2 ** numberAttribute(mapping, "refinement_level")[0];
    const count = 12 * nside * nside;
    const spatial = fields.flatMap(({ dimensions }) => dimensions).filter((name) => !isTimeDimension(dataset, name));
    const lists = variables.filter(({ dimensions }) => dimensions.length === 1 && spatial.includes(dimensions[0]));
    const index =
      lists.find((one) => textAttribute(one, "standard_name") === "healpix_index") ??
      lists.find(({ name }) => INDEX_NAMES.test(name));
    const dimension = index?.dimensions[0] ?? spatial.find((name) => dataset.dimensions.get(name)?.size === count);
    const own = pairs.filter(({ x }) => (dimension ? `${x.dimensions}` === dimension : spatial.includes(x.dimensions[0])));
    // A file's own corners go first, and other coordinates where the mapping is left over from an earlier grid.
    if (own.some((pair) => !dimension || (!isAxes(pair) && cornersOf(pair, pairs, dataset)))) return [];
    if (!dimension && spatial.length > 0 && count) {
      const remedy = "For a part of the sphere, give the cells' numbers in a coordinate with the standard name healpix_index";
      throw new PolyregridError("no-grid", `HEALPix of nside ${nside} has ${count} cells, but no dimension is that long. ${remedy}.`);
    }
    const healpix = { nside, nested: isNested(mapping, nside) };
    const dimensions = [dimension ?? "cell"];
    return {
      layout: "HEALPix",
      reason: `The grid mapping ${mapping.name} gives nside ${nside}, in ${healpix.nested ? "nested" : "ring"} order.`,
      dimensions,
      shape: [index?.shape[0] ?? count],
      keys: namesOf([index]),
      describedBy: namesOf([mapping, index]),
      build: () => buildHealpix(healpix, index, dimensions, context),
    };
  });
}

/** Nothing but the mapping tells the order, and the wrong one scrambles the map. */
function isNested(mapping: Variable, nside: number): boolean {
  const order = textAttribute(mapping, "indexing_scheme") ?? textAttribute(mapping, "healpix_order") ?? "";
  if (nside && /^(nest(ed)?|ring)$/i.test(order)) return /^n/i.test(order);
  const needs = "refinement_level (or healpix_nside), and indexing_scheme (or healpix_order) as nested or ring";
  throw new PolyregridError("no-grid", `The HEALPix grid mapping ${mapping.name} needs ${needs}.`);
}

async function buildHealpix(
  healpix: Healpix,
  index: Variable | undefined,
  dimensions: readonly string[],
  { warn }: Context,
): Promise<BuiltGrid> {
  const { countHealpix, healpixGrid, requireHealpix } = await import("../../../grids/generate/healpix.js");
  requireHealpix(healpix);
  const count = countHealpix(healpix);
  const numbers = index && (await readNumbers(index));
  // A whole sphere may be labelled from 1, or in float32, which rounds large numbers.
  const labels = (cell: number, k: number): boolean => Math.fround(cell) === Math.fround(k + numbers![0]);
  const cells = numbers?.length === count && numbers[0] <= 1 && numbers.every(labels) ? undefined : numbers;
  const stray = cells?.find((cell) => !(Number.isInteger(cell) && cell >= 0 && cell < count));
  if (stray !== undefined) {
    const message = `${index?.name} holds ${stray}, but HEALPix of nside ${healpix.nside} numbers its cells from 0 to ${count - 1}.`;
    throw new PolyregridError("bad-coordinates", message);
  }
  const mapping = cells ? undefined : healpixMapping(healpix);
  return { grid: healpixGrid(healpix, cells, warn), names: { dimensions, mapping } };
}
