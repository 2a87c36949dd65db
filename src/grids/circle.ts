import { PolyregridError, type Warn } from "../errors.js";
import type { Intervals } from "./axis-bounds.js";

/** A column past the full circle repeats an earlier one if its bounds agree to this share of a cell. */
const REPEAT_TOLERANCE = 0.25;

/**
 * Makes rising longitude intervals cover no meridian twice, and closes a seam no wider than `slack`.
 * Returns pairs of a column past the full circle and the column that it repeats.
 */
export function closeCircle(intervals: Intervals, slack: number, name: string, warn: Warn): number[] {
  const { lower, upper } = intervals;
  const middle = (i: number): number => (lower[i] + upper[i]) / 2;
  let count = 1;
  while (count < lower.length && middle(count) < lower[0] + 360) count++;

  const repeats: number[] = [];
  for (let i = count; i < lower.length; i++) {
    const original = i % count;
    const turns = 360 * Math.floor(i / count);
    const offset = Math.abs(middle(i) - turns - middle(original));
    if (offset > REPEAT_TOLERANCE * (upper[original] - lower[original])) {
      throw new PolyregridError(
        "bad-coordinates",
        `${name} spans more than 360 degrees, and cell ${i} repeats no earlier one. If these are not ` +
          `degrees, give the coordinates' CRS; otherwise cut the data to one turn.`,
      );
    }
    repeats.push(i, original);
  }

  const excess = upper[count - 1] - 360 - lower[0];
  if (excess > slack) {
    const message = `${name} passes a full circle by ${excess} degrees, so its last cell is cut short.`;
    warn({ code: "seam-overlap", message, count: 1, firstIndex: count - 1 });
  } else if (excess >= -slack) {
    lower[0] += excess / 2;
  }
  if (excess >= -slack) upper[count - 1] = lower[0] + 360;

  for (let i = count; i < lower.length; i++) {
    lower[i] = lower[i - count] + 360;
    upper[i] = upper[i - count] + 360;
  }
  return repeats;
}
