/** What `info` finds out about a file, as plain data. */
import { withCodedNames } from "../../conventions/coded-names.js";
import { findGrids } from "../../conventions/find-grids.js";
import type { FoundGrid } from "../../conventions/named-grid.js";
import { findTimeCoordinates } from "../../conventions/time/axis.js";
import { timeLabels } from "../../conventions/time/labels.js";
import { hasCode, type Warn, type Warning } from "../../errors.js";
import type { Dataset, VariableSchema } from "../../formats/dataset.js";
import { datasetOf, textAttribute } from "../../formats/variables.js";
import { isGridName } from "../../grids/generate/names.js";
import { isBareGrid } from "../open/held.js";
import { openSourceGrid, withDataset, withHints } from "../open/open-grid.js";
import { type GridOptions, isRegionFile } from "../options.js";
import { type GridSummary, summariseGrid } from "./grid-summary.js";

export interface VariableInfo extends Pick<VariableSchema, "name" | "type" | "dimensions" | "shape"> {
  readonly units?: string;
  readonly description?: string;
}

export interface GridInfo extends GridSummary, Pick<FoundGrid, "layout" | "reason"> {
  readonly dimensions: readonly string[];
  readonly variables: readonly VariableInfo[];
}

export interface TimeInfo {
  readonly dimension: string;
  readonly steps: number;
  readonly first: string;
  readonly last: string;
}

export interface FileInfo {
  readonly path: string;
  readonly format: string;
  readonly grids: readonly GridInfo[];
  readonly times: readonly TimeInfo[];
  /** Those that are on none of the grids and describe none. */
  readonly otherVariables: readonly VariableInfo[];
  readonly warnings: readonly Warning[];
  /** Why there are no grids. */
  readonly error?: { readonly code: string; readonly message: string };
}

export async function inspect(path: string, options: GridOptions): Promise<FileInfo> {
  const warnings: Warning[] = [];
  const warn: Warn = (warning) => void warnings.push(warning);
  if (isBareGrid(path)) {
    const [layout, reason] = isGridName(path)
      ? ["generated", `${path} is the name of a grid.`]
      : ["given", "It was given as a Grid."];
    const found = {
      ...(await openSourceGrid(path, options, warn)),
      layout,
      reason,
      fields: [],
      describedBy: [],
    };
    return report(datasetOf([], { path, format: layout }), [found], warnings);
  }
  if (isRegionFile(path)) {
    const { openRegionSource } = await import("../open/regions/source.js");
    const { dataset, found } = await openRegionSource(path, options, warn);
    return report(dataset, [found], warnings);
  }
  return withDataset(path, warn, async (opened) => {
    const dataset = withCodedNames(opened, options.variables);
    try {
      return await report(
        dataset,
        await withHints(options, warn, (hints) => findGrids(dataset, hints)),
        warnings,
      );
    } catch (error) {
      // The list of variables is what the user needs in order to name the coordinates.
      if (!hasCode(error, "no-grid")) throw error;
      return {
        ...(await report(dataset, [], warnings)),
        error: { code: error.code, message: error.message },
      };
    }
  });
}

async function report(dataset: Dataset, found: readonly FoundGrid[], warnings: Warning[]): Promise<FileInfo> {
  const variables = [...dataset.variables.values()].map((variable): VariableInfo => {
    const { name, type, dimensions, shape } = variable;
    const description = textAttribute(variable, "long_name") ?? textAttribute(variable, "standard_name");
    return { name, type, dimensions, shape, units: textAttribute(variable, "units"), description };
  });
  const warn: Warn = (warning) => void warnings.push(warning);
  const grids: GridInfo[] = [];
  for (const one of found) {
    const { layout, reason, names, fields } = one;
    const summary = await summariseGrid(one, warn);
    const own = variables.filter(({ name }) => fields.includes(name));
    grids.push({ layout, reason, dimensions: names.dimensions, ...summary, variables: own });
  }
  const placed = new Set(found.flatMap(({ fields, describedBy }) => [...fields, ...describedBy]));
  const otherVariables = variables.filter(({ name }) => !placed.has(name));
  const times = await timesOf(dataset, warn);
  return { path: dataset.path, format: dataset.format, grids, times, otherVariables, warnings };
}

async function timesOf(dataset: Dataset, warn: Warn): Promise<TimeInfo[]> {
  const times: TimeInfo[] = [];
  for (const { dimension } of findTimeCoordinates(dataset)) {
    const labels = await timeLabels(dataset, dimension, warn).catch((error: unknown) => {
      if (!hasCode(error, "bad-time")) throw error;
      warn({ code: "unreadable-time", message: error.message });
    });
    if (labels?.length)
      times.push({ dimension, steps: labels.length, first: labels[0], last: labels[labels.length - 1] });
  }
  return times;
}
