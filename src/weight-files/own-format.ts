/** What our weights files hold beyond the standard dialects. docs/weights.md defines it, and it must not change. */
import { createHash, type Hash } from "node:crypto";
import type { Values } from "../formats/dataset.js";
import { bytesOf } from "../formats/bytes.js";
import type { PackedWeights } from "../weights/pack.js";
import type { GridNames } from "../conventions/named-grid.js";

export const OWN = {
  /** The global attribute that holds the version. */
  version: "polyregrid_weights_version",
  /** The one that holds `REVISION`, where the weights were saved as soon as they were built. */
  revision: "polyregrid_revision",
  header: "polyregrid_header",
  digests: "polyregrid_digests",
  rounding: "polyregrid_rounding",
};

/**
 * Weights of this revision have their cells as this code would find them, and none of the faults of earlier ones.
 * Raise it whenever corners are mended in a new way, or a fault in the overlaps is put right.
 */
export const REVISION = 2;

/** Where one array of the packed weights is, so that none is stored twice. */
export interface ArraySource {
  readonly type: "float64" | "int32" | "uint8";
  /** The variable that holds its values as they are. */
  readonly variable?: string;
  /** Or else the part of the matrix that it is, which follows from the entries. */
  readonly matrix?: "rowStarts" | "columns" | "values";
}

export interface Header {
  readonly weights: PackedWeights["header"];
  readonly arrays: Readonly<Record<string, ArraySource>>;
  readonly sourceNames: GridNames;
  readonly targetNames: GridNames;
}

/** SHA-256 over a variable's values, little-endian, as they are added. */
export class Digest {
  private readonly hash: Hash = createHash("sha256");

  add(values: Values): void {
    this.hash.update(bytesOf(values));
  }

  /** The variable's line in the list of digests, in the form that sha256sum prints. */
  line(name: string): string {
    return `${this.hash.digest("hex")}  ${name}\n`;
  }
}

/**
 * An overlap is its weight times a divisor, but for rounding. The difference is a few steps from one
 * float64 to the next, which is a difference of their bits as integers.
 */
export class Rounding {
  private readonly value = new Float64Array(1);
  private readonly words = new Int32Array(this.value.buffer);

  /** The float64 that lies this many steps further from zero. */
  apply(estimate: number, steps: number): number {
    this.value[0] = estimate;
    addSteps(this.words, 0, steps);
    return this.value[0];
  }

  /** The steps from an estimate to the exact value, or NaN if one byte cannot hold them. */
  measure(estimate: number, exact: number): number {
    this.value[0] = exact;
    const low = this.words[0];
    this.value[0] = estimate;
    const steps = (low - this.words[0]) | 0;
    return Math.abs(steps) <= MAX_STEPS && Object.is(this.apply(estimate, steps), exact) ? steps : NaN;
  }
}

/** Moves one of the float64 values whose halves are `words` so many steps further from zero. */
export function addSteps(words: Int32Array, index: number, steps: number): void {
  const before = words[2 * index];
  const after = (before + steps) | 0;
  words[2 * index] = after;
  // The lower half has no sign, so it overflows where it seems to pass 0.
  if ((before ^ after) < 0 && (before ^ steps) < 0) words[2 * index + 1] += steps < 0 ? -1 : 1;
}

/** Short of -127, which netCDF's tools would show as a fill value. */
const MAX_STEPS = 126;
