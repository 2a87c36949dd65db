import { headOf } from "../../../src/formats/file-reader.js";
import { formatOf } from "../../../src/formats/format-of.js";
import { bufferReader } from "../../../src/formats/input/reader.js";
import { isRegionFile } from "../../../src/pipeline/options.js";
import type { Runtime } from "../../../src/pipeline/runtime.js";
import { type Input, type Job, pathOf, type Role } from "../job.js";
import { mount } from "../node/fs.js";
import { variablesOf } from "./data.js";

/** What each file holds, by its content. Undefined where that does not tell, as in an archive or after damage. */
export function rolesOf({ files }: { readonly files: readonly File[] }): (Role | undefined)[] {
  mount(files);
  return files.map(pathOf).map((path) => {
    try {
      if (isRegionFile(path)) return "regions";
      return (formatOf(bufferReader(path, headOf(path))) ?? "zip") === "zip" ? undefined : "data";
    } catch {
      // Opening it will say what is wrong.
      return undefined;
    }
  });
}

/** Which of two files, if either, holds the cells that the other lacks. */
export async function meshAmong(
  { files }: { readonly files: readonly File[] },
  runtime: Runtime,
): Promise<number | undefined> {
  mount(files);
  const inputs = files.map((file, id): Input => ({ id, files: [file], sidecars: [] }));
  const opens = (job: Job): Promise<boolean> => variablesOf(job, runtime).then(Boolean, () => false);
  for (const [k, grid] of inputs.entries()) {
    const data = inputs[1 - k];
    if (!(await opens({ data })) && (await opens({ data, grid }))) return k;
  }
  return undefined;
}
