import { writeFileSync } from "node:fs";
import { unpackVariable } from "../conventions/unpack.js";
import { PolyregridError, type Warn } from "../errors.js";
import { textAttribute } from "../formats/variables.js";
import { nameOf } from "../formats/input/paths.js";
import { requireWritable, withStagedOutput } from "../formats/output/staged-output.js";
import { parseBox, parsePlaneBox } from "../grids/generate/box.js";
import { requireOwners } from "../pipeline/open/missing/owners.js";
import { rasterOfCells, SAMPLES } from "./cell-raster.js";
import { drawFigure, type Panel, roomForMaps } from "./figure.js";
import { type Size, viewOf } from "./frame.js";
import { gather } from "./gather.js";
import { chooseSlice, type SliceOptions } from "./slice.js";
import { openSubject, type SubjectOptions } from "./subject.js";
import { magnified } from "./view.js";

export interface PlotOptions extends SubjectOptions, SliceOptions {
  readonly output?: string;
  readonly bbox?: readonly number[];
  readonly range?: readonly [number, number];
  readonly mesh?: boolean;
  readonly title?: string;
}

/** More maps than this are too many to read, and each holds its samples until all are drawn. */
const MAX_MAPS = 8;

/** Draws a map of each file, all with one colour bar, as a PNG. It is written to the output, if there is one. */
export async function plotFiles(
  paths: readonly string[],
  options: PlotOptions,
  warn: Warn,
): Promise<Uint8Array> {
  const { output, variables = [] } = options;
  const refuse = (problem: string): never => {
    throw new PolyregridError("bad-option", problem);
  };
  if (output !== undefined && !/\.png$/i.test(output))
    refuse(`A plot is a PNG, so ${output} must end in .png.`);
  const inputs = [...paths, ...(options.grid ? [options.grid] : [])];
  const maps = paths.flatMap((path) =>
    (variables.length ? variables : [undefined]).map((name) => ({ path, name })),
  );
  if (maps.length > MAX_MAPS) refuse(`One picture holds at most ${MAX_MAPS} maps, not ${maps.length}.`);
  if (output) requireWritable(output, inputs);

  const panels: (Panel & { legend: string; units: string })[] = [];
  for (const { path, name } of maps)
    panels.push(await panelOf(path, paths, name, roomForMaps(maps.length), options, warn));
  const distinct = (texts: string[]): string[] => [...new Set(texts)];
  const units = distinct(panels.map((panel) => panel.units));
  if (units.length > 1) {
    const listed = units.map((unit) => unit || "none").join(", ");
    warn({
      code: "mixed-units",
      message: `The maps share one colour bar, but their units differ: ${listed}.`,
    });
  }
  const legend = distinct(panels.map((panel) => panel.legend)).join(", ");
  const png = drawFigure(panels, legend, options.range).toPng();
  if (output) await withStagedOutput(output, inputs, async (staged) => writeFileSync(staged, png));
  return png;
}

async function panelOf(
  path: string,
  allPaths: readonly string[],
  name: string | undefined,
  room: Size,
  options: PlotOptions,
  warn: Warn,
): Promise<Panel & { legend: string; units: string }> {
  const { dataset, grid, gridDimensions, variable, bare } = await openSubject(path, name, options, warn);
  try {
    await requireOwners(dataset, { missing: options.missing }, allPaths);
    const { start, captions } = await chooseSlice(dataset, variable, gridDimensions, options, warn);
    const view = await viewOf(
      grid,
      room,
      options.bbox && (grid.spherical ? parseBox : parsePlaneBox)(options.bbox),
    );
    const cells = await rasterOfCells(grid, magnified(view, SAMPLES));
    const values = await gather({ variable: unpackVariable(variable), gridDimensions, start }, cells);
    if (values.every(Number.isNaN)) {
      warn({ code: "empty-plot", message: `${path}: no value of ${variable.name} shows on the map.` });
    }
    const units = textAttribute(variable, "units") ?? "";
    const count = `${grid.size.toLocaleString("en-US")} ${grid.kind === "regions" ? "regions" : "cells"}`;
    const names = ["long_name", "standard_name"].map((key) => textAttribute(variable, key));
    return {
      view,
      cells,
      values,
      edges: Boolean(options.mesh) || bare || grid.kind === "regions",
      title: options.title ?? (names[0] || names[1]?.replaceAll("_", " ") || variable.name),
      subtitle: [nameOf(path), ...captions, count].join("  ·  "),
      legend: ["", "1"].includes(units) ? variable.name : `${variable.name} (${units})`,
      units,
    };
  } finally {
    dataset.close();
  }
}
