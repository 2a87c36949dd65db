import { type Floats, sharedBuffer } from "../../../arrays.js";
import type { NamedGrid } from "../../../conventions/named-grid.js";
import { type UnpackedVariable, unpackVariable } from "../../../conventions/unpack.js";
import { ignoreWarning } from "../../../errors.js";
import type { Slab, Variable } from "../../../formats/dataset.js";
import type { Geometry } from "../../../methods/geometry.js";
import { readRules } from "../../../reduce/statistics.js";
import type { Runtime } from "../../runtime.js";
import { type Amounts, requireWeights } from "../../slabs/space/weighting.js";
import { addRegridStep } from "../../steps/space/plan.js";
import { buildSourceWeights } from "../../weights/find.js";
import { readFirstSlice } from "../grid-field.js";
import type { Source } from "../source.js";
import type { Measure } from "./kind.js";

/** A field of weights on a grid of its own. */
export interface Field extends Measure {
  readonly source: Source;
  readonly variable: Variable;
  /** For messages. */
  readonly where: string;
}

/** How much of a field lies in each of some places. That is ordinary regridding, so a raster of any size is streamed. */
export async function amountsOver(
  target: NamedGrid,
  { source, variable, where, perArea }: Field,
  geometry: Geometry,
  runtime: Runtime,
): Promise<Amounts> {
  // Places that the field does not reach are no fault here.
  const quiet = { ...runtime, warn: ignoreWarning };
  const weights = await buildSourceWeights(source, { target, to: "the data" }, { geometry }, quiet);
  const stats = [perArea ? "integral" : "sum", "min"] as const;
  const { job, results } = await addRegridStep(
    source.job,
    weights,
    { variables: [variable.name], statsOf: () => stats, rules: readRules({}) },
    quiet,
  );
  const [totals, least] = results.map(({ name }) => unpackVariable(job.dataset.variables.get(name)!));
  const read = async (slab?: Slab, into?: Floats): Promise<Floats> => {
    const [values, lows] = [await totals.read(slab), await least.read(slab)];
    requireWeights(lows, where);
    requireWeights(values, where);
    // A total counts what is only rounding, but the least value does not, and so tells where the field reaches.
    const amounts = into ?? values;
    for (let k = 0; k < values.length; k++) amounts[k] = lows[k] >= 0 ? values[k] * (perArea ?? 1) : NaN;
    return amounts;
  };
  return fixedIfSteady({ ...totals, read }, target.grid.shape.length);
}

/** One field in shared memory if all slices are the same, as when a land mask is repeated in time. */
export async function fixedIfSteady(variable: UnpackedVariable, rank: number): Promise<Amounts> {
  const { values, differing } = await readFirstSlice(variable, rank);
  if (differing) return variable;
  const FloatArray = values instanceof Float32Array ? Float32Array : Float64Array;
  const shared = new FloatArray(sharedBuffer(values.byteLength) as ArrayBuffer);
  shared.set(values);
  return shared;
}
