import { PolyregridError } from "../errors.js";
import type { Dataset, Variable } from "../formats/dataset.js";
import { textAttribute } from "../formats/variables.js";
import type { Placement } from "../grids/regions/build.js";
import { loadProjection } from "./layouts/frame.js";
import { namesIn, namesOf, variablesNamed } from "./layouts/layout.js";
import type { FoundGrid, GridHints } from "./named-grid.js";
import { readLabels } from "./read-labels.js";
import { isNumeric, unpackVariable } from "./unpack.js";

/** The regions of each container of CF polygon geometries, such as `aggregate` and GDAL write. */
export async function findRegions(dataset: Dataset, hints: GridHints): Promise<FoundGrid[]> {
  const found: FoundGrid[] = [];
  for (const container of dataset.variables.values()) {
    if (textAttribute(container, "geometry_type") !== "polygon") continue;
    found.push(await regionsOf(dataset, container, hints));
  }
  return found;
}

async function regionsOf(dataset: Dataset, container: Variable, hints: GridHints): Promise<FoundGrid> {
  const named = (owner: Variable, attribute: string): Variable[] =>
    variablesNamed(dataset, namesIn(owner, attribute));
  const nodes = named(container, "node_coordinates");
  const [x, y] = ["X", "Y"].map(
    (axis, i) => nodes.find((node) => textAttribute(node, "axis") === axis) ?? nodes[i],
  );
  const [counts, parts, holes, mapping] = [
    "node_count",
    "part_node_count",
    "interior_ring",
    "grid_mapping",
  ].map((attribute) => named(container, attribute).at(0));
  const broken = (problem: string): PolyregridError =>
    new PolyregridError(
      "bad-file",
      `${dataset.path}: the polygons of ${container.name} ${problem}. Write the file again.`,
    );
  if (!x || !y || counts?.shape.length !== 1) throw broken("lack node_coordinates or node_count");
  const [xs, ys, nodeCounts, ringLengths, isHole] = await Promise.all(
    [x, y, counts, parts ?? counts, holes].map((variable) =>
      variable ? unpackVariable(variable).read() : [],
    ),
  );
  const geometries = nestRings(xs, ys, nodeCounts, ringLengths, isHole);
  if (!geometries) throw broken("have counts of nodes that do not add up");

  const [dimension] = counts.dimensions;
  const onRegions = [...dataset.variables.values()].filter((variable) =>
    variable.dimensions.includes(dimension),
  );
  const labels = [...new Set(onRegions.flatMap((variable) => named(variable, "coordinates")))].filter(
    (variable) =>
      variable.dimensions[0] === dimension && variable.shape.length === (variable.type === "char" ? 2 : 1),
  );
  const [id, ...kept] = await Promise.all(
    labels.map(async (label) => ({
      name: textAttribute(label, "long_name") ?? label.name,
      values: await readLabels(label),
    })),
  );
  const features = geometries.map((coordinates, i) => ({
    id: id?.values[i],
    properties: Object.fromEntries(kept.map(({ values }, k) => [k, values[i]])),
    geometry: { type: "MultiPolygon", coordinates },
  }));
  const { buildRegions } = await import("../grids/regions/build.js");
  // The file does not say which of its labels are ids, so regions repeat only if all of them do.
  const moreIds = kept.map((_, k) => String(k));
  const settings = { antimeridian: "literal", moreIds, ...(await placementOf(x, mapping, hints)) } as const;
  const describedBy = namesOf([container, ...nodes, counts, parts, holes, mapping, ...labels]);
  return {
    grid: buildRegions(features, settings, hints.warn).grid,
    names: { dimensions: [dimension], regions: { id: id?.name ?? "id", kept } },
    layout: "CF polygon geometries",
    reason: `${container.name} has the geometry_type polygon.`,
    fields: onRegions
      .filter((variable) => isNumeric(variable) && !describedBy.includes(variable.name))
      .map(({ name }) => name),
    describedBy,
  };
}

async function placementOf(x: Variable, mapping: Variable | undefined, hints: GridHints): Promise<Placement> {
  const crs =
    hints.crs ?? (mapping && (textAttribute(mapping, "crs_wkt") ?? textAttribute(mapping, "spatial_ref")));
  if (crs === undefined) return { planar: !textAttribute(x, "units")?.startsWith("degree") };
  return { projection: await loadProjection(crs) };
}

/** The coordinates of a GeoJSON MultiPolygon for each geometry, or undefined if the counts disagree. */
function nestRings(
  ...[x, y, nodeCounts, ringLengths, isHole]: ArrayLike<number>[]
): number[][][][][] | undefined {
  const geometries: number[][][][][] = [];
  let [node, part] = [0, 0];
  for (let i = 0; i < nodeCounts.length; i++) {
    const polygons: number[][][][] = [];
    for (const end = node + nodeCounts[i]; node !== end; node += ringLengths[part++]) {
      if (!(ringLengths[part] >= 0 && node + ringLengths[part] <= Math.min(end, x.length))) return undefined;
      const ring = Array.from({ length: ringLengths[part] }, (_, k) => [x[node + k], y[node + k]]);
      if (ring.length === 0) continue;
      if (!isHole[part] || polygons.length === 0) polygons.push([]);
      polygons[polygons.length - 1].push([...ring, ring[0]]);
    }
    geometries.push(polygons);
  }
  return geometries;
}
