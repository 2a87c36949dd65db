/** Measures how a whole field changes from step to step, which shows whether it holds running totals. */
import { type Floats, product } from "../../../arrays.js";
import { encodingOf, isPacked } from "../../../conventions/encoding.js";
import { unpackVariable } from "../../../conventions/unpack.js";
import type { Variable } from "../../../formats/dataset.js";
import { outerAndInner, slabShape, tileSlabs, withRange } from "../../slabs/slabs.js";

/** From the step before to one step, in magnitudes, over the cells that are valid in both. */
export interface Change {
  /** The sum of the step before. */
  held: number;
  gained: number;
  lost: number;
  /** The most that one cell lost. */
  worstLoss: number;
  /** The most that one cell holds, and its sign. */
  extreme: number;
  /** The lowest and the highest value, or 0 if that is beyond them. */
  lowest: number;
  highest: number;
}

const STEPS_AT_ONCE = 4;
const MOST_STEPS_AT_ONCE = 64;
const MOST_VALUES = 2 ** 22;

/** The change at each step from the first, until `isEnough` says so. That at step 0 is from nothing. */
export async function readChanges(
  stored: Variable,
  d: number,
  isEnough: (changes: readonly Change[]) => boolean,
): Promise<Change[]> {
  const variable = unpackVariable(stored);
  const { shape, chunks } = variable;
  const steps = Math.min(Math.max(chunks?.[d] ?? 1, STEPS_AT_ONCE), MOST_STEPS_AT_ONCE);
  const cells = MOST_VALUES / steps;
  const tiles = tileSlabs(shape.with(d, 1), slabShape(shape.with(d, 1), chunks, cells, cells));
  const changes: Change[] = [];
  for (let from = 0; from < shape[d]; from += steps) {
    const to = Math.min(shape[d], from + steps);
    const block = Array.from({ length: to - from }, () => ({
      held: 0,
      gained: 0,
      lost: 0,
      worstLoss: 0,
      extreme: 0,
      lowest: 0,
      highest: 0,
    }));
    for (const tile of product(shape) > 0 ? tiles : []) {
      const slab = withRange(tile, d, [Math.max(from - 1, 0), to]);
      addChanges(await variable.read(slab), outerAndInner(slab, d), block, from === 0);
    }
    // The answer must not depend on how many steps a file's chunks bring at once.
    for (const change of block) if (changes.push(change) && isEnough(changes)) return changes;
  }
  return changes;
}

function addChanges(
  values: Floats,
  { outer, inner }: { readonly outer: number; readonly inner: number },
  block: readonly Change[],
  isStart: boolean,
): void {
  const before = isStart ? 0 : 1;
  block.forEach((change, step) => {
    const isFirst = isStart && step === 0;
    let { held, gained, lost, worstLoss, lowest, highest } = change;
    for (let row = 0; row < outer; row++) {
      const start = (row * (block.length + before) + step + before) * inner;
      for (let i = start; i < start + inner; i++) {
        const earlier = isFirst ? 0 : Math.abs(values[i - inner]);
        const gain = Math.abs(values[i]) - earlier;
        if (Number.isNaN(gain)) continue;
        held += earlier;
        if (gain > 0) gained += gain;
        else lost -= gain;
        if (-gain > worstLoss) worstLoss = -gain;
        if (values[i] < lowest) lowest = values[i];
        if (values[i] > highest) highest = values[i];
      }
    }
    const extreme = highest < -lowest ? lowest : highest;
    Object.assign(change, { held, gained, lost, worstLoss, extreme, lowest, highest });
  });
}

/** A restart after two steps loses half of the field, and after more steps more. */
export const FALL = 0.25;

/** Packing to 12 bits or more moves a value by less than this share of the largest. */
const PACKING = 1e-3;

/** The step of packed integers, or 0. */
export const quantumOf = (variable: Variable): number =>
  isPacked(variable) ? Math.abs(encodingOf(variable).scale) : 0;

/** The most that packing can have moved a difference. */
export const noiseOf = (changes: readonly Change[], quantum: number): number =>
  changes.reduce((most, { extreme }) => Math.max(most, PACKING * Math.abs(extreme)), 1.5 * quantum);

/** Whether the whole field falls. */
export const falls = ({ held, lost, worstLoss }: Change, noise: number): boolean =>
  worstLoss > noise && lost > FALL * held;
