/** Turns computations into lazy variables. Space and axes say only how to cut a slab and compute a piece. */
import { type Floats, product } from "../../arrays.js";
import { soleFill, type UnpackedVariable, unpackVariable, withFillValue } from "../../conventions/unpack.js";
import { bytesOf } from "../../formats/bytes.js";
import type { Slab, Values, Variable } from "../../formats/dataset.js";
import { copyCommon, createValues, requireInside, typeOfValues, wholeSlab } from "../../formats/variables.js";
import type { Statistic } from "../../reduce/statistics.js";
import { runWithin } from "./slabs.js";

/** A variable that a step computes. */
export interface ComputedVariable extends Variable {
  /** About how many input values are read for each of its own. Absent means 1. */
  readonly cost?: number;
  /** The same for variables that come from one pass over the data, if the same slab of each is read in turn. */
  readonly pass?: string;
}

/** Starts some work when all that was given before is done. After a failure, all that wait fail too. */
export type Queue = (work: () => Promise<void>) => Promise<void>;

export function createQueue(): Queue {
  let last = Promise.resolve();
  return (work) => (last = last.then(work));
}

/** Some results that are computed at once. They may reach beyond the slab that was cut. */
export interface Piece {
  readonly slab: Slab;
  /** Fills one array for each statistic. The computations of one pass take turns at reading by `queue`. */
  compute(outputs: Floats[], queue: Queue): Promise<void>;
}

/** Some statistics of one variable, which all have the same shape. */
export interface Computation {
  readonly stored: ComputedVariable;
  readonly stats: readonly Statistic[];
  readonly shape: readonly number[];
  /** These depend on the files alone, so that later steps add up in the same order with any memory. */
  readonly chunks: readonly number[];
  /** Values of `stored` that are read for each value of a result. */
  readonly cost: number;
  /** Set if the pieces write every result, so that memory which is used again need not be cleared. */
  readonly writesAll?: boolean;
  /** Each piece is computed before the next is asked for. */
  cut(slab: Slab): Iterable<Piece>;
}

/** A slab of each statistic. `offered` may have an array to fill for some of them. */
export async function computeSlab(
  computation: Computation,
  slab: Slab,
  queue = createQueue(),
  offered: readonly (Floats | undefined)[] = [],
): Promise<Floats[]> {
  const { type } = unpackVariable(computation.stored);
  for (const values of offered) if (values && !computation.writesAll) bytesOf(values).fill(0);
  const results = computation.stats.map(
    (_, s) => offered[s] ?? (createValues(type, product(slab.count)) as Floats),
  );
  if (product(slab.count) === 0) return results;
  const spares = new Spares(results);
  for (const piece of computation.cut(slab)) {
    const run = runWithin(slab, piece.slab);
    const outputs = run
      ? results.map((values) => values.subarray(...run))
      : spares.ofLength(product(piece.slab.count));
    await piece.compute(outputs, queue);
    if (!run)
      outputs.forEach((values, s) => copyCommon({ ...piece.slab, values }, { ...slab, values: results[s] }));
  }
  return results;
}

/** Arrays like some results, for the pieces that cannot be computed in place. Each call overwrites the last. */
export class Spares {
  #arrays: Floats[];

  constructor(results: readonly Floats[]) {
    this.#arrays = results.map((values) => values.subarray(0, 0));
  }

  ofLength(length: number): Floats[] {
    this.#arrays = this.#arrays.map((values) =>
      values.length < length ? (createValues(typeOfValues(values), length) as Floats) : values,
    );
    return this.#arrays.map((values) => values.subarray(0, length).fill(0));
  }
}

/** A computation, and what the output calls each of its statistics. */
export interface NamedComputation extends Computation {
  readonly results: readonly Pick<Variable, "name" | "dimensions" | "attributes">[];
}

/**
 * The variables of each computation, all from one pass: where their inputs come from one earlier pass, that
 * computes each piece once, however long a period is. `room` is the bytes that may wait to be read.
 */
export function passVariables(computations: readonly NamedComputation[], room: number): ComputedVariable[][] {
  const all = computations.flatMap(({ results }) => results);
  const readShared = sharePass(async (slab, index, into) => {
    const queue = createQueue();
    const compute = (each: NamedComputation): Promise<Floats[]> =>
      computeSlab(
        each,
        slab,
        queue,
        each.results.map((result) => (result === all[index] ? into : undefined)),
      );
    return (await Promise.all(computations.map(compute))).flat();
  }, room);
  return computations.map(({ stored, shape, chunks, cost, results }) =>
    results.map((result) => {
      const read = async (slab = wholeSlab(shape), into?: Values): Promise<Floats> => {
        requireInside(slab, shape, result.name);
        return readShared(all.indexOf(result), slab, into as Floats | undefined);
      };
      const computed = { ...result, type: unpackVariable(stored).type, shape, chunks, read };
      return { ...withFillValue(computed, stored), cost: cost * (stored.cost ?? 1), pass: all[0].name };
    }),
  );
}

/** A variable as a reducer reads it. */
export interface ReducerInput {
  readonly variable: UnpackedVariable;
  /** A fill value that is still among its values. */
  readonly missing?: number;
}

/** A reducer skips one fill value by itself, so plain floats go to it as stored, which spares a pass over them. */
export function reducerInput(stored: Variable): ReducerInput {
  const missing = soleFill(stored);
  const unpacked = unpackVariable(stored);
  const raw = { ...unpacked, read: (...request) => stored.read(...request) } as UnpackedVariable;
  return { variable: missing === undefined ? unpacked : raw, missing };
}

const bytesIn = (results: readonly (Floats | undefined)[]): number =>
  results.reduce((sum, values) => sum + (values?.byteLength ?? 0), 0);

/**
 * Lets several variables share one pass over the data. Reading a slab of any of them computes that slab
 * of all, and the others wait to be read, once each. Beyond `room` bytes the oldest are forgotten.
 * `compute` is told which of them is read, and of any array that is offered for it.
 */
export function sharePass(
  compute: (slab: Slab, index: number, into?: Floats) => Promise<Floats[]>,
  room: number,
): (index: number, slab: Slab, into?: Floats) => Promise<Floats> {
  const waiting = new Map<string, (Floats | undefined)[]>();
  let held = 0;
  const forget = (key: string): void => {
    held -= bytesIn(waiting.get(key) ?? []);
    waiting.delete(key);
  };
  return async (index, slab, into) => {
    const key = `${slab.start} ${slab.count}`;
    const results = waiting.get(key)?.[index] ? waiting.get(key)! : await compute(slab, index, into);
    forget(key);
    for (const oldest of waiting.keys()) if (held > room) forget(oldest);
    const others = results.with(index, undefined as never);
    if (others.some((values) => values)) waiting.set(key, others);
    held += bytesIn(others);
    return results[index]!;
  };
}
