import { FACE_NODES, NO_NODE } from "../../formats/coordinates.js";
import type { Variable } from "../../formats/dataset.js";
import { containerVariable, memoryVariable } from "../../formats/variables.js";
import type { PolygonGrid } from "../../grids/grid.js";
import type { GridNames } from "../named-grid.js";
import { coordinateAttributes } from "./axes.js";
import { computedVariable } from "./cells.js";
import type { Namer, GridPart } from "./namer.js";

/** Without this, CDO takes nodes and faces for fields on other grids, and most of its operators stop. */
const NOT_A_FIELD = { cdi: "ignore" };

/** The nodes of a range of faces as UGRID wants them: counter-clockwise, and padded by a fill value. */
function faceNodes(
  { slots, signedAreas }: PolygonGrid,
  corners: Int32Array,
  from: number,
  to: number,
): Int32Array {
  const faces = new Int32Array((to - from) * slots).fill(NO_NODE);
  for (let cell = from, start = 0; cell < to; cell++, start += slots) {
    const clockwise = signedAreas[cell] < 0;
    let end = start;
    for (let slot = 0; slot < slots; slot++) {
      const node = corners[cell * slots + (clockwise ? slots - 1 - slot : slot)];
      if (end === start || (node !== faces[end - 1] && node !== faces[start])) faces[end++] = node;
    }
  }
  return faces;
}

/** The UGRID variables of a mesh, beside its `cells`: the centres and bounds that CF tools read. */
export function describeTopology(
  grid: PolygonGrid,
  { mesh, units }: GridNames,
  cells: readonly Variable[],
  namer: Namer,
): GridPart | undefined {
  const { corners } = grid;
  if (!mesh || !corners) return undefined;
  const [centreX, boundsX, centreY] = cells;
  const faceDimensions = boundsX.dimensions.map((name, d) => ({ name, size: boundsX.shape[d] }));
  const name = namer.variable(mesh.name ?? "mesh");
  const nodeDimension = namer.dimension(mesh.nodeDimension ?? "node", grid.nodeX.length);
  const nodes = (["x", "y"] as const).map((axis) => {
    const key = axis === "x" ? "nodeX" : "nodeY";
    const attributes = { ...coordinateAttributes(axis, grid.spherical, units), ...NOT_A_FIELD };
    return memoryVariable(
      namer.variable(mesh[key] ?? `${name}_node_${axis}`),
      [nodeDimension],
      grid[key],
      attributes,
    );
  });
  const faces = computedVariable(
    namer.variable(mesh.faces ?? `${name}_face_nodes`),
    "int32",
    faceDimensions,
    { ...FACE_NODES, ...NOT_A_FIELD },
    (from, to) => faceNodes(grid, corners, from, to),
  );
  const topology = containerVariable(name, {
    cf_role: "mesh_topology",
    topology_dimension: Int32Array.of(2),
    node_coordinates: `${nodes[0].name} ${nodes[1].name}`,
    face_node_connectivity: faces.name,
    face_dimension: faceDimensions[0].name,
    face_coordinates: `${centreX.name} ${centreY.name}`,
  });
  return { variables: [topology, ...nodes, faces], fieldAttributes: { mesh: name, location: "face" } };
}
