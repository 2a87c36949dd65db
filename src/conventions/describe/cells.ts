import { product } from "../../arrays.js";
import type { Attributes, Dimension, Variable } from "../../formats/dataset.js";
import { copyCommon, createValues, defineVariable } from "../../formats/variables.js";
import { cellCentres, cornerCoordinates } from "../../grids/cells.js";
import { isPolygons, type OpaqueGrid, type PolygonGrid } from "../../grids/grid.js";
import type { GridNames } from "../named-grid.js";
import { coordinateAttributes } from "./axes.js";
import type { Namer, GridPart } from "./namer.js";

/** A variable whose values are computed for a range of its first dimension. */
export function computedVariable(
  name: string,
  type: "float64" | "int32",
  dimensions: readonly Dimension[],
  attributes: Attributes,
  compute: (from: number, to: number) => Float64Array | Int32Array,
): Variable {
  const shape = dimensions.map((dimension) => dimension.size);
  return defineVariable({ name, type, attributes }, dimensions, (slab, into) => {
    const values = compute(slab.start[0], slab.start[0] + slab.count[0]);
    if (values.length === product(slab.count)) return values;
    const rows = { start: shape.map(() => 0).with(0, slab.start[0]), count: shape.with(0, slab.count[0]) };
    const part = into ?? createValues(type, product(slab.count));
    copyCommon({ ...rows, values }, { ...slab, values: part });
    return part;
  });
}

/** A centre for each cell, with its corners as CF bounds where they are known. */
export function describeCells(
  grid: PolygonGrid | OpaqueGrid,
  names: GridNames,
  dimensions: readonly Dimension[],
  namer: Namer,
): GridPart {
  if (grid.kind === "opaque" && !grid.centreX) return { variables: [], fieldAttributes: {} };
  const perRow = grid.size / grid.shape[0];
  const corners =
    isPolygons(grid) && namer.dimension(names.cornerDimension ?? "vertices", grid.slots, "shared");
  const [x, y] = (["x", "y"] as const).map((axis) => {
    const wanted = names[axis] ?? (grid.spherical ? { x: "lon", y: "lat" }[axis] : `${axis}c`);
    // A variable named after a dimension must be that dimension's axis.
    const name = namer.variable(dimensions.some(({ name }) => name === wanted) ? `${wanted}_centre` : wanted);
    const attributes = coordinateAttributes(axis, grid.spherical, names.units);
    const centres = (extra: Attributes): Variable =>
      computedVariable(name, "float64", dimensions, { ...attributes, ...extra }, (from, to) => {
        return cellCentres(grid, from * perRow, to * perRow)[axis];
      });
    if (!corners) return [centres({})];
    const boundsName = namer.variable(names[`${axis}Bounds`] ?? `${name}_bnds`);
    const bounds = computedVariable(boundsName, "float64", [...dimensions, corners], {}, (from, to) => {
      const [first, end] = [from * perRow, to * perRow];
      return storedCorners(grid, axis, first, end) ?? cornerCoordinates(grid, axis, first, end);
    });
    return [centres({ bounds: boundsName }), bounds];
  });
  return { variables: [...x, ...y], fieldAttributes: { coordinates: `${y[0].name} ${x[0].name}` } };
}

/** The grid's own array, where it is already what a file needs. Only writers read it, and they change nothing. */
function storedCorners(
  grid: PolygonGrid,
  axis: "x" | "y",
  first: number,
  end: number,
): Float64Array | undefined {
  const nodes = axis === "x" ? grid.nodeX : grid.nodeY;
  if (grid.corners || !(nodes instanceof Float64Array)) return undefined;
  for (let cell = first; cell < end; cell++) if (grid.signedAreas[cell] < 0) return undefined;
  return nodes.subarray(first * grid.slots, end * grid.slots);
}
