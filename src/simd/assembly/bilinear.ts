// AssemblyScript: `weighLinear` of reduce/padded-factor.ts, with the same bits. Arguments of type usize are byte addresses.
import { loadPair } from "./pairs";

/** Two values of one line moved a share of the way to those of another. NaN where either is the fill value. */
function between<T>(lower: usize, upper: usize, share: v128, missing: v128): v128 {
  const a = loadPair<T>(lower),
    b = loadPair<T>(upper);
  // A lane of all ones is a NaN.
  const gaps = v128.or(f64x2.eq(a, missing), f64x2.eq(b, missing));
  return v128.or(f64x2.add(a, f64x2.mul(share, f64x2.sub(b, a))), gaps);
}

/**
 * Weighs first between two whole lines, and then along the line that this gives.
 * It takes in up to three values past `length`, and one target past an odd `count`, for which there is room.
 */
function weigh<T>(
  lower: usize,
  upper: usize,
  up: f64,
  length: usize,
  fill: f64,
  line: usize,
  columns: usize,
  shares: usize,
  count: usize,
  out: usize,
): bool {
  const missing = f64x2.splat(fill),
    rise = f64x2.splat(up),
    pair = 2 * sizeof<T>();
  for (let at = line, end = line + (length << 3); at < end; at += 32, lower += 2 * pair, upper += 2 * pair) {
    v128.store(at, between<T>(lower, upper, rise, missing));
    v128.store(at, between<T>(lower + pair, upper + pair, rise, missing), 16);
  }
  let gaps = i32x4.splat(0);
  for (const end = out + count * sizeof<T>(); out < end; out += pair, columns += 16, shares += 32) {
    const left = pick(line, load<u32>(columns), load<u32>(columns, 8));
    const right = pick(line, load<u32>(columns, 4), load<u32>(columns, 12));
    const share = v128.load64_lane(shares, v128.load64_zero(shares, 8), 1, 24);
    const sums = f64x2.add(left, f64x2.mul(share, f64x2.sub(right, left)));
    gaps = v128.or(gaps, f64x2.ne(sums, sums));
    if (sizeof<T>() == 4) v128.store64_lane(out, f32x4.demote_f64x2_zero(sums), 0);
    else v128.store(out, sums);
  }
  return !v128.any_true(gaps);
}

/** Two values of a line of doubles. */
function pick(line: usize, first: usize, second: usize): v128 {
  return v128.load64_lane(line + (second << 3), v128.load64_zero(line + (first << 3)), 1);
}

export function weigh32(
  lower: usize,
  upper: usize,
  up: f64,
  length: usize,
  fill: f64,
  line: usize,
  columns: usize,
  shares: usize,
  count: usize,
  out: usize,
): bool {
  return weigh<f32>(lower, upper, up, length, fill, line, columns, shares, count, out);
}

export function weigh64(
  lower: usize,
  upper: usize,
  up: f64,
  length: usize,
  fill: f64,
  line: usize,
  columns: usize,
  shares: usize,
  count: usize,
  out: usize,
): bool {
  return weigh<f64>(lower, upper, up, length, fill, line, columns, shares, count, out);
}
