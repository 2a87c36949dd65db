/** Writes netCDF-4. Values go to the file as they come, and its structure follows them at the end. */
import { product } from "../../arrays.js";
import { PolyregridError } from "../../errors.js";
import type { DatasetWriter, Schema, Slab, Values, WriterOptions } from "../dataset.js";
import { holdsType, requireInside, typeOfValues } from "../variables.js";
import { bytesOf } from "../bytes.js";
import { storeStrings } from "./hdf5/write/heap.js";
import { SUPERBLOCK_SIZE } from "./hdf5/write/messages.js";
import { Output } from "../output/output-file.js";
import { createPause } from "../output/process-end.js";
import { planArrays, type PlannedArray, requireStorable } from "./writer-plan.js";
import { writeStructure } from "./writer-structure.js";

export function createNetcdf4(
  path: string,
  schema: Schema,
  { compress = 0 }: WriterOptions = {},
): DatasetWriter {
  requireStorable(schema, path);
  const output = new Output(path);
  output.reserve(SUPERBLOCK_SIZE);
  const arrays = planArrays(schema, output, compress);
  const variables = new Map(arrays.filter((array) => !array.isBare).map((array) => [array.name, array]));
  const written = new Map<string, number>();
  const pause = createPause();

  return {
    async write(name, slab, values) {
      const array = variables.get(name);
      if (!array) throw new PolyregridError("not-found", `${path} has no variable ${name} to write.`);
      requireFit(array, slab, values);
      await array.storage.write(slab, Array.isArray(values) ? storeStrings(output, values) : bytesOf(values));
      written.set(name, (written.get(name) ?? 0) + values.length);
      await pause();
    },
    async finish() {
      for (const { name, shape } of variables.values()) {
        const count = written.get(name) ?? 0;
        if (count === product(shape)) continue;
        throw new PolyregridError(
          "io",
          `${path}: ${name} has ${product(shape)} values, but ${count} were written.`,
        );
      }
      await writeStructure(output, arrays, schema.attributes);
      output.close();
    },
    abandon() {
      try {
        output.close();
      } catch {
        // The failure that led here is the one to report.
      }
    },
  };
}

function requireFit({ name, type, shape }: PlannedArray, slab: Slab, values: Values): void {
  requireInside(slab, shape, name);
  const [given, length] = [typeOfValues(values), product(slab.count)];
  if (values.length === length && holdsType(values, type)) return;
  const problem = `takes ${length} values of type ${type}, not ${values.length} of type ${given}`;
  throw new PolyregridError("bad-shape", `A slab of ${name} ${problem}.`);
}
