import { type Floats, product } from "../../../arrays.js";
import { withChanged } from "../../../conventions/rewrite.js";
import { unpackVariable } from "../../../conventions/unpack.js";
import type { Warn } from "../../../errors.js";
import type { Attributes, Dataset, Slab, Variable } from "../../../formats/dataset.js";
import { takeOver } from "../../../formats/file-reader.js";
import { createValues, defineVariable, nanFill } from "../../../formats/variables.js";
import { gatherStrided, stridesOf } from "../../../reduce/permute.js";
import { openSeries, type Series } from "../../open/series/series.js";
import { evaluate } from "./evaluate.js";
import type { Formula } from "./parse.js";

/** A field that a formula reads. */
export interface Operand {
  /** As the formula has it. */
  readonly spelling: string;
  readonly variable: string;
  /** Present if it is in another file. */
  readonly series?: Series;
  /** The result's dimension for each of its own, or null for one of a single index that the result lacks. */
  readonly dimensions: readonly (string | null)[];
  /** Its index at the result's first. */
  readonly offsets: readonly number[];
}

/** Adds one variable, or replaces one. */
export interface DeriveStep {
  readonly kind: "derive";
  readonly name: string;
  readonly formula: Formula;
  readonly operands: readonly Operand[];
  readonly dimensions: readonly string[];
  readonly attributes: Attributes;
}

export async function applyDerive(dataset: Dataset, step: DeriveStep, warn?: Warn): Promise<Dataset> {
  const others: Dataset[] = [];
  const closer = { close: (): void => others.forEach((other) => other.close()) };
  return takeOver(closer, async () => {
    const stored: Variable[] = [];
    for (const { series, variable } of step.operands) {
      if (series) others.push(await openSeries(series, undefined, warn));
      stored.push((series ? others.at(-1)! : dataset).variables.get(variable)!);
    }
    const close = (): void => [closer, dataset].forEach((open) => open.close());
    return withChanged({ ...dataset, close }, [derived(dataset, step, stored)]);
  });
}

function derived(dataset: Dataset, step: DeriveStep, stored: readonly Variable[]): Variable {
  const { name, formula, operands, dimensions } = step;
  const fields = stored.map(unpackVariable);
  const type = fields.every((field) => field.type === "float32") ? "float32" : "float64";
  const widest = fields.reduce(
    (best, { shape }, f) => (product(shape) > product(fields[best].shape) ? f : best),
    0,
  );
  const { chunks: ofWidest } = fields[widest];
  const chunks = ofWidest && dimensions.map((one) => ofWidest[operands[widest].dimensions.indexOf(one)] ?? 1);
  const attributes = { ...step.attributes, _FillValue: nanFill(type) };

  async function readOperand(f: number, slab: Slab): Promise<Floats> {
    const places = operands[f].dimensions.map((dimension) => dimensions.indexOf(dimension!));
    const count = places.map((d) => slab.count[d] ?? 1);
    const start = places.map((d, own) => operands[f].offsets[own] + (slab.start[d] ?? 0));
    const values = await fields[f].read({ start, count });
    if (String(places.filter((d) => d >= 0)) === String([...dimensions.keys()])) return values;
    const strides = stridesOf(count);
    const along = dimensions.map((_, d) => strides[places.indexOf(d)] ?? 0);
    return gatherStrided(values, slab.count, along);
  }

  const sizes = dimensions.map((dimension) => dataset.dimensions.get(dimension)!);
  return defineVariable({ name, type, attributes, chunks }, sizes, async (slab, into) => {
    const values = new Map<string, Floats>();
    for (const [f, { spelling }] of operands.entries()) values.set(spelling, await readOperand(f, slab));
    into ??= createValues(type, product(slab.count));
    evaluate(formula, values, into as Floats);
    return into;
  });
}
