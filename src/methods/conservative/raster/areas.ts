import { copyToFloat64 } from "../../../arrays.js";
import { putUnitVector } from "../../../geometry/points.js";
import { sphericalArea } from "../../../geometry/ring-area.js";
import type { ProjectedRaster } from "../../../grids/grid.js";
import type { Runs } from "../../../grids/on-map.js";
import type { Converters } from "../../../crs/projection.js";
import { type FactoredAreas, SAMPLED, samplingOf } from "../../../grids/areas.js";
import { sizesOf } from "../cell-areas.js";
import { length } from "../intervals.js";
import type { SparseMatrix } from "../../../sparse/matrix.js";
import { RowBuilder } from "../../../sparse/row-builder.js";

/** A sample this far from the line between its neighbours, as a share, leaves errors of 1e-4 beside it. */
const ROUGH_SAMPLE = 3e-3;
/** The same for a knot. Keeping it leaves a quarter of this. */
const ROUGH_KNOT = 4e-4;

/** Of so many samples in a smooth row, one is measured. */
const STRIDE = 8;
/** A fourth difference under this share leaves a cubic within a fortieth of it, which is the noise of a measure. */
const SMOOTH = 1e-7;

type Measure = (row: number, column: number) => number;

/**
 * The true areas of a projected raster's pixels, in steradians. Those outside the runs have none. `excess` tells
 * by what factor a pixel is larger than the great circles between its corners make it.
 */
export function rasterAreas(
  raster: ProjectedRaster,
  projection: Converters,
  runs: readonly Runs[] | undefined,
  excess: Measure = () => 1,
): FactoredAreas {
  const { x, y } = raster;
  const ring = new Float64Array(12);
  const measure: Measure = (j, i) => {
    putUnitVector(...projection.toLonLat(x.lower[i], y.lower[j]), ring, 0);
    putUnitVector(...projection.toLonLat(x.upper[i], y.lower[j]), ring, 3);
    putUnitVector(...projection.toLonLat(x.upper[i], y.upper[j]), ring, 6);
    putUnitVector(...projection.toLonLat(x.lower[i], y.upper[j]), ring, 9);
    const area = Math.abs(sphericalArea(ring, 4)) * excess(j, i);
    return area / ((x.upper[i] - x.lower[i]) * (y.upper[j] - y.lower[j]));
  };
  const isOnMap = (j: number, i: number): boolean =>
    !runs || runs[j].findLastIndex((end) => end <= i) % 2 === 0;
  const [rows, columns] = samplingOf(y.size, x.size);
  const width = x.upper[0] - x.lower[0];
  const isEven = x.lower.every((lower, i) => Math.abs((x.upper[i] - lower) / width - 1) < SMOOTH);
  const scales = copyToFloat64(
    rows.flatMap((j) =>
      sampleRow(
        columns.length,
        (k) => (isOnMap(j, columns[k]) ? measure(j, columns[k]) : NaN),
        !runs && isEven,
      ),
    ),
  );
  const heights = sizesOf(y, length);
  if (!runs && isSameAlongRows(scales, columns.length)) {
    // Each row's own scale goes into its height, which leaves next to nothing to be interpolated.
    const ofRows = heights.map((_, j) => measure(j, 0));
    scales.forEach((scale, at) => (scales[at] = scale / ofRows[rows[Math.floor(at / columns.length)]]));
    ofRows.forEach((scale, j) => (heights[j] *= scale));
    return { y: heights, x: sizesOf(x, length), scales };
  }
  const rough = roughRuns(scales, rows, columns);
  const needsKnots = runs !== undefined || rough.some((row) => row.length > 0);
  const knots = needsKnots ? knotsOf(raster, rough, runs, measure) : undefined;
  return { y: heights, x: sizesOf(x, length), scales, knots };
}

/** As on a cylindrical map. */
const isSameAlongRows = (scales: Float64Array, width: number): boolean =>
  scales.every((scale, at) => Math.abs(scale / scales[at - (at % width)] - 1) < SMOOTH);

