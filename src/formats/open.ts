import { statSync } from "node:fs";
import { ignoreWarning, PolyregridError, type Warn } from "../errors.js";
import type { Dataset } from "./dataset.js";
import { onFile } from "./file-errors.js";
import { type FileReader, openFileReader } from "./file-reader.js";
import { findSuperblock } from "./netcdf/hdf5/signature.js";
import { unknownFormat } from "./unknown-format.js";

/** Enough of a file's start to tell its format. */
const HEAD_LENGTH = 1024;

/**
 * Opens a file of arrays, whose format is known by its content. Values are read only when asked for.
 * Close the dataset when done.
 */
export async function openDataset(path: string, warn: Warn = ignoreWarning): Promise<Dataset> {
  if (onFile("read", path, () => statSync(path)).isDirectory()) {
    throw new PolyregridError("bad-file", `${path} is a folder. Give the path of a file.`);
  }
  const file = openFileReader(path);
  try {
    return await openByContent(file, warn);
  } catch (error) {
    file.close();
    throw error;
  }
}

/** The dataset takes over the file, and closes it. */
async function openByContent(file: FileReader, warn: Warn): Promise<Dataset> {
  const head = file.read(0, Math.min(file.size, HEAD_LENGTH)).toString("latin1");
  if (head.startsWith("CDF") && head.charCodeAt(3) < 32) {
    return (await import("./netcdf/classic.js")).openClassic(file);
  }
  if (findSuperblock(file) !== undefined) {
    return (await import("./netcdf/netcdf4.js")).openNetcdf4(file, warn);
  }
  throw unknownFormat(file.path, head);
}
