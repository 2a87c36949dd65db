/** The mean of directions in degrees: where the mean of their unit vectors points. */
import type { Floats } from "../arrays.js";
import { DEGREES, sinCos } from "../geometry/angles.js";
import { type Batch, fullBatch } from "./batch.js";
import { ROUNDING } from "./missing.js";

type Reduce = (batch: Batch, outputs: readonly Floats[]) => void;

/** Built on `takeMean`, and so it serves every method. The result runs from 0 up to 360. */
export function putCircularMeans(takeMean: Reduce, batch: Batch, length: number, out: Floats): void {
  const { values, missing } = fullBatch(batch);
  const both = new Float64Array(2);
  const parts = new Float64Array(values.length);
  const [sines, cosines] = [0, 1].map((part) => {
    for (let i = 0; i < values.length; i++) {
      sinCos(values[i] === missing ? NaN : values[i], both, 0);
      parts[i] = both[part];
    }
    const means = new Float64Array(length);
    takeMean({ ...batch, values: parts, missing: NaN }, [means]);
    return means;
  });
  for (let i = 0; i < length; i++) out[i] = directionOf(sines[i], cosines[i]);
}

/** Where a mean of unit vectors points. Directions that cancel out have no mean. */
export function directionOf(sine: number, cosine: number): number {
  if (Math.abs(sine) + Math.abs(cosine) < ROUNDING) return NaN;
  const angle = Math.atan2(sine, cosine) * DEGREES;
  const turned = angle < -ROUNDING ? angle + 360 : Math.max(angle, 0);
  // A float32 must not round to a full turn either.
  return Math.fround(turned) === 360 ? 0 : turned;
}
