import type { FileReader } from "../../file-reader.js";
import type { Hdf5File } from "./model.js";

export async function openHdf5(file: FileReader): Promise<Hdf5File> {
  file.close();
  return (await import("./library.js")).openWithLibrary(file.path);
}
