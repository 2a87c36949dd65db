/** Axes in a file that also gives each cell's longitude and latitude: each checks the other. */
import { ignoreWarning, unless } from "../../errors.js";
import { EARTH_RADIUS } from "../../geometry/angles.js";
import { findMisfit } from "../../grids/mend/corner-fit.js";
import { chordBetween, isPlace } from "../../grids/corners.js";
import { buildCurvilinear } from "../../grids/curvilinear.js";
import { cellsAstray } from "../../grids/mend/stray-bounds.js";
import { type Axes, axesLayout, buildAxes, readAxes } from "./axes.js";
import type { CornerVariables } from "./bounds.js";
import { cellNames, cellsLayout, readCells } from "./cells.js";
import { findFrame, scaleBy } from "./frame.js";
import type { BuiltGrid, Context, Layout } from "./layout.js";
import type { Pair } from "./pairs.js";
import { readNumbers } from "./read.js";

/** Centres agree if they are closer than this share of a cell, which allows for another datum. */
const SHARE_OF_CELL = 0.1;
/** The rounding of a float32 longitude, in radians. */
const FLOAT32_NOISE = 1e-6;
/** How many rows are searched for places, where land or sea has none. */
const MORE_ROWS = 32;

export function mappedLayout(
  axes: Pair,
  places: Pair,
  corners: CornerVariables | undefined,
  context: Context,
): Layout {
  const plain = { ...context, crs: undefined };
  const [byAxes, byPlaces] = [axesLayout(axes, context), cellsLayout(places, corners, plain)];
  return {
    ...byAxes,
    keys: [...byAxes.keys, ...byPlaces.keys],
    describedBy: [...byAxes.describedBy, ...byPlaces.describedBy],
    async build() {
      const fallBack = async (): Promise<BuiltGrid> => ({ ...byPlaces, ...(await byPlaces.build()) });
      const centres = await readAxes(axes, { ...context, warn: ignoreWarning }).catch(unless("no-grid"));
      if (!centres?.frame.spherical) return fallBack();
      const measured = await worstMiss(centres, places, byAxes.dimensions, plain);
      const miss = measured ?? 0;
      // Axes in degrees are either the grid itself, spelt out for each cell, or only nominal.
      if (!centres.frame.projection) return miss > 0 ? fallBack() : buildAxes(axes, centres, context);
      if (miss > 0) {
        const winner = context.crs ? "the CRS is" : "they are";
        const problem = `The CRS puts cells up to ${((miss * EARTH_RADIUS) / 1000).toPrecision(3)} km from ${places.x.name} and ${places.y.name}`;
        context.warn({ code: "coordinates-disagree", message: `${problem}; ${winner} used.` });
        if (!context.crs) return fallBack();
      }
      const built = await buildAxes(axes, centres, corners ? { ...context, meetsRegions: false } : context);
      const verdict = measured === undefined ? "hold no places" : miss > 0 ? "differ" : "agree";
      const reason = `${built.reason} ${places.x.name} and ${places.y.name} ${verdict}.`;
      const names = { ...built.names, ...cellNames(places, corners, { spherical: true }) };
      const inOrder = byPlaces.dimensions.join() === byAxes.dimensions.join();
      const grid =
        corners && measured === 0 && inOrder
          ? await withOwnCorners(built, places, corners, plain)
          : built.grid;
      return { ...built, grid, names, reason };
    },
  };
}

/**
 * The largest distance in radians between the two kinds of centre in three rows, or in the first other row
 * that has places. It is 0 if they agree, and undefined if the longitudes or latitudes were never filled in.
 */
async function worstMiss(
  { x, y, frame: { projection } }: Axes,
  places: Pair,
  [rowDimension, columnDimension]: readonly string[],
  context: Context,
): Promise<number | undefined> {
  const place = projection?.toLonLat ?? ((lon: number, lat: number): [number, number] => [lon, lat]);
  const share = projection ? SHARE_OF_CELL : 0;
  const rows = new Set([0, y.length >> 1, y.length - 1]);
  const firstRows = rows.size;
  for (let k = 1; k < MORE_ROWS; k++) rows.add(Math.floor((k * y.length) / MORE_ROWS));
  const [lons, lats] = [new Set<number>(), new Set<number>()];
  // One value throughout is a fill value that was not declared.
  const filled = (): boolean => Math.min(lons.size, lats.size) >= Math.min(2, x.length, y.length);
  let worst = 0;
  for (const [k, row] of [...rows].entries()) {
    if (k >= firstRows && filled()) break;
    const lon = await readNumbers(places.x, [columnDimension], { [rowDimension]: row });
    const lat = await readNumbers(places.y, [columnDimension], { [rowDimension]: row });
    const { scale } = await findFrame(places, lon, lat, { ...context, warn: ignoreWarning });
    for (const values of [lon, lat]) scaleBy(scale, values);
    x.forEach((value, i) => {
      if (!isPlace(lon[i], lat[i], true) || (lon[i] === 0 && lat[i] === 0)) return;
      lons.add(lon[i]);
      lats.add(lat[i]);
      const centre = place(value, y[row]);
      const diagonal = place(x[i - 1] ?? x[1] ?? value, y[row - 1] ?? y[1] ?? y[row]);
      const miss = chordBetween(...centre, lon[i], lat[i]);
      const allowed = (share * chordBetween(...centre, ...diagonal)) / Math.SQRT2;
      if (miss > allowed + FLOAT32_NOISE) worst = Math.max(worst, miss);
    });
  }
  return filled() ? worst : undefined;
}

/** The file's own corners win, unless some of them are not where the mapping has the cells. */
async function withOwnCorners(
  { grid }: BuiltGrid,
  places: Pair,
  corners: CornerVariables,
  context: Context,
): Promise<BuiltGrid["grid"]> {
  // Beyond the rim of a map, a cell's remaining corners would pass for a smaller cell.
  if (grid.kind !== "curvilinear" || grid.signedAreas.includes(0)) return grid;
  const { cells } = await readCells(places, corners, context);
  if (!cells.xBounds) return grid;
  const astray = cellsAstray(cells, grid);
  const misfit = astray.length === 0 ? findMisfit(cells) : undefined;
  // Corners that are near the mapping's but leave gaps have nothing to add to them.
  if (misfit) return grid;
  if (astray.length === 0)
    return Object.freeze({
      ...buildCurvilinear(cells, ignoreWarning),
      raster: grid.raster,
      hasOwnCorners: true,
    });
  const problem = `The corners of ${astray.length} of the cells, first cell ${astray[0]}, contradict the grid mapping`;
  const message = `${problem}, so ${corners.x.name} and ${corners.y.name} are not used.`;
  context.warn({ code: "broken-bounds", message, count: astray.length, firstIndex: astray[0] });
  return grid;
}
