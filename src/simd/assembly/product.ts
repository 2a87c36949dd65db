// AssemblyScript: the loops of sparse/product/loops.ts, with SIMD. Arguments of type usize are byte addresses.
// A missing value is masked to +0 and added, which leaves the same bits as skipping it.

import { loadPair } from "./pairs";

export { weigh32, weigh64 } from "./bilinear";

function validIn(values: v128, missing: v128): v128 {
  return v128.andnot(f64x2.eq(values, values), f64x2.eq(values, missing));
}

/** Keeps the sum in one lane and the valid weight in the other. */
function dot<T>(
  starts: usize,
  columns: usize,
  weights: usize,
  rows: i32,
  values: usize,
  fill: f64,
  sums: usize,
  valid: usize,
): void {
  const missing = f64x2.splat(fill);
  const one = f64x2.splat(1);
  let entry = <usize>load<i32>(starts);
  for (let row: usize = 0; row < <usize>rows; row++) {
    let total = f64x2.splat(0);
    for (const end = <usize>load<i32>(starts + (row << 2), 4); entry < end; entry++) {
      const value = f64x2.splat(
        <f64>load<T>(values + <usize>load<i32>(columns + (entry << 2)) * sizeof<T>()),
      );
      const terms = v128.and(v128.shuffle<f64>(value, one, 0, 2), validIn(value, missing));
      total = f64x2.add(total, f64x2.mul(v128.load64_splat(weights + (entry << 3)), terms));
    }
    v128.store64_lane(sums + (row << 3), total, 0);
    v128.store64_lane(valid + (row << 3), total, 1);
  }
}

/** Which of four adjacent values equal the fill value. */
function fillsIn<T>(at: usize, fill: f64): v128 {
  if (sizeof<T>() == 4) return f32x4.eq(v128.load(at), f32x4.splat(<f32>fill));
  return v128.or(f64x2.eq(v128.load(at), f64x2.splat(fill)), f64x2.eq(v128.load(at, 16), f64x2.splat(fill)));
}

/**
 * `combine` where nothing is missing, which needs no masks and one total of weights. It adds in the same
 * order, four entries a pass and four values at a time. It gives that total, or NaN after a pass that met a missing value.
 */
function combineWhole<T>(
  starts: usize,
  columns: usize,
  weights: usize,
  stride: i32,
  length: i32,
  values: usize,
  fill: f64,
  sums: usize,
): f64 {
  const bytes = ((<usize>length + 3) >> 2) << 5;
  const step = <usize>stride * sizeof<T>();
  const half = 2 * sizeof<T>();
  let total: f64 = 0;
  memory.fill(sums, 0, bytes);
  for (let entry = <usize>load<i32>(starts), end = <usize>load<i32>(starts, 4); entry < end; entry += 4) {
    // Past the row's end, the first entry stands in with no weight.
    const e1 = entry + 1 < end ? entry + 1 : entry;
    const e2 = entry + 2 < end ? entry + 2 : entry;
    const e3 = entry + 3 < end ? entry + 3 : entry;
    const a = load<f64>(weights + (entry << 3));
    const b = e1 > entry ? load<f64>(weights + (e1 << 3)) : 0;
    const c = e2 > entry ? load<f64>(weights + (e2 << 3)) : 0;
    const d = e3 > entry ? load<f64>(weights + (e3 << 3)) : 0;
    total = total + a + b + c + d;
    const wa = f64x2.splat(a),
      wb = f64x2.splat(b),
      wc = f64x2.splat(c),
      wd = f64x2.splat(d);
    let pa = values + <usize>load<i32>(columns + (entry << 2)) * step;
    let pb = values + <usize>load<i32>(columns + (e1 << 2)) * step;
    let pc = values + <usize>load<i32>(columns + (e2 << 2)) * step;
    let pd = values + <usize>load<i32>(columns + (e3 << 2)) * step;
    let bad = i32x4.splat(0);
    for (
      let at = sums;
      at < sums + bytes;
      at += 32, pa += 2 * half, pb += 2 * half, pc += 2 * half, pd += 2 * half
    ) {
      let low = f64x2.add(v128.load(at), f64x2.mul(wa, loadPair<T>(pa)));
      let high = f64x2.add(v128.load(at, 16), f64x2.mul(wa, loadPair<T>(pa + half)));
      low = f64x2.add(low, f64x2.mul(wb, loadPair<T>(pb)));
      high = f64x2.add(high, f64x2.mul(wb, loadPair<T>(pb + half)));
      low = f64x2.add(low, f64x2.mul(wc, loadPair<T>(pc)));
      high = f64x2.add(high, f64x2.mul(wc, loadPair<T>(pc + half)));
      low = f64x2.add(low, f64x2.mul(wd, loadPair<T>(pd)));
      high = f64x2.add(high, f64x2.mul(wd, loadPair<T>(pd + half)));
      v128.store(at, low);
      v128.store(at, high, 16);
      const fills = v128.or(
        v128.or(fillsIn<T>(pa, fill), fillsIn<T>(pb, fill)),
        v128.or(fillsIn<T>(pc, fill), fillsIn<T>(pd, fill)),
      );
      const both = f64x2.add(low, high);
      bad = v128.or(bad, v128.or(fills, f64x2.ne(both, both)));
    }
    if (v128.any_true(bad)) return NaN;
  }
  return total;
}

