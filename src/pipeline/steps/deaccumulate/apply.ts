import { type Floats, product } from "../../../arrays.js";
import { withChanged } from "../../../conventions/rewrite.js";
import { unpackVariable, withoutAttributes } from "../../../conventions/unpack.js";
import { PolyregridError } from "../../../errors.js";
import type { Dataset, Slab } from "../../../formats/dataset.js";
import {
  copyCommon,
  createValues,
  defineVariable,
  nanFill,
  sizedDimensions,
  textAttribute,
} from "../../../formats/variables.js";
import type { Calendar } from "../../../time/calendar.js";
import { formatInstant } from "../../../time/instants.js";
import { isSameSlab, outerAndInner, withRange } from "../../slabs/slabs.js";
import { cellMethods } from "../cell-methods.js";
import { scaledAlong } from "../time/total.js";
import { FALL } from "./changes.js";

/** What a step's running total becomes: itself, its difference from the one before, or missing. */
export const [FRESH, CONTINUED, UNKNOWN] = [0, 1, 2];

/** Turns the running totals of one variable into the total of each step. */
export interface DeaccumulateStep {
  readonly kind: "deaccumulate";
  readonly variable: string;
  readonly dimension: string;
  readonly roles: Uint8Array;
  /** 1 for totals that only rise, -1 for those that only fall, and 0 for those that do both. */
  readonly sign: number;
  /** A difference against that sign is 0 up to this size. */
  readonly noise: number;
  /** For running means: the seconds that each covers, and those that its own step does. */
  readonly seconds?: { readonly running: Float64Array; readonly own: Float64Array };
  /** Present unless the user gave the restarts, so that a fall elsewhere can be refused with its date. */
  readonly times?: { readonly stamps: Float64Array; readonly calendar: Calendar };
}

/** Packing can move a large total by this share of itself. */
const RELATIVE_NOISE = 1e-4;

export function applyDeaccumulate(dataset: Dataset, step: DeaccumulateStep): Dataset {
  const { dimension, roles, sign, noise, seconds, times } = step;
  const stored = dataset.variables.get(step.variable)!;
  const d = stored.dimensions.indexOf(dimension);
  const totals = unpackVariable(seconds ? scaledAlong(stored, d, seconds.running) : stored);
  const { name, type, chunks } = totals;
  // Slabs mostly come in the order of time, and then each step is read once.
  let latest: (Slab & { readonly values: Floats }) | undefined;

  async function stepBefore(slab: Slab): Promise<Floats> {
    const before = withRange(slab, d, [slab.start[d] - 1, slab.start[d]]);
    return latest && isSameSlab(latest, before) ? latest.values : totals.read(before);
  }

  function subtract(
    values: Floats,
    at: number,
    earlier: Floats,
    from: number,
    count: number,
    index: number,
  ): void {
    for (let i = 0; i < count; i++) {
      const previous = earlier[from + i];
      const difference = values[at + i] - previous;
      values[at + i] = difference;
      if (!(sign * difference < 0)) continue;
      const loss = Math.abs(difference);
      if (loss <= noise + RELATIVE_NOISE * Math.abs(previous)) values[at + i] = 0;
      else if (times && loss > FALL * Math.abs(previous)) throw unexpectedFall(dataset, name, times, index);
    }
  }

  async function read(slab: Slab, into?: Floats): Promise<Floats> {
    const [first, count] = [slab.start[d], slab.count[d]];
    if (product(slab.count) === 0) return totals.read(slab);
    const before = roles[first] === CONTINUED ? await stepBefore(slab) : undefined;
    const values = await totals.read(slab, into);
    const { outer, inner } = outerAndInner(slab, d);
    const last = withRange(slab, d, [first + count - 1, first + count]);
    latest = { ...last, values: createValues(type, outer * inner) as Floats };
    copyCommon({ ...slab, values }, latest);
    for (let row = 0; row < outer; row++) {
      for (let k = count - 1; k >= 0; k--) {
        const at = (row * count + k) * inner;
        if (roles[first + k] === UNKNOWN) values.fill(NaN, at, at + inner);
        else if (roles[first + k] === FRESH) continue;
        else if (k > 0) subtract(values, at, values, at - inner, inner, first + k);
        else subtract(values, at, before!, row * inner, inner, first);
      }
    }
    return values;
  }

  const over = { kind: "axis", dimension, formerNames: [dimension, "time"] } as const;
  const attributes = {
    ...withoutAttributes(totals.attributes, ["actual_range", "GRIB_stepType"]),
    cell_methods: cellMethods(textAttribute(totals, "cell_methods"), seconds ? "mean" : "sum", over)!,
    _FillValue: nanFill(type),
  };
  const amounts = defineVariable({ name, type, attributes, chunks }, sizedDimensions(totals), (slab, into) =>
    read(slab, into as Floats),
  );
  const perSecond = seconds?.own.map((length) => 1 / length);
  return withChanged(dataset, [perSecond ? scaledAlong(amounts, d, perSecond) : amounts]);
}

function unexpectedFall(
  { path }: Dataset,
  name: string,
  { stamps, calendar }: NonNullable<DeaccumulateStep["times"]>,
  index: number,
): PolyregridError {
  const problem = `${path}: the running total ${name} falls at ${formatInstant(stamps[index], calendar)}, where no restart was expected`;
  return new PolyregridError(
    "bad-time",
    `${problem}. Say when it restarts, as with --restart day or --restart never.`,
  );
}
