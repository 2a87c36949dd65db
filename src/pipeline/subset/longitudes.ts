import { boundsOf } from "../../conventions/layouts/bounds.js";
import { readNumbers } from "../../conventions/layouts/read.js";
import { angleUnit, roleOf } from "../../conventions/layouts/roles.js";
import { unpackVariable, withoutAttributes } from "../../conventions/unpack.js";
import type { Dataset, Variable } from "../../formats/dataset.js";
import { memoryVariable, sizedDimensions } from "../../formats/variables.js";
import { wholeTurns } from "../../geometry/angles.js";
import { amend } from "./cut.js";

/** Longitudes that run on without a jump, from a least one within half a turn of 0. */
export function inOneRun(longitudes: Float64Array, turn: number): Float64Array {
  const run = longitudes.slice();
  for (let k = 1; k < run.length; k++) run[k] += wholeTurns(run[k - 1] - run[k], turn);
  if (run.every((value, k) => value === longitudes[k])) return run;
  const shift = wholeTurns(Math.min(run[0], run.at(-1)!), turn);
  return longitudes.map((value, k) => value + wholeTurns(run[k] - shift - value, turn));
}

/** Turns the axes of longitude along these dimensions, and their bounds, so that they pass the seam. */
export async function withSteadyLongitudes(
  dataset: Dataset,
  dimensions: readonly string[],
): Promise<Dataset> {
  const turned = new Map<string, Variable>();
  for (const axis of dataset.variables.values()) {
    const role = dimensions.includes(axis.dimensions.join()) ? roleOf(axis) : undefined;
    if (role?.axis !== "x" || role.kind === "plane" || turned.has(axis.name)) continue;
    const turn = angleUnit(axis) === "radians" ? 2 * Math.PI : 360;
    const stored = await readNumbers(axis);
    const centres = inOneRun(stored, turn);
    if (centres.every((value, k) => value === stored[k])) continue;
    turned.set(axis.name, withValues(axis, centres));
    const bounds = boundsOf(axis, dataset);
    if (!bounds) continue;
    const perCell = bounds.shape[0] === centres.length ? (bounds.shape[1] ?? 1) : 1;
    const cellOf = (k: number): number =>
      bounds.shape.length === 1 ? Math.min(k, centres.length - 1) : Math.floor(k / perCell) % centres.length;
    const values = (await readNumbers(bounds)).map(
      (value, k) => value + wholeTurns(centres[cellOf(k)] - value, turn),
    );
    turned.set(bounds.name, withValues(bounds, values));
  }
  return amend(dataset, [...turned.values()]);
}

/** It stays float32 only if that loses nothing. */
function withValues(variable: Variable, values: Float64Array): Variable {
  const isSingle = variable.type === "float32" && values.every((value) => Math.fround(value) === value);
  const attributes = withoutAttributes(unpackVariable(variable).attributes, [
    "actual_range",
    "modulo",
    "topology",
  ]);
  return memoryVariable(
    variable.name,
    sizedDimensions(variable),
    isSingle ? Float32Array.from(values) : values,
    attributes,
  );
}
