/** Fits a grid from one file to the dimensions of data in another. */
import { ignoreWarning, PolyregridError } from "../errors.js";
import type { Dataset } from "../formats/dataset.js";
import { textAttribute } from "../formats/variables.js";
import { chordBetween, isPlace } from "../grids/corners.js";
import { cellCentres, cornerArrays } from "../grids/cells.js";
import { type AnyGrid, isPolygons, isSpherical } from "../grids/grid.js";
import { reshape } from "./layouts/cells.js";
import { applyFrame, findFrame } from "./layouts/frame.js";
import { whyNominal } from "./layouts/nominal.js";
import { cellsKey, findPairs, isAxes, type Pair } from "./layouts/pairs.js";
import { readNumbers } from "./layouts/read.js";
import { withoutOutranked } from "./layouts/rivals.js";
import type { Match } from "./match-fields.js";
import type { GridHints, NamedGrid } from "./named-grid.js";

const SAMPLE_SIZE = 256;

export async function adoptGrid(
  named: NamedGrid,
  match: Match,
  dataset: Dataset,
  hints: GridHints,
): Promise<NamedGrid> {
  const { dimensions, layout } = match;
  let { grid, names } = named;
  if (dimensions !== layout.dimensions) {
    if (dimensions.length !== grid.shape.length) {
      const shape = dimensions.map((name) => dataset.dimensions.get(name)?.size ?? 0);
      if (!isPolygons(grid)) {
        const problem = `the data have shape [${shape}], but the grid has axes of [${grid.shape}]`;
        throw new PolyregridError("grid-mismatch", `${problem}. Give the data a dimension for each axis.`);
      }
      [grid, names] = [reshape(grid, shape), { dimensions, units: names.units }];
    }
    names = { ...names, dimensions };
  }
  if (hints.gridDataset) compareIdentifiers(dataset, hints.gridDataset, hints);
  if (hints.gridDataset) await compareOwnCoordinates(grid, names.dimensions, dataset, hints);
  return { grid, names, mask: named.mask };
}

/** ICON's meshes of one size differ in their cells, and each has a UUID, which GRIB repeats. */
function compareIdentifiers(dataset: Dataset, holder: Dataset, { warn }: GridHints): void {
  const digitsOf = (text = ""): string => text.toLowerCase().replaceAll("-", "").replace(/^0*$/, "");
  const wanted = [...dataset.variables.values()].flatMap(
    (one) => textAttribute(one, "GRIB_uuidOfHGrid") ?? [],
  );
  const given = textAttribute(holder, "uuidOfHGrid");
  const known = wanted.map(digitsOf).filter(Boolean);
  if (known.length === 0 || digitsOf(given).length !== 32 || known.includes(digitsOf(given))) return;
  const problem = `${dataset.path} was made on the mesh ${wanted[0]}, but --grid gives ${given}`;
  warn({
    code: "coordinates-disagree",
    message: `${problem}. The cells are used; check that they are the data's own.`,
  });
}

/** Data that have longitudes of their own can show that the mesh is another one, or in another order. */
async function compareOwnCoordinates(
  grid: AnyGrid,
  dimensions: readonly string[],
  dataset: Dataset,
  { warn, gridDataset }: GridHints,
): Promise<void> {
  const key = dimensions.toSorted().join();
  const own = findPairs(dataset).filter((one) => one.kind === "lonlat" && cellsKey(one, dataset) === key);
  const rivals = await withoutOutranked(own, dataset);
  const pair = rivals.find((one) => !isAxes(one)) ?? rivals[0];
  if (!pair || grid.kind === "projected" || !isSpherical(grid)) return;
  const axes = isAxes(pair);
  const order = axes ? undefined : dimensions;
  const [x, y] = [await readNumbers(pair.x, order), await readNumbers(pair.y, order)];
  // Labels say nothing of where the cells are, which is why the grid was given.
  if (axes && (whyNominal(pair, x, y, dataset, 1) || (await labelsGrid(pair, x, y, gridDataset)))) return;
  const frame = await findFrame(pair, x, y, { dataset, warn: ignoreWarning });
  if (frame.projection) return;
  applyFrame(frame, x, y);
  const indexAlong = (name: string, cell: number): number =>
    !axes ? cell : name === dimensions[0] ? Math.floor(cell / grid.shape[1]) : cell % grid.shape[1];

  const astray: number[] = [];
  let sampled = 0;
  for (let cell = 0; cell < grid.size; cell += Math.ceil(grid.size / SAMPLE_SIZE), sampled++) {
    const centre = cellCentres(grid, cell, cell + 1);
    const corners = cornerArrays(grid, cell, cell + 1);
    const distance = (lon: number, lat: number): number => chordBetween(centre.x[0], centre.y[0], lon, lat);
    const reach = Math.max(...corners.x.map((lon, k) => distance(lon, corners.y[k])));
    const [lon, lat] = [x[indexAlong(pair.x.dimensions[0], cell)], y[indexAlong(pair.y.dimensions[0], cell)]];
    if (isPlace(lon, lat, true) && distance(lon, lat) > reach) astray.push(cell);
  }
  if (astray.length < sampled / 4) return;
  const problem = `${dataset.path}: ${pair.x.name} and ${pair.y.name} lie outside the cells that --grid gives, first at cell ${astray[0]}`;
  warn({
    code: "coordinates-disagree",
    message: `${problem}. The cells are used; check that they are the data's own.`,
    firstIndex: astray[0],
  });
}

/** Whether the grid's file has the same axes beside its true places. */
async function labelsGrid(pair: Pair, x: Float64Array, y: Float64Array, holder?: Dataset): Promise<boolean> {
  for (const [{ name }, values] of [
    [pair.x, x],
    [pair.y, y],
  ] as const) {
    const twin = holder?.variables.get(name);
    if (`${twin?.shape}` !== `${values.length}`) return false;
    if (!(await readNumbers(twin!)).every((value, i) => Math.fround(value) === Math.fround(values[i])))
      return false;
  }
  return true;
}
