import type { Variable } from "../../../formats/dataset.js";
import { numberAttribute } from "../../../formats/variables.js";
import { columnOf } from "../columns.js";
import { type Context, namesOf, variablesNamed } from "../layout.js";
import { type Faces, type MeshSource, readFaces, readNodes } from "./mesh.js";
import type { Pair } from "../pairs.js";
import { coordinateRange, readIndices, readMask } from "../read.js";
import { metresPerUnit } from "../roles.js";

/** ESMF's unstructured grid format. */
export function findEsmf(context: Context): MeshSource | undefined {
  const { dataset } = context;
  const [nodes, elements, counts] = variablesNamed(dataset, ["nodeCoords", "elementConn", "numElementConn"]);
  if (!counts || nodes.shape.length !== 2) return undefined;
  const [centres, mask] = ["centerCoords", "elementMask"].map((name) => dataset.variables.get(name));
  return {
    convention: "ESMF mesh",
    reason: "elementConn lists the nodes of each element, whose places are in nodeCoords.",
    faceDimension: counts.dimensions[0],
    faceCount: counts.shape[0],
    nodeList: nodes,
    describedBy: [...namesOf([nodes, elements, counts, centres, mask]), "nodeMask", "origGridDims"],
    measures: ["elementArea"],
    async read() {
      const places = await readNodes(pairIn(nodes, "node_"), centres && pairIn(centres, ""), context);
      return { ...places, faces: await readElements(elements, counts), mask: await readMask(mask) };
    },
  };
}

function pairIn(variable: Variable, prefix: string): Pair {
  const kind = metresPerUnit(variable) ? "plane" : "lonlat";
  const names = kind === "plane" ? ["x", "y"] : ["lon", "lat"];
  const [x, y] = names.map((name, index) => columnOf(variable, 1, index, prefix + name));
  return { x, y, kind, declared: true };
}

/** The connectivity is either a row for each element, or all elements' nodes in one list. */
async function readElements(elements: Variable, counts: Variable): Promise<Faces> {
  const cornerCounts = await readIndices(counts);
  const startIndex = numberAttribute(elements, "start_index")[0] ?? 1;
  if (elements.shape.length !== 1) {
    return { ...(await readFaces(elements, counts.dimensions[0])), startIndex, cornerCounts };
  }
  const list = await readIndices(elements);
  const [, slots] = coordinateRange(cornerCounts);
  const faces = new Int32Array(cornerCounts.length * slots).fill(-1);
  for (let face = 0, at = 0; face < cornerCounts.length; face++) {
    for (let slot = 0; slot < cornerCounts[face]; slot++) faces[face * slots + slot] = list[at++];
  }
  return { faces, slots, startIndex };
}
