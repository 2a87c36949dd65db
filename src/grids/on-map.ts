/** Which pixels of a raster are on its map: those whose four corners are places. */
import { type Axis, boundsOfAxis } from "./grid.js";
import type { Converters, Projection } from "../crs/projection.js";

type Axes = { readonly x: Axis; readonly y: Axis };

/** Rising columns, at each of which a run begins or ends: [from, to, from, to, ...]. */
export type Runs = readonly number[];

const BORDER_PROBES = 512;
const ROW_PROBES = 16;

/** A map has no holes that do not reach its rim, so the border of a box tells whether it is wholly on it. */
export function liesOnMap(
  [left, right]: readonly number[],
  [bottom, top]: readonly number[],
  { toLonLat }: Converters,
): boolean {
  for (let k = 0; k <= BORDER_PROBES; k++) {
    const [east, north] = [
      left + ((right - left) * k) / BORDER_PROBES,
      bottom + ((top - bottom) * k) / BORDER_PROBES,
    ];
    const border = [
      toLonLat(east, bottom),
      toLonLat(east, top),
      toLonLat(left, north),
      toLonLat(right, north),
    ];
    if (border.some(([lon]) => Number.isNaN(lon))) return false;
  }
  return true;
}

/** The inverse for many points, which need no check one by one if the box round them is on the map. */
export function inverseFor(x: Float64Array, y: Float64Array, projection: Projection): Converters["toLonLat"] {
  const { unchecked, toLonLat } = projection;
  if (!unchecked || x.length < 8 * BORDER_PROBES) return toLonLat;
  return liesOnMap(rangeOf(x), rangeOf(y), projection) ? unchecked.toLonLat : toLonLat;
}

export function rangeOf(values: Float64Array): number[] {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}

/** Both the warning and the weights need a raster's runs. */
const known = new WeakMap<Axes, readonly Runs[] | undefined>();

/** The runs of pixels that are on the map in each row, or undefined if all pixels are. */
export function runsOnMap(raster: Axes, projection: Projection): readonly Runs[] | undefined {
  if (!known.has(raster))
    known.set(
      raster,
      liesOnMap(boundsOfAxis(raster.x), boundsOfAxis(raster.y), projection)
        ? undefined
        : findRuns(raster, projection),
    );
  return known.get(raster);
}

function findRuns({ x, y }: Axes, { toLonLat }: Converters): Runs[] {
  const isPlace = (east: number, north: number): boolean => !Number.isNaN(toLonLat(east, north)[0]);
  const search = (row: number, hints: Runs = []): Runs =>
    runsWhere(
      (i) =>
        isPlace(x.lower[i], y.lower[row]) &&
        isPlace(x.upper[i], y.upper[row]) &&
        isPlace(x.upper[i], y.lower[row]) &&
        isPlace(x.lower[i], y.upper[row]),
      probesFor(hints, row, x.size),
    );
  const rows: Runs[] = [];
  for (let row = 0; row < y.size; row++) rows.push(search(row, rows[row - 1]));
  // The tip of a run or of a gap is too narrow to be met by chance, and is traced back from where it was.
  for (let row = y.size - 2; row >= 0; row--) {
    if (rows[row + 1].length > rows[row].length) rows[row] = search(row, [...rows[row], ...rows[row + 1]]);
  }
  return rows;
}

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The row's ends, columns spread anew for each row, and those beside and between a neighbour's changes. */
function probesFor(hints: Runs, row: number, size: number): number[] {
  const spread = Array.from(
    { length: ROW_PROBES },
    (_, k) => ((k + ((row * GOLDEN) % 1)) * size) / ROW_PROBES,
  );
  const near = hints.flatMap((column, k) => [column - 2, column + 1, (column + (hints[k + 1] ?? size)) / 2]);
  const columns = [0, size - 1, ...spread, ...near].map(Math.floor).filter((i) => i >= 0 && i < size);
  return [...new Set(columns)].sort((a, b) => a - b);
}

function runsWhere(holds: (column: number) => boolean, probes: readonly number[]): Runs {
  const runs: number[] = [];
  probes.forEach((probe, k) => {
    const now = holds(probe);
    if (now === (runs.length % 2 === 1)) return;
    let [before, after] = [probes[k - 1] ?? -1, probe];
    while (after - before > 1) {
      const middle = (before + after) >> 1;
      if (holds(middle) === now) after = middle;
      else before = middle;
    }
    runs.push(after);
  });
  return runs.length % 2 === 1 ? [...runs, probes[probes.length - 1] + 1] : runs;
}
