import { headOf } from "../../../src/formats/file-reader.js";
import { formatOf } from "../../../src/formats/format-of.js";
import { bufferReader } from "../../../src/formats/input/reader.js";
import { isRegionFile } from "../../../src/pipeline/options.js";
import { pathOf, type Role } from "../job.js";
import { mount } from "../node/fs.js";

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
