import type { Attributes, Dimension, Variable } from "../../formats/dataset.js";
import { type LabelColumn, typeOfLabels } from "../../formats/tables/table.js";
import { containerVariable, memoryVariable } from "../../formats/variables.js";
import type { RegionGrid, RegionId } from "../../grids/grid.js";
import { signedArea } from "../../geometry/plane-ring.js";
import { ringAt } from "../../grids/regions/draft.js";
import { coordinateAttributes } from "./axes.js";
import { computedVariable } from "./cells.js";
import type { Namer, GridPart } from "./namer.js";
import type { GridNames } from "../named-grid.js";

/** The columns that identify regions: their ids, then the fields that were kept. */
export function regionColumns(grid: Pick<RegionGrid, "ids">, names: GridNames): LabelColumn[] {
  const kept = names.regions?.kept ?? [];
  return [
    { kind: "labels", name: names.regions?.id ?? "id", labels: grid.ids },
    ...kept.map(({ name, values }): LabelColumn => ({ kind: "labels", name, labels: values })),
  ];
}

/** The ids and kept fields as coordinates, and the outlines as CF geometries. */
export function describeRegions(
  grid: RegionGrid,
  names: GridNames,
  dimension: Dimension,
  namer: Namer,
): GridPart {
  const columns = regionColumns(grid, names).map((column) => ({
    ...column,
    as: namer.variable(legalName(column.name)),
  }));
  // Outlines are deferred only for a table, which takes none from here.
  const geometry =
    !grid.own?.isDeferred && grid.x.length > 0 ? geometryVariables(grid, names, dimension, namer) : [];
  // GDAL takes the variables that name the container as the features' fields.
  const link: Attributes = geometry.length > 0 ? { geometry: geometry[0].name } : {};
  const labels = columns.map(({ name, labels, as }) =>
    labelVariable(as, dimension, labels, { long_name: name, ...link }),
  );
  const coordinates = labels.map(({ name }) => name).join(" ");
  return { variables: [...labels, ...geometry], fieldAttributes: { coordinates, ...link } };
}

/** netCDF forbids slashes and most first characters, and a blank would split `coordinates`. */
export const legalName = (field: string): string =>
  field.replace(/[\s/\p{Cc}]/gu, "_").replace(/^(?![\p{L}\p{N}_])/u, "_");

export function labelVariable(
  name: string,
  dimension: Dimension,
  labels: readonly RegionId[],
  attributes: Attributes,
): Variable {
  const type = typeOfLabels(labels);
  const values =
    type === "string"
      ? labels.map((label) => String(label ?? ""))
      : type === "int32" && !labels.includes(null)
        ? Int32Array.from(labels as number[])
        : Float64Array.from(labels, (label) => Number(label ?? NaN));
  return memoryVariable(name, [dimension], values, attributes);
}

/** Regions on the sphere are in WGS 84, and GDAL shows no CRS unless it is told so. */
const LON_LAT: Attributes = {
  grid_mapping_name: "latitude_longitude",
  semi_major_axis: Float64Array.of(6378137),
  inverse_flattening: Float64Array.of(298.257223563),
};

/** The container first, as section 7.5 of CF 1.8 lays it out. */
function geometryVariables(grid: RegionGrid, names: GridNames, region: Dimension, namer: Namer): Variable[] {
  const { ringStarts, cellStarts } = grid;
  const node = namer.dimension("node", grid.x.length);
  const part = namer.dimension("part", ringStarts.length - 1);
  const [x, y] = (["x", "y"] as const).map((axis) => {
    const attributes = {
      ...coordinateAttributes(axis, grid.spherical, names.units),
      axis: axis.toUpperCase(),
    };
    return memoryVariable(namer.variable(`node_${axis}`), [node], grid[axis], attributes);
  });
  // A table has no use for these, so they are counted only when they are read.
  const counter = (name: string, dimension: Dimension, count: (index: number) => number): Variable =>
    computedVariable(namer.variable(name), "int32", [dimension], {}, (from, to) =>
      new Int32Array(to - from).map((_, k) => count(from + k)),
    );
  let firstRings: Set<number> | undefined;
  const isHole = (r: number): boolean =>
    signedArea(ringAt(grid, r)) < 0 && !(firstRings ??= new Set(cellStarts)).has(r);
  const counts = {
    node_count: counter(
      "node_count",
      region,
      (i) => ringStarts[cellStarts[i + 1]] - ringStarts[cellStarts[i]],
    ),
    part_node_count: counter("part_node_count", part, (r) => ringStarts[r + 1] - ringStarts[r]),
    interior_ring: counter("interior_ring", part, (r) => Number(isHole(r))),
  };
  const mappings = grid.spherical ? [containerVariable(namer.variable("crs"), LON_LAT)] : [];
  const container = containerVariable(namer.variable("geometry"), {
    geometry_type: "polygon",
    node_coordinates: `${x.name} ${y.name}`,
    ...(mappings.length > 0 && { grid_mapping: mappings[0].name }),
    ...Object.fromEntries(Object.entries(counts).map(([role, { name }]) => [role, name])),
  });
  return [container, x, y, ...Object.values(counts), ...mappings];
}
