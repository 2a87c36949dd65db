import { unpackVariable } from "../../src/conventions/unpack.js";
import { createDataset } from "../../src/formats/create.js";
import { openDataset } from "../../src/formats/open.js";
import { wholeSlab } from "../../src/formats/variables.js";

/** Every variable of a file with its values, and the codes of the warnings on the way. */
export async function readWhole(path, { unpack = false } = {}) {
  const warnings = [];
  const dataset = await openDataset(path, ({ code }) => warnings.push(code));
  try {
    const variables = {};
    for (const [name, variable] of dataset.variables) {
      const values = await (
        unpack && variable.type !== "string" ? unpackVariable(variable) : variable
      ).read();
      const attributes = Object.entries(variable.attributes).map(([key, value]) => [
        key,
        typeof value === "string" ? value : [...value],
      ]);
      variables[name] = { ...variable, attributes: Object.fromEntries(attributes), values: [...values] };
    }
    return { variables, warnings, format: dataset.format };
  } finally {
    dataset.close();
  }
}

/** The largest difference between two lists. A NaN in only one of them, or another length, is infinite. */
export function largestDifference(actual, expected) {
  let largest = actual.length === expected.length ? 0 : Infinity;
  for (let i = 0; i < actual.length; i++) {
    if (Object.is(actual[i], expected[i])) continue;
    const difference = Math.abs(actual[i] - expected[i]);
    largest = Math.max(largest, Number.isNaN(difference) ? Infinity : difference);
  }
  return largest;
}

/** Writes a dataset in the format that the path asks for, each variable as one slab. */
export async function copyDataset(dataset, path, options = {}) {
  const writer = await createDataset(path, dataset, options);
  try {
    for (const variable of dataset.variables.values())
      await writer.write(variable.name, wholeSlab(variable.shape), await variable.read());
    await writer.finish();
  } catch (error) {
    writer.abandon();
    throw error;
  }
}
