/** Chooses the part of the world that the map shows. */
import { least, most } from "../../../src/arrays.js";
import { ignoreWarning } from "../../../src/errors.js";
import { buildRectilinear } from "../../../src/grids/axes/rectilinear.js";
import type { PointGrid, RegionGrid } from "../../../src/grids/grid.js";
import { type DrawableGrid, type Size, viewOf } from "../../../src/plot/frame.js";
import { boxView, type View } from "../../../src/plot/view.js";

/** How far the visitor has zoomed in, and the middle of the map in shares of the whole view. */
export interface Zoom {
  readonly factor: number;
  readonly x: number;
  readonly y: number;
}

const GLOBE = { west: -180, south: -90, east: 180, north: 90 };

/** All of the regions, or all of the data if that is the smaller. */
export async function wholeView(
  room: Size,
  data?: DrawableGrid,
  regions?: RegionGrid | PointGrid,
): Promise<View> {
  const areas = regions?.kind === "points" ? boxRound(regions) : regions;
  const [ofData, ofRegions] = await Promise.all([data, areas].map((grid) => grid && viewOf(grid, room)));
  // A polar view has no period, and cannot draw regions of the other hemisphere.
  if (ofData && ofRegions) return ofData.period > ofRegions.period ? ofData : ofRegions;
  const width = Math.min(room.width, 2 * room.height);
  return ofData ?? ofRegions ?? boxView(GLOBE, true, width, Math.round(width / 2));
}

/** One cell that holds all the points, with a degree to spare. */
function boxRound({ centreX, centreY, spherical }: PointGrid): DrawableGrid | undefined {
  const [[west, east], [south, north]] = [centreX, centreY].map((all) => {
    const known = all.filter(Number.isFinite);
    return [least(known) - 1, most(known) + 1];
  });
  if (!spherical || !(east - west < 360 && south > -90 && north < 90 && south < north)) return undefined;
  return buildRectilinear({ xBounds: [west, east], yBounds: [south, north], spherical }, ignoreWarning);
}

/** The view fills its room as far as the world reaches. The zoom comes back as it could be met. */
export function zoomedView(whole: View, room: Size, { factor, x, y }: Zoom): { view: View; zoom: Zoom } {
  const rowOf = (latitude: number): number => {
    const pixel = new Float64Array(2);
    whole.toPixel(0, latitude, pixel);
    return factor * pixel[1];
  };
  const [wide, high] = [factor * whole.width, factor * whole.height];
  const isLonLat = whole.kind === "lonlat";
  const [north, south] = isLonLat ? [rowOf(90), rowOf(-90)] : [0, high];
  const period = factor * whole.period;
  const width = Math.round(Math.min(room.width, period || wide));
  const height = Math.round(Math.min(room.height, south - north));
  const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(high, value));
  const left = isLonLat ? x * wide - width / 2 : clamp(x * wide - width / 2, 0, wide - width);
  const top = clamp(y * high - height / 2, north, south - height);
  const view: View = {
    kind: whole.kind,
    width,
    height,
    period,
    toPixel(u, v, out) {
      whole.toPixel(u, v, out);
      out[0] = factor * out[0] - left;
      out[1] = factor * out[1] - top;
    },
    fromPixel: (column, row, out) => whole.fromPixel((column + left) / factor, (row + top) / factor, out),
  };
  return { view, zoom: { factor, x: (left + width / 2) / wide, y: (top + height / 2) / high } };
}
