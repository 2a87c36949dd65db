/** Which way the axes of a file's grid point. */
import { crsCandidates, mappingNames } from "../../../conventions/grid-mapping.js";
import { readCoordinate } from "../../../conventions/layouts/read.js";
import type { FoundGrid } from "../../../conventions/named-grid.js";
import { ignoreWarning, type Warn } from "../../../errors.js";
import type { Dataset, Variable } from "../../../formats/dataset.js";
import { cellCentres } from "../../../grids/cells.js";
import { type AnyGrid, isSpherical } from "../../../grids/grid.js";
import { LatticeLines, mapBearings } from "../../../grids/vectors/bearings.js";
import type { Placer } from "../../../grids/vectors/compass.js";

/** Only a large projected raster needs proj4 to place its cells. */
export const placerFor = async (grid: AnyGrid): Promise<Placer> =>
  grid.kind === "projected" ? (await import("../../../grids/public/cells.js")).centresOf : cellCentres;

/** Axes within this angle of east and north, in radians, are no more off than rounded coordinates make them. */
const ALIGNED = 1e-3;

/** The bearings of the axes that a component may follow, or undefined if those are east and north. */
export async function findBearings(
  dataset: Dataset,
  found: FoundGrid,
  component: Variable,
  crs?: string,
  warn: Warn = ignoreWarning,
): Promise<Float64Array | undefined> {
  const { grid } = found;
  if (grid.kind === "rectilinear" || grid.kind === "regions") return undefined;
  const bearings =
    grid.shape.length > 1
      ? await alongLattice(dataset, found, warn)
      : await alongMap(dataset, grid, component, crs);
  const isTurned = (part: number, k: number): boolean => (k % 2 === 0 ? part < 0 : Math.abs(part) > ALIGNED);
  return bearings?.some(isTurned) ? bearings : undefined;
}

async function alongMap(
  dataset: Dataset,
  grid: AnyGrid,
  component: Variable,
  given: string | undefined,
): Promise<Float64Array | undefined> {
  const mapping = dataset.variables.get(mappingNames(component)[0]);
  const crs = given ?? (mapping && crsCandidates(mapping, 1)[0]);
  if (!crs || !isSpherical(grid)) return undefined;
  const projection = (await import("../../../crs/crs.js")).createProjection(crs);
  return projection.isGeographic ? undefined : mapBearings(cellCentres(grid), projection);
}

const X_NAME = /^(n?x|n?i|r?lon|nlon|west_east|xi)(?![a-z]{2})|^longitude/i;

async function alongLattice(dataset: Dataset, { grid, names }: FoundGrid, warn: Warn): Promise<Float64Array> {
  const centres = (await placerFor(grid))(grid);
  const lines = new LatticeLines({ ...centres, shape: grid.shape, spherical: isSpherical(grid) });
  if (names.projected) return lines.bearings(false, signOf(names.projected.x.centres) || 1);

  const [rows, columns] = names.dimensions.slice(-2);
  const transposed = X_NAME.test(rows) && !X_NAME.test(columns);
  const [x, y] = transposed ? [rows, columns] : [columns, rows];
  const [alongX, alongY] = [await signAlong(dataset, x), await signAlong(dataset, y)];
  if ((lines.isRightHanded() === transposed ? -1 : 1) !== alongX * alongY) {
    const problem = `${dataset.path}: the grid is stored as a mirror image, and nothing says which of ${x} and ${y} runs backwards`;
    const remedy = `${y} is taken to, as when rows go from north to south. A falling coordinate for either would settle it`;
    warn({ code: "vector-axes", message: `${problem}. ${remedy}.` });
  }
  return lines.bearings(transposed, alongX);
}

const signOf = (values: ArrayLike<number>): number => Math.sign(values[values.length - 1] - values[0]);

/** -1 if a dimension's coordinate falls. */
async function signAlong(dataset: Dataset, dimension: string): Promise<number> {
  return signOf((await readCoordinate(dataset, dimension)) ?? []) || 1;
}
