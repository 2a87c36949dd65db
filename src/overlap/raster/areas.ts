import { sharedFloat64 } from "../../arrays.js";
import { putUnitVector } from "../../geometry/points.js";
import { sphericalArea } from "../../geometry/ring-area.js";
import type { Axis, ProjectedRaster } from "../../grids/grid.js";
import type { Projection } from "../../grids/projection.js";

/** A projection's scale is smooth, so it is measured on about this many pixels and interpolated. */
const SAMPLES = 2 ** 16;

/** The true area of each pixel of a projected raster, in steradians. */
export function rasterAreas({ x, y, size }: ProjectedRaster, projection: Projection): Float64Array {
  const step = Math.ceil(Math.sqrt(size / SAMPLES));
  const [columns, rows] = [x, y].map((axis) => samplesOf(axis, step));
  const scales = rows.picks.map((j) =>
    Float64Array.from(columns.picks, (i) => scaleAt(x, y, i, j, projection)),
  );
  const areas = sharedFloat64(size);
  const line = new Float64Array(columns.picks.length);
  for (let j = 0; j < y.size; j++) {
    const [below, above] = scales.slice(rows.before[j], rows.before[j] + 2);
    for (let k = 0; k < line.length; k++) line[k] = blend(below[k], above[k], rows.shares[j]);
    fillRow(areas.subarray(j * x.size, (j + 1) * x.size), x, y.upper[j] - y.lower[j], line, columns);
  }
  return areas;
}

/** The pixels that are measured along an axis, and where each pixel lies between two of them. */
interface Samples {
  readonly picks: number[];
  readonly before: Int32Array;
  readonly shares: Float64Array;
}

function samplesOf({ size, lower, upper }: Axis, step: number): Samples {
  const spans = Math.max(1, Math.ceil((size - 1) / step));
  const picks = Array.from({ length: spans + 1 }, (_, k) => Math.min(k * step, size - 1));
  const before = new Int32Array(size).map((_, i) => Math.min(Math.floor(i / step), spans - 1));
  const from = (i: number, start: number): number => lower[i] + upper[i] - lower[start] - upper[start];
  const shares = Float64Array.from(before, (k, i) => from(i, picks[k]) / from(picks[k + 1], picks[k]) || 0);
  return { picks, before, shares };
}

function fillRow(
  row: Float64Array,
  x: Axis,
  height: number,
  line: Float64Array,
  { before, shares }: Samples,
): void {
  for (let i = 0; i < row.length; i++) {
    row[i] = blend(line[before[i]], line[before[i] + 1], shares[i]) * (x.upper[i] - x.lower[i]) * height || 0;
  }
}

/** Where one sample is off the Earth, the other stands in. */
const blend = (a: number, b: number, share: number): number =>
  a !== a ? b : b !== b ? a : a + share * (b - a);

function scaleAt(x: Axis, y: Axis, i: number, j: number, projection: Projection): number {
  const ring = new Float64Array(12);
  [
    [x.lower[i], y.lower[j]],
    [x.upper[i], y.lower[j]],
    [x.upper[i], y.upper[j]],
    [x.lower[i], y.upper[j]],
  ].forEach(([east, north], k) => putUnitVector(...projection.toLonLat(east, north), ring, 3 * k));
  return Math.abs(sphericalArea(ring, 4)) / ((x.upper[i] - x.lower[i]) * (y.upper[j] - y.lower[j]));
}
