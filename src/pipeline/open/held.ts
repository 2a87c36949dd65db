/** Grids and weights that a program gave in place of files. For the length of its call, a path stands for each. */
import type { NamedGrid } from "../../conventions/named-grid.js";
import { isGridName } from "../../grids/generate/names.js";
import type { WeightsFile } from "../../weight-files/weights-file.js";

export const heldGrids = new Map<string, NamedGrid>();
export const heldWeights = new Map<string, WeightsFile>();

/** Whether a path stands for cells alone, with no file behind it. */
export const isBareGrid = (path: string): boolean => isGridName(path) || heldGrids.has(path);
