import type { FileReader } from "../../file-reader.js";
import type { Hdf5Array, Hdf5File } from "./model.js";
import { Unfamiliar } from "./read/cursor.js";
import { parseHdf5 } from "./read/file.js";

/**
 * Starting the HDF5 library takes longer than many whole jobs, and each thread would pay again. So we
 * parse the structures that netCDF writes ourselves, and call on the library for anything else.
 */
export async function openHdf5(file: FileReader): Promise<Hdf5File> {
  let opening: Promise<Hdf5File> | undefined;
  let library: Hdf5File | undefined;
  const openLibrary = (): Promise<Hdf5File> =>
    (opening ??= import("./library.js").then(
      async (module) => (library = await module.openWithLibrary(file.path)),
    ));
  const libraryArray = async (path: string): Promise<Hdf5Array> =>
    (await openLibrary()).arrays.find((array) => array.path === path)!;
  try {
    const parsed = parseHdf5(file, libraryArray);
    return {
      ...parsed,
      close() {
        parsed.close();
        library?.close();
      },
    };
  } catch (error) {
    if (!(error instanceof Unfamiliar)) throw error;
    file.close();
    return openLibrary();
  }
}
