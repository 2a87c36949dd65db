import { unpackVariable } from "../../src/conventions/unpack.js";
import { datasetOf } from "../../src/formats/variables.js";
import { planLevels } from "../../src/pipeline/steps/levels/plan.js";
import { readLevelOptions } from "../../src/pipeline/steps/levels/request.js";
import { applyStep } from "../../src/pipeline/steps/recipe.js";
import { planLinearTime } from "../../src/pipeline/steps/time/linear.js";
import { planTime } from "../../src/pipeline/steps/time/plan.js";
import { readTimeOptions } from "../../src/pipeline/steps/time/request.js";
import { variable } from "./files.js";

/** Resamples variables in memory, in height if the options have `levels` and otherwise in time. */
export async function resampled(variables, { memory = 2 ** 27, ...options }) {
  const warnings = [];
  const input = Array.isArray(variables) ? datasetOf(variables, { path: "in.nc" }) : variables;
  const warn = ({ code }) => warnings.push(code);
  const step = options.levels
    ? await planLevels(input, readLevelOptions(options), warn)
    : await (options.method === "linear" ? planLinearTime : planTime)(input, readTimeOptions(options), warn);
  const dataset = await applyStep(input, structuredClone(step), memory);
  const read = async (name, slab?) =>
    Array.from(await unpackVariable(dataset.variables.get(name)).read(slab));
  return { dataset, warnings, read, attributesOf: (name) => dataset.variables.get(name).attributes };
}

/** A time coordinate whose steps lie between these edges, in days of 2001. */
export function stepsBetween(edges, attributes = {}) {
  const [time, starts] = [edges.length - 1, edges.slice(0, -1)];
  return [
    variable("time", { time }, starts, {
      units: "days since 2001-01-01",
      bounds: "time_bnds",
      ...attributes,
    }),
    variable(
      "time_bnds",
      { time, bnds: 2 },
      starts.flatMap((start, i) => [start, edges[i + 1]]),
    ),
  ];
}

export const sum = (values) => values.reduce((a, b) => a + (b || 0), 0);
