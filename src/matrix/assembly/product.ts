// AssemblyScript: the loops of product/loops.ts, with SIMD. Arguments of type usize are byte addresses.
// A missing value is masked to +0 and added, which leaves the same bits as skipping it.

/** Two adjacent values as doubles. */
function loadPair<T>(at: usize): v128 {
  return sizeof<T>() == 4 ? f64x2.promote_low_f32x4(v128.load64_zero(at)) : v128.load(at);
}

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

/** Takes two values at a time. With an odd length it reads and writes one more, for which there is room. */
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
export function contract(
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