function combineMasked<T>(
  starts: usize,
  columns: usize,
  weights: usize,
  stride: i32,
  length: i32,
  values: usize,
  fill: f64,
  sums: usize,
  valid: usize,
): void {
  const missing = f64x2.splat(fill);
  const bytes = ((<usize>length + 1) >> 1) << 4;
  memory.fill(sums, 0, bytes);
  memory.fill(valid, 0, bytes);
  for (let entry = <usize>load<i32>(starts), end = <usize>load<i32>(starts, 4); entry < end; entry++) {
    const weight = v128.load64_splat(weights + (entry << 3));
    let from = values + <usize>load<i32>(columns + (entry << 2)) * <usize>stride * sizeof<T>();
    for (let at: usize = 0; at < bytes; at += 16, from += 2 * sizeof<T>()) {
      const pair = loadPair<T>(from);
      const mask = validIn(pair, missing);
      v128.store(sums + at, f64x2.add(v128.load(sums + at), f64x2.mul(weight, v128.and(pair, mask))));
      v128.store(valid + at, f64x2.add(v128.load(valid + at), v128.and(weight, mask)));
    }
  }
}

/** Both ways read and write up to three values past `length`, for which there is room. */
function combine<T>(
  starts: usize,
  columns: usize,
  weights: usize,
  stride: i32,
  length: i32,
  values: usize,
  fill: f64,
  sums: usize,
  valid: usize,
): void {
  const total = combineWhole<T>(starts, columns, weights, stride, length, values, fill, sums);
  if (total != total) combineMasked<T>(starts, columns, weights, stride, length, values, fill, sums, valid);
  else
    for (let at: usize = 0; at < (<usize>length) << 3; at += 16) v128.store(valid + at, f64x2.splat(total));
}

export function dot32(
  starts: usize,
  columns: usize,
  weights: usize,
  rows: i32,
  values: usize,
  fill: f64,
  sums: usize,
  valid: usize,
): void {
  dot<f32>(starts, columns, weights, rows, values, fill, sums, valid);
}

export function dot64(
  starts: usize,
  columns: usize,
  weights: usize,
  rows: i32,
  values: usize,
  fill: f64,
  sums: usize,
  valid: usize,
): void {
  dot<f64>(starts, columns, weights, rows, values, fill, sums, valid);
}

export function combine32(
  starts: usize,
  columns: usize,
  weights: usize,
  stride: i32,
  length: i32,
  values: usize,
  fill: f64,
  sums: usize,
  valid: usize,
): void {
  combine<f32>(starts, columns, weights, stride, length, values, fill, sums, valid);
}

export function combine64(
  starts: usize,
  columns: usize,
  weights: usize,
  stride: i32,
  length: i32,
  values: usize,
  fill: f64,
  sums: usize,
  valid: usize,
): void {
  combine<f64>(starts, columns, weights, stride, length, values, fill, sums, valid);
}

/** Multiplies a line of sums and a line of valid weights by the same matrix. */
function contract(
  starts: usize,
  columns: usize,
  weights: usize,
  rows: i32,
  lineSums: usize,
  lineValid: usize,
  sums: usize,
  valid: usize,
): void {
  let entry: usize = 0;
  for (let row: usize = 0; row < <usize>rows; row++) {
    let total = f64x2.splat(0);
    for (const end = <usize>load<i32>(starts + (row << 2), 4); entry < end; entry++) {
      const at = (<usize>load<i32>(columns + (entry << 2))) << 3;
      const terms = v128.load64_lane(lineValid + at, v128.load64_zero(lineSums + at), 1);
      total = f64x2.add(total, f64x2.mul(v128.load64_splat(weights + (entry << 3)), terms));
    }
    v128.store64_lane(sums + (row << 3), total, 0);
    v128.store64_lane(valid + (row << 3), total, 1);
  }
}

/** `contract` where the whole line has one valid weight, which spares a third of the loads. */
function contractWhole(
  starts: usize,
  columns: usize,
  weights: usize,
  rows: i32,
  lineSums: usize,
  weight: f64,
  sums: usize,
  valid: usize,
): void {
  const whole = f64x2.splat(weight);
  let entry: usize = 0;
  for (let row: usize = 0; row < <usize>rows; row++) {
    let total = f64x2.splat(0);
    for (const end = <usize>load<i32>(starts + (row << 2), 4); entry < end; entry++) {
      const at = (<usize>load<i32>(columns + (entry << 2))) << 3;
      const terms = v128.load64_lane(lineSums + at, whole, 0);
      total = f64x2.add(total, f64x2.mul(v128.load64_splat(weights + (entry << 3)), terms));
    }
    v128.store64_lane(sums + (row << 3), total, 0);
    v128.store64_lane(valid + (row << 3), total, 1);
  }
}

