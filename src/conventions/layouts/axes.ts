/** Grids that are the product of two axes: in longitude and latitude, in a projection, or in a plane. */
import type { Variable } from "../../formats/dataset.js";
import { textAttribute } from "../../formats/variables.js";
import type { Axis, RectilinearGrid } from "../../grids/grid.js";
import { placeAxes } from "../../grids/projected.js";
import { buildRectilinear } from "../../grids/axes/rectilinear.js";
import { boundPairsOf } from "../describe/axes.js";
import { mappingOf } from "../grid-mapping.js";
import type { GridNames, ProjectedNames, SavedAxis, SavedVariable } from "../named-grid.js";
import { boundsOf, readAxisBounds } from "./bounds.js";
import { findFrame, type Frame, scaleBy } from "./frame.js";
import { type BuiltGrid, type Context, type Layout, namesOf } from "./layout.js";
import { bentBeside, whyNominal } from "./nominal.js";
import { dimensionsOf, type Pair } from "./pairs.js";
import { readNumbers } from "./read.js";

export function axesLayout(pair: Pair, context: Context): Layout {
  const { x, y } = pair;
  const { dataset } = context;
  const bounds = [x, y].map((axis) => boundsOf(axis, dataset));
  const meaning = {
    lonlat: "longitude and latitude",
    rotated: "rotated longitude and latitude",
    plane: "x and y",
  };
  const evidence = pair.declared ? "attributes" : "names";
  const edges = bounds.every(Boolean) ? "bounds" : "bounds inferred from the centres";
  return {
    layout: "rectilinear",
    reason: `${x.name} and ${y.name} are axes of ${meaning[pair.kind]} by their ${evidence}, with ${edges}.`,
    dimensions: dimensionsOf(pair, dataset),
    shape: [y.shape[0], x.shape[0]],
    keys: namesOf([x, y]),
    describedBy: namesOf([x, y, ...bounds, mappingOf(pair, dataset)]),
    async build() {
      const axes = await readAxes(pair, context);
      await warnIfNominal(pair, axes, context);
      return buildAxes(pair, axes, context);
    },
  };
}

async function warnIfNominal(pair: Pair, { x, y }: Axes, { dataset, warn, lon }: Context): Promise<void> {
  if (pair.kind !== "lonlat" || lon !== undefined) return;
  const evidence = whyNominal(pair, x, y, dataset) ?? (await bentBeside(pair, dataset));
  if (!evidence) return;
  warn({
    code: "nominal-axes",
    message: `${pair.x.name} and ${pair.y.name} are used, but may not be the cells' true places: ${evidence}. Give the model's grid file with --grid.`,
  });
}

/** The centres of two axes in the units of their frame. */
export interface Axes {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly frame: Frame;
}

export async function readAxes(pair: Pair, context: Context): Promise<Axes> {
  const [x, y] = [await readNumbers(pair.x), await readNumbers(pair.y)];
  const frame = await findFrame(pair, x, y, context);
  for (const values of [x, y]) scaleBy(frame.scale, values);
  return { x, y, frame };
}

export async function buildAxes(pair: Pair, { x, y, frame }: Axes, context: Context): Promise<BuiltGrid> {
  const { projection, mapping } = frame;
  const xBounds = await readAxisBounds(pair.x, context);
  const yBounds = await readAxisBounds(pair.y, context);
  for (const values of [xBounds, yBounds]) scaleBy(frame.scale, values);
  const spherical = frame.spherical && !projection?.metresPerUnit;
  const input = { x, y, xBounds, yBounds, spherical, names: [pair.x.name, pair.y.name] as const };
  const grid = buildRectilinear({ ...input, anySize: context.transient }, context.warn);
  const dimensions = dimensionsOf(pair, context.dataset);
  if (!projection || !mapping) {
    const names: GridNames = {
      dimensions,
      x: pair.x.name,
      y: pair.y.name,
      xBounds: xBounds && boundsOf(pair.x, context.dataset)?.name,
      yBounds: yBounds && boundsOf(pair.y, context.dataset)?.name,
      units: spherical ? undefined : textAttribute(pair.x, "units"),
      ...(mapping && { mapping }),
    };
    return { grid, names, layout: spherical ? "rectilinear" : "rectilinear, planar" };
  }
  const method = mapping.attributes.grid_mapping_name ?? mapping.attributes.epsg_code;
  return {
    grid: placeAxes(grid, projection, context.warn, context.meetsRegions),
    names: { dimensions, projected: saveAxes(pair, grid, frame, mapping) },
    layout: spherical
      ? "rotated or shifted longitude and latitude"
      : `projected${method ? ` (${method})` : ""}`,
    reason: `${pair.x.name} and ${pair.y.name} are axes in the CRS of ${context.crs ? "the flag" : `the grid mapping ${mapping.name}`}.`,
  };
}

function saveAxes(pair: Pair, grid: RectilinearGrid, frame: Frame, mapping: SavedVariable): ProjectedNames {
  // Angles are written in degrees, and lengths in the file's own units, which the mapping may rely on.
  const scale = grid.spherical ? 1 : frame.scale;
  const save = (variable: Variable, axis: Axis, letter: string, angle: string): SavedAxis => {
    const ownUnits = textAttribute(variable, "units");
    const isLength = pair.kind === "plane" && ownUnits && ownUnits !== "1";
    const length = isLength ? ownUnits : lengthUnit(frame.projection?.metresPerUnit);
    const onOtherDatum = frame.projection?.definition.parameters.proj === "longlat";
    const marks = onOtherDatum
      ? { standard_name: angle, units: letter === "x" ? "degrees_east" : "degrees_north" }
      : grid.spherical
        ? { standard_name: `grid_${angle}`, units: "degrees" }
        : { standard_name: `projection_${letter}_coordinate`, units: length };
    // GDAL takes an axis X that is not in metres for longitude, and moves it by a turn if it lies in this range.
    const passesForLongitude =
      !grid.spherical && length !== "m" && axis.centres.every((at) => at / scale > 180 && at / scale <= 540);
    return {
      name: variable.name,
      attributes: {
        ...marks,
        ...(!(letter === "x" && passesForLongitude) && { axis: letter.toUpperCase() }),
      },
      centres: Array.from(axis.centres, (value) => value / scale),
      bounds: Array.from(boundPairsOf(axis), (value) => value / scale),
    };
  };
  return { mapping, x: save(pair.x, grid.x, "x", "longitude"), y: save(pair.y, grid.y, "y", "latitude") };
}

const lengthUnit = (metres = 1): string => (metres === 1 ? "m" : metres === 1000 ? "km" : `${metres} m`);
