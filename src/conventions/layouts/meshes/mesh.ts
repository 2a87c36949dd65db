/** What the layouts of nodes and faces have in common. */
import { PolyregridError } from "../../../errors.js";
import type { Variable } from "../../../formats/dataset.js";
import { declaredFills, numberAttribute, textAttribute } from "../../../formats/variables.js";
import type { PolygonGrid } from "../../../grids/grid.js";
import { buildMesh, type MeshInput } from "../../../grids/mesh.js";
import { DEFAULT_FILL } from "../../encoding.js";
import type { GridNames, NamedGrid } from "../../named-grid.js";
import { applyFrame, findFrame } from "../frame.js";
import { type Context, hasDimensions, type Layout, namesOf, once } from "../layout.js";
import type { Pair } from "../pairs.js";
import { readIndices, readNumbers } from "../read.js";

export type Nodes = Pick<MeshInput, "nodeX" | "nodeY" | "spherical" | "centreX" | "centreY">;
export type Faces = Omit<MeshInput, keyof Nodes>;

export interface MeshSource extends Pick<Layout, "reason" | "describedBy" | "edgeDimensions" | "measures"> {
  /** The name of the convention. */
  readonly convention: string;
  readonly faceDimension: string;
  readonly faceCount: number;
  /** Its first dimension counts the nodes. */
  readonly nodeList: Variable;
  /** The name of the topology variable. */
  readonly name?: string;
  read(): Promise<MeshParts>;
}

export interface MeshParts extends Pick<NamedGrid, "mask"> {
  readonly nodes: Nodes;
  readonly faces: Faces;
  readonly names?: Partial<GridNames>;
}

/** A mesh offers two grids: its faces, and the cells round its nodes. */
export function meshLayouts(source: MeshSource, context: Context): Layout[] {
  const { convention, faceDimension, nodeList } = source;
  const [nodeDimension] = nodeList.dimensions;
  const common = { ...source, keys: source.name ? [source.name] : [] };
  const buildFaces = once(async (): Promise<NamedGrid> => {
    const { nodes, faces, names, mask } = await source.read();
    const mesh = { name: source.name, nodeDimension, ...names?.mesh };
    const grid = buildMesh({ ...nodes, ...faces }, context.warn);
    return { grid, mask, names: { ...names, dimensions: [faceDimension], mesh } };
  });
  const buildNodes = async (): Promise<NamedGrid> => {
    const { grid, names } = await buildFaces();
    const { buildDual } = await import("../../../grids/dual.js");
    const { nodeX: x, nodeY: y } = names.mesh ?? {};
    const dual = buildDual(grid as PolygonGrid, context.warn);
    return { grid: dual, names: { dimensions: [nodeDimension], x, y, units: names.units } };
  };
  return [
    {
      ...common,
      layout: `${convention} faces`,
      dimensions: [faceDimension],
      shape: [source.faceCount],
      build: buildFaces,
    },
    {
      ...common,
      layout: `${convention} nodes (dual cells)`,
      dimensions: [nodeDimension],
      shape: [nodeList.shape[0]],
      onNodes: true,
      build: buildNodes,
    },
  ];
}

/** The nodes of a mesh, and its faces' centres if it has any in the same kind of coordinates. */
export async function readNodes(
  pair: Pair,
  centres: Pair | undefined,
  context: Context,
): Promise<Pick<MeshParts, "nodes" | "names">> {
  const [nodeX, nodeY] = [await readNumbers(pair.x), await readNumbers(pair.y)];
  const frame = await findFrame(pair, nodeX, nodeY, context);
  applyFrame(frame, nodeX, nodeY);
  const own = centres?.kind === pair.kind ? centres : undefined;
  const [centreX, centreY] = own ? [await readNumbers(own.x), await readNumbers(own.y)] : [];
  if (centreX && centreY) applyFrame(frame, centreX, centreY);
  const nodes = { nodeX, nodeY, centreX, centreY, spherical: frame.spherical };
  if (frame.projection) return { nodes };
  const units = frame.spherical ? undefined : textAttribute(pair.x, "units");
  const [x, y] = own ? namesOf([own.x, own.y]) : frame.spherical ? ["face_lon", "face_lat"] : ["face_x", "face_y"];
  return { nodes, names: { x, y, units, mesh: { nodeX: pair.x.name, nodeY: pair.y.name } } };
}

/** A 2-D array of node numbers, with the faces along either dimension. */
export async function readFaces(variable: Variable, faceDimension: string): Promise<Faces> {
  if (variable.shape.length !== 2 || !hasDimensions(variable, [faceDimension])) {
    const problem = `${variable.name}(${variable.dimensions}) cannot list the nodes of each ${faceDimension}`;
    throw new PolyregridError("bad-shape", `${problem}: it needs that dimension and one more.`);
  }
  const transposed = variable.dimensions[0] !== faceDimension;
  const [fillValue = DEFAULT_FILL[variable.type]] = declaredFills(variable);
  return {
    faces: await readIndices(variable),
    slots: variable.shape[transposed ? 0 : 1],
    transposed,
    startIndex: numberAttribute(variable, "start_index")[0],
    fillValue,
  };
}

/** The first dimension, unless the second is too long to count one face's corners. */
export function faceDimensionOf({ dimensions, shape }: Variable, mostCorners = 12): string {
  const [first, second] = shape;
  return dimensions[first >= 3 && second > Math.max(first, mostCorners) ? 1 : 0];
}
