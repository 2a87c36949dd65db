/** The steps on either side of regridding that move a pair of components as one vector. */
import { type Floats, product } from "../../../arrays.js";
import { withChanged } from "../../../conventions/rewrite.js";
import { type UnpackedVariable, unpackVariable, withFillValue } from "../../../conventions/unpack.js";
import type { Attributes, Dataset, Slab, Variable } from "../../../formats/dataset.js";
import { copyCommon, createValues, wholeSlab } from "../../../formats/variables.js";
import {
  type Compass,
  intoSpace,
  outOfSpace,
  turnComponents,
  type VectorLayout,
} from "../../../grids/vectors/compass.js";
import type { Staggers } from "../../../grids/vectors/stagger.js";
import { type ComputedVariable, sharePass } from "../../slabs/driver.js";
import { withGridLast } from "../../slabs/grid-last.js";
import { slabAlong } from "../../slabs/slabs.js";
import { atCells } from "./destagger.js";

export interface Component {
  readonly name: string;
  /** The dimensions that place its own points. */
  readonly dimensions: readonly string[];
  readonly staggers: Staggers;
  /** Those that are true once it points east or north. */
  readonly attributes: Attributes;
}

/** Puts two components on the cells of one grid as east and north, and adds the vector in space. */
export interface TurnStep {
  readonly kind: "turn";
  readonly components: readonly Component[];
  readonly dimensions: readonly string[];
  readonly shape: readonly number[];
  /** Absent if the components point east and north already. */
  readonly bearings?: Float64Array;
  /** Its variable and that variable's dimension of three have this name. In a plane there is none. */
  readonly space?: { readonly name: string; readonly compass: Compass };
}

/** Takes the regridded components from the regridded vectors in space, which it drops. */
export interface ProjectStep {
  readonly kind: "project";
  readonly compass: Compass;
  readonly rank: number;
  readonly vectors: readonly { readonly space: string; readonly components: readonly string[] }[];
}

/** The cells of a slab whose last dimensions are a grid's. */
function layoutOf(slab: Slab, shape: readonly number[]): VectorLayout {
  const { start, count } = slabAlong(slab, -shape.length);
  const cells = shape.reduce((earlier, size, d) => {
    const next = new Int32Array(earlier.length * count[d]);
    for (let row = 0, at = 0; at < next.length; row++)
      for (let i = 0; i < count[d]; i++) next[at++] = earlier[row] * size + start[d] + i;
    return next;
  }, Int32Array.of(0));
  return { cells, inner: 1 };
}

export function applyTurn(dataset: Dataset, step: TurnStep, slabBytes: number): Dataset {
  const { components, bearings, space, shape } = step;
  const stored = components.map(({ name }) => dataset.variables.get(name)!);
  const moved = components.map(({ dimensions, staggers }, c) =>
    atCells(withGridLast(unpackVariable(stored[c]), dimensions), staggers, shape),
  );
  const [u] = moved;
  const type = moved.some((one) => one.type === "float64") ? "float64" : "float32";
  const dimensions = [...u.dimensions.slice(0, -shape.length), ...step.dimensions];
  const common = { type, dimensions, shape: u.shape, chunks: u.chunks } as const;

  async function readPair(slab: Slab, layout = layoutOf(slab, shape)): Promise<Floats[]> {
    const pair: Floats[] = [];
    for (const one of moved) {
      const values = await one.read(slab);
      pair.push(one.type === type ? values : Float64Array.from(values));
    }
    turnComponents(bearings, layout, pair);
    return pair;
  }

  const read = sharePass((slab) => readPair(slab), slabBytes / 4);
  const changed = components.map(({ name, attributes }, c): Variable => {
    const turned = { ...common, name, attributes, read: (slab = wholeSlab(u.shape)) => read(c, slab) };
    return withFillValue(turned, stored[c]);
  });
  if (space) {
    const d = dimensions.length - shape.length;
    const whole = u.shape.toSpliced(d, 0, 3);
    const vector: UnpackedVariable = {
      ...{ name: space.name, type, attributes: {}, shape: whole },
      dimensions: dimensions.toSpliced(d, 0, space.name),
      // One chunk holds all three, so that the components are read once.
      chunks: (u.chunks ?? u.shape.map((size, k) => (k === u.shape.length - 1 ? size : 1))).toSpliced(
        d,
        0,
        3,
      ),
      async read(slab = wholeSlab(whole), into) {
        const flat = { start: slab.start.toSpliced(d, 1), count: slab.count.toSpliced(d, 1) };
        const layout = layoutOf(flat, shape);
        const all = withThree(flat, d);
        const values = (into ?? createValues(type, product(slab.count))) as Floats;
        const three = slab.count[d] === 3 ? values : (createValues(type, product(all.count)) as Floats);
        intoSpace(space.compass, layout, await readPair(flat, layout), three);
        if (three !== values) copyCommon({ ...all, values: three }, { ...slab, values });
        return values;
      },
    };
    changed.push(vector);
  }
  return withChanged(dataset, changed);
}

const withThree = ({ start, count }: Slab, d: number): Slab => ({
  start: start.toSpliced(d, 0, 0),
  count: count.toSpliced(d, 0, 3),
});

export function applyProject(
  dataset: Dataset,
  { compass, rank, vectors }: ProjectStep,
  slabBytes: number,
): Dataset {
  const changed = vectors.flatMap(({ space, components }) => {
    const computed: ComputedVariable = dataset.variables.get(space)!;
    const vector = unpackVariable(computed);
    const d = vector.shape.length - rank - 1;
    const read = sharePass(async (slab) => {
      const pair = components.map(() => createValues(vector.type, product(slab.count)) as Floats);
      outOfSpace(
        compass,
        layoutOf(slab, vector.shape.slice(-rank)),
        await vector.read(withThree(slab, d)),
        pair,
      );
      return pair;
    }, slabBytes / 4);
    return components.map((name, c): ComputedVariable => {
      const plain = dataset.variables.get(name)!;
      const projected = { ...unpackVariable(plain), read: (slab = wholeSlab(plain.shape)) => read(c, slab) };
      return { ...withFillValue(projected, plain), cost: 3 * (computed.cost ?? 1), pass: space };
    });
  });
  const inSpace = vectors.map(({ space }) => space);
  return withChanged(dataset, changed, inSpace);
}
