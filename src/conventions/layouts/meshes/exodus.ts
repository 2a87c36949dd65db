import { PolyregridError } from "../../../errors.js";
import type { Variable } from "../../../formats/dataset.js";
import { textAttribute } from "../../../formats/variables.js";
import { fromCartesian } from "./cartesian.js";
import { columnOf } from "../columns.js";
import { type Context, namesOf, variablesNamed } from "../layout.js";
import { type Faces, type MeshSource, readNodes } from "./mesh.js";
import { readIndices, readNumbers } from "../read.js";

/** Exodus II: the elements of all blocks, in the order of the blocks. */
export function findExodus(context: Context): MeshSource | undefined {
  const { dataset } = context;
  const variables = [...dataset.variables.values()];
  const numberOf = ({ name }: Variable): number => Number(/^connect(\d+)$/.exec(name)?.[1]);
  const blocks = variables
    .filter((one) => numberOf(one) > 0 && one.shape.length === 2)
    .sort((a, b) => numberOf(a) - numberOf(b));
  const stacked = dataset.variables.get("coord");
  const coordinates =
    stacked?.shape.length === 2
      ? ["x", "y", "z"].slice(0, stacked.shape[0]).map((name, index) => columnOf(stacked, 0, index, name))
      : variablesNamed(dataset, ["coordx", "coordy", "coordz"]);
  if (blocks.length === 0 || coordinates.length < 2) return undefined;
  const [x, y] = coordinates;
  return {
    convention: "Exodus",
    reason: `${namesOf(blocks).join(", ")} ${blocks.length > 1 ? "list" : "lists"} the nodes of each element.`,
    faceDimension: blocks.length === 1 ? blocks[0].dimensions[0] : "num_elem",
    faceCount: blocks.reduce((count, block) => count + block.shape[0], 0),
    nodeList: x,
    describedBy: namesOf(variables).filter((name) => !/^(vals_|time_whole$)/.test(name)),
    async read() {
      const nodes = fromCartesian(await Promise.all(coordinates.map((one) => readNumbers(one))));
      const places = nodes
        ? { nodes }
        : await readNodes({ x, y, kind: "plane", declared: true }, undefined, context);
      return { ...places, faces: await joinBlocks(blocks) };
    },
  };
}

/** Elements of higher order list their corners first. */
function cornerCountOf(block: Variable): number {
  const type = textAttribute(block, "elem_type")?.toUpperCase() ?? "";
  if (/^(HEX|TET|WEDGE|PYRAMID|BAR|BEAM|TRUSS)/.test(type)) {
    throw new PolyregridError(
      "unsupported",
      `${block.name} holds ${type} elements, but only surfaces can be regridded.`,
    );
  }
  return type.startsWith("TRI") ? 3 : type.startsWith("QUAD") ? 4 : block.shape[1];
}

async function joinBlocks(blocks: readonly Variable[]): Promise<Faces> {
  const slots = Math.max(...blocks.map(cornerCountOf));
  const faces = new Int32Array(slots * blocks.reduce((count, block) => count + block.shape[0], 0));
  let start = 0;
  for (const block of blocks) {
    const nodes = await readIndices(block);
    const [count, width] = block.shape;
    const corners = Math.min(width, cornerCountOf(block));
    for (let face = 0; face < count; face++, start += slots) {
      for (let slot = 0; slot < corners; slot++) faces[start + slot] = nodes[face * width + slot];
    }
  }
  return { faces, slots, startIndex: 1 };
}