/** One row of the target grid: the source's rows are combined by `y` into a line, which is contracted by `x`. */
function gridRow<T>(
  yStarts: usize,
  yColumns: usize,
  yWeights: usize,
  xStarts: usize,
  xColumns: usize,
  xWeights: usize,
  length: i32,
  rows: i32,
  values: usize,
  fill: f64,
  lineSums: usize,
  lineValid: usize,
  sums: usize,
  valid: usize,
): void {
  const total = combineWhole<T>(yStarts, yColumns, yWeights, length, length, values, fill, lineSums);
  if (total == total) contractWhole(xStarts, xColumns, xWeights, rows, lineSums, total, sums, valid);
  else {
    combineMasked<T>(yStarts, yColumns, yWeights, length, length, values, fill, lineSums, lineValid);
    contract(xStarts, xColumns, xWeights, rows, lineSums, lineValid, sums, valid);
  }
}

export function gridRow32(
  yStarts: usize,
  yColumns: usize,
  yWeights: usize,
  xStarts: usize,
  xColumns: usize,
  xWeights: usize,
  length: i32,
  rows: i32,
  values: usize,
  fill: f64,
  lineSums: usize,
  lineValid: usize,
  sums: usize,
  valid: usize,
): void {
  gridRow<f32>(
    yStarts,
    yColumns,
    yWeights,
    xStarts,
    xColumns,
    xWeights,
    length,
    rows,
    values,
    fill,
    lineSums,
    lineValid,
    sums,
    valid,
  );
}

export function gridRow64(
  yStarts: usize,
  yColumns: usize,
  yWeights: usize,
  xStarts: usize,
  xColumns: usize,
  xWeights: usize,
  length: i32,
  rows: i32,
  values: usize,
  fill: f64,
  lineSums: usize,
  lineValid: usize,
  sums: usize,
  valid: usize,
): void {
  gridRow<f64>(
    yStarts,
    yColumns,
    yWeights,
    xStarts,
    xColumns,
    xWeights,
    length,
    rows,
    values,
    fill,
    lineSums,
    lineValid,
    sums,
    valid,
  );
}

/** Writes sums over valid weights, and tells whether each valid weight is 0 or above `enough`. */
function divide<T>(sums: usize, valid: usize, count: i32, enough: f64, out: usize): bool {
  // An odd count takes in one more result, which must raise no doubt.
  store<f64>(valid + ((<usize>count) << 3), 0);
  let doubtful = f64x2.splat(0);
  for (let at: usize = 0; at < (<usize>count) << 3; at += 16, out += 2 * sizeof<T>()) {
    const weights = v128.load(valid + at);
    const empty = f64x2.eq(weights, f64x2.splat(0));
    doubtful = v128.or(doubtful, v128.andnot(f64x2.le(weights, f64x2.splat(enough)), empty));
    const means = v128.bitselect(f64x2.splat(NaN), f64x2.div(v128.load(sums + at), weights), empty);
    if (sizeof<T>() == 4) v128.store64_lane(out, f32x4.demote_f64x2_zero(means), 0);
    else v128.store(out, means);
  }
  return !v128.any_true(doubtful);
}

export function divide32(sums: usize, valid: usize, count: i32, enough: f64, out: usize): bool {
  return divide<f32>(sums, valid, count, enough, out);
}

export function divide64(sums: usize, valid: usize, count: i32, enough: f64, out: usize): bool {
  return divide<f64>(sums, valid, count, enough, out);
}

/** The greatest of a row's valid values for each of `length` adjacent fields, or the least. */
function extremes<T>(
  starts: usize,
  columns: usize,
  stride: i32,
  length: i32,
  values: usize,
  fill: f64,
  least: bool,
  out: usize,
): void {
  const bytes = <usize>length * sizeof<T>();
  const missing = v128.splat<T>(<T>fill);
  // Turning the sign bit makes the least value the greatest.
  const flip = v128.splat<T>(<T>(least ? -0.0 : 0.0));
  for (let at: usize = 0; at < bytes; at += 16) v128.store(out + at, v128.splat<T>(<T>NaN));
  for (let entry = <usize>load<i32>(starts), end = <usize>load<i32>(starts, 4); entry < end; entry++) {
    const from = values + <usize>load<i32>(columns + (entry << 2)) * <usize>stride * sizeof<T>();
    for (let at: usize = 0; at < bytes; at += 16) {
      const next = v128.load(from + at),
        best = v128.load(out + at);
      const loses = v128.or(
        v128.le<T>(v128.xor(next, flip), v128.xor(best, flip)),
        v128.eq<T>(next, missing),
      );
      v128.store(out + at, v128.bitselect(next, best, v128.andnot(v128.eq<T>(next, next), loses)));
    }
  }
}

export function extremes32(
  starts: usize,
  columns: usize,
  stride: i32,
  length: i32,
  values: usize,
  fill: f64,
  least: bool,
  out: usize,
): void {
  extremes<f32>(starts, columns, stride, length, values, fill, least, out);
}

export function extremes64(
  starts: usize,
  columns: usize,
  stride: i32,
  length: i32,
  values: usize,
  fill: f64,
  least: bool,
  out: usize,
): void {
  extremes<f64>(starts, columns, stride, length, values, fill, least, out);
}
