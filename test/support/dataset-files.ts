import { expect } from "vitest";
import { PolyregridError } from "../../src/errors.js";
import { createDataset } from "../../src/formats/create.js";
import { openDataset } from "../../src/formats/open.js";
import { wholeSlab } from "../../src/formats/variables.js";

/** Everything in a dataset as plain data, in order, for comparing. Closes the dataset. */
export async function contentOf(dataset) {
  try {
    const variables = [];
    for (const { name, type, dimensions, shape, attributes, read } of dataset.variables.values()) {
      variables.push({ name, type, dimensions, shape, attributes, values: await read() });
    }
    return { dimensions: [...dataset.dimensions.values()], attributes: dataset.attributes, variables };
  } finally {
    dataset.close();
  }
}

export const contentOfFile = async (path) => contentOf(await openDataset(path));

/** Writes each variable whole. */
export async function saveDataset(path, dataset, options = {}) {
  const writer = await createDataset(path, dataset, options);
  for (const { name, shape, read } of dataset.variables.values()) {
    await writer.write(name, wholeSlab(shape), await read());
  }
  await writer.finish();
  return path;
}

/** The result, or undefined if it was refused in the proper way. */
export async function resultOrRefusal(promise) {
  try {
    return await promise;
  } catch (error) {
    expect(error).toBeInstanceOf(PolyregridError);
    return undefined;
  }
}