/** Where a row is smooth, only some of its evenly spaced samples are measured, and cubics give the others. */
function sampleRow(count: number, measure: (sample: number) => number, mayBeSmooth: boolean): number[] {
  // The last sample is nearer than the others.
  const known = Array.from({ length: mayBeSmooth ? Math.ceil((count - 1) / STRIDE) : 0 }, (_, k) =>
    measure(k * STRIDE),
  );
  return Array.from({ length: count }, (_, sample) => {
    const k = Math.floor(sample / STRIDE);
    if (sample === k * STRIDE && k < known.length) return known[k];
    const [a, b, c, d, e] = [known[k - 1], known[k], known[k + 1], known[k + 2], known[k + 3]];
    if (!(Math.abs(a - 4 * b + 6 * c - 4 * d + e) < SMOOTH * b)) return measure(sample);
    const t = sample / STRIDE - k;
    return b + t * (c - b) - (t * (1 - t) * ((2 - t) * (a - 2 * b + c) + (1 + t) * (b - 2 * c + d))) / 6;
  });
}

/** For each row of pixels, the runs beside a sample that is off the map or on a sharp bend, as at a limb. */
function roughRuns(scales: Float64Array, rows: readonly number[], columns: readonly number[]): Runs[] {
  const width = columns.length;
  const bends = (at: number, stride: number, picks: readonly number[], k: number): boolean => {
    if (k === 0 || k === picks.length - 1) return false;
    const share = (picks[k] - picks[k - 1]) / (picks[k + 1] - picks[k - 1]);
    const straight = scales[at - stride] + share * (scales[at + stride] - scales[at - stride]);
    return Math.abs(straight - scales[at]) > ROUGH_SAMPLE * scales[at];
  };
  const isRough = (j: number, i: number): boolean => {
    const at = j * width + i;
    return Number.isNaN(scales[at]) || bends(at, 1, columns, i) || bends(at, width, rows, j);
  };
  return rows.slice(1).flatMap((end, j) => {
    const runs: number[] = [];
    for (let i = 0; i < width - 1; i++) {
      const now = isRough(j, i) || isRough(j, i + 1) || isRough(j + 1, i) || isRough(j + 1, i + 1);
      if (now !== (runs.length % 2 === 1)) runs.push(columns[i]);
    }
    if (runs.length % 2 === 1) runs.push(columns[width - 1] + 1);
    return Array<Runs>(end - rows[j] + (j === rows.length - 2 ? 1 : 0)).fill(runs);
  });
}

function knotsOf(
  { x, y }: ProjectedRaster,
  rough: readonly Runs[],
  onMap: readonly Runs[] | undefined,
  measure: Measure,
): SparseMatrix {
  const knots = new RowBuilder();
  for (let row = 0; row < y.size; row++) {
    const addBetween = (from: number, first: number, to: number, last: number): void => {
      if (to - from < 2) return;
      const middle = (from + to) >> 1;
      const scale = measure(row, middle) || 0;
      const straight = first + ((last - first) * (middle - from)) / (to - from);
      const bends = Math.abs(straight - scale) > ROUGH_KNOT * scale;
      if (bends) addBetween(from, first, middle, scale);
      knots.add(middle, scale);
      if (bends) addBetween(middle, scale, to, last);
    };
    const live = onMap?.[row] ?? [0, x.size];
    const changes = [...new Set([0, ...live, ...rough[row], x.size])].sort((a, b) => a - b);
    changes.slice(1).forEach((end, k) => {
      const [from, to] = [changes[k], end - 1];
      const [isLive, isRough] = [live, rough[row]].map(
        (runs) => runs.findLastIndex((at) => at <= from) % 2 === 0,
      );
      if (isLive && !isRough) return knots.add(from, SAMPLED);
      const [first, last] = [from, to].map((column) => (isLive && measure(row, column)) || 0);
      knots.add(from, first);
      if (isLive) addBetween(from, first, to, last);
      if (to > from) knots.add(to, last);
    });
    knots.endRow();
  }
  return knots.toMatrix(x.size);
}
