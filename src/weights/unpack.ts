/** Rebuilds packed weights, trusting nothing about them. */
import { type Floats, product } from "../arrays.js";
import { PolyregridError } from "../errors.js";
import { type AnyGrid, type Axis, isPolygons, MAX_CELLS } from "../grids/grid.js";
import { type Areas, SAMPLED, samplingOf } from "../grids/areas.js";
import { GEOMETRIES, type Geometry } from "../methods/geometry.js";
import type { PartName } from "../methods/interpolation/parts.js";
import { isInterpolation } from "../methods/names.js";
import { framedGridOf, type Slopes, sourceCellsOf } from "../methods/second-order/slopes.js";
import type { Matrix, SparseMatrix } from "../sparse/matrix.js";
import { FORMAT_VERSION, type GridHeader, type Header, type PackedArray, packedNameOf } from "./pack.js";
import { CONSERVATIVE, type Side, UNNAMED, type Weights } from "./weights.js";

export function damaged(cause: string, what = "The weights"): PolyregridError {
  return new PolyregridError("bad-file", `${what} are damaged: ${cause}. Build them again.`);
}

/** `what` names the weights in a message. */
export function requireKnownVersion(version: unknown, what = "The weights"): void {
  if (!Number.isInteger(version) || (version as number) < 1)
    throw damaged("they have no format version", what);
  if ((version as number) <= FORMAT_VERSION) return;
  const problem = `have format version ${version}, and this polyregrid reads up to version ${FORMAT_VERSION}`;
  throw new PolyregridError("newer-format", `${what} ${problem}. Upgrade polyregrid.`);
}

/** Hands out the arrays by name, each checked. The first three give undefined for one that is absent. */
class Arrays {
  constructor(private readonly byName: Readonly<Record<string, PackedArray | Floats>>) {}

  floats(name: string, length?: number): Float64Array | undefined {
    return this.find(name, Float64Array, length);
  }

  flags(name: string, length: number): Uint8Array | undefined {
    return this.find(name, Uint8Array, length);
  }

  indices(name: string, limit: number, length?: number): Int32Array | undefined {
    const indices = this.find(name, Int32Array, length);
    for (let k = 0; indices && k < indices.length; k++) {
      if (indices[k] < 0 || indices[k] >= limit)
        throw damaged(`${name} holds ${indices[k]}, which is out of range`);
    }
    return indices;
  }

  repeats(name: string, size: number): Int32Array | undefined {
    const pairs = this.indices(name, size);
    if (pairs && pairs.length % 2 !== 0) throw damaged(`${name} does not hold pairs`);
    return pairs;
  }

  /** Offsets that rise from 0 to `end`. */
  starts(name: string, end: number, count?: number): Int32Array {
    const starts = need(this.indices(name, end + 1, count === undefined ? undefined : count + 1), name);
    let rising = starts[0] === 0 && starts[starts.length - 1] === end;
    for (let k = 1; k < starts.length; k++) if (starts[k] < starts[k - 1]) rising = false;
    if (!rising) throw damaged(`${name} does not rise from 0 to ${end}`);
    return starts;
  }

  needFloats(name: string, length?: number): Float64Array {
    return need(this.floats(name, length), name);
  }

  /** A reader may have narrowed these, where that lost nothing. */
  nodes(name: string, length?: number): Floats {
    const isSingle = this.byName[name] instanceof Float32Array;
    return isSingle ? this.find(name, Float32Array, length)! : this.needFloats(name, length);
  }

  private find<T extends PackedArray | Floats>(
    name: string,
    type: new (length: number) => T,
    length?: number,
  ): T | undefined {
    const array: unknown = this.byName[name];
    if (array === undefined) return undefined;
    if (array instanceof type && (length === undefined || array.length === length)) return array;
    throw damaged(`${name} has the wrong type or length`);
  }
}

function need<T>(value: T | undefined, name: string): T {
  if (value === undefined) throw damaged(`${name} is absent`);
  return value;
}

export function unpackWeights(packed: {
  header: unknown;
  arrays: Readonly<Record<string, PackedArray | Floats>>;
}): Weights {
  const header = (packed.header ?? {}) as Header;
  requireKnownVersion(header.version);
  if (!GEOMETRIES.includes(header.geometry as Geometry)) throw damaged("their geometry is unknown");
  const arrays = new Arrays(packed.arrays);
  const source = unpackSide("source", header.source, arrays);
  const target = unpackSide("target", header.target, arrays);
  const { asStored, methodName, interpolation } = header;
  const least = asStored === true || interpolation !== undefined ? -Infinity : 0;
  const isFactored = !("overlaps.values" in packed.arrays);
  if (isFactored && ![source, target].every(({ areas }) => areas && !(areas instanceof Float64Array)))
    throw damaged("overlaps.values is absent");
  const matrixOf = (part: PartName): Matrix => {
    const name = packedNameOf(part);
    if (!isFactored) return unpackMatrix(name, target.grid.size, source.grid.size, least, arrays);
    const [y, x] = ["y", "x"].map((axis, d) =>
      unpackMatrix(`${name}.${axis}`, target.grid.shape[d], source.grid.shape[d], least, arrays),
    );
    return { y, x };
  };
  const common = { source, target, geometry: header.geometry as Geometry, matrix: matrixOf("matrix") };
  if (source.grid.kind === "points") return { kind: "overlaps", method: "bin", ...common };
  if (asStored === true)
    return { kind: "coefficients", method: typeof methodName === "string" ? methodName : UNNAMED, ...common };
  if (header.slopes)
    return {
      kind: "overlaps",
      method: "second-order",
      ...common,
      slopes: unpackSlopes(header.slopes, common, arrays),
    };
  if (interpolation === undefined) return { ...CONSERVATIVE, ...common };

  if (!isInterpolation(interpolation) && interpolation !== "holding-cell")
    throw damaged("their method is unknown");
  const parts = isFactored
    ? (["fallback", "beyondPole", "fallbackBeyondPole"] as const)
    : (["fallback"] as const);
  const present = parts.filter((part) => `${part}${isFactored ? ".y" : ""}.values` in packed.arrays);
  const others = Object.fromEntries(present.map((part) => [part, matrixOf(part)]));
  return { kind: "interpolation", method: interpolation, ...common, holders: matrixOf("holders"), ...others };
}

function unpackSlopes(
  { bounded, pixels }: NonNullable<Header["slopes"]>,
  { source, target, matrix }: Pick<Weights, "source" | "target" | "matrix">,
  arrays: Arrays,
): Slopes {
  const { grid } = pixels ? unpackSide("pixels", pixels, arrays) : source;
  const areProducts = grid.kind === "rectilinear" && target.grid.kind === "rectilinear";
  const hasCells = grid.kind === "axis" || grid.kind === "rectilinear" || isPolygons(grid);
  if (!hasCells || grid.size !== source.grid.size || !source.areas || !("values" in matrix || areProducts))
    throw damaged("their grids cannot have slopes");
  const names = grid.kind === "axis" ? ["offsets.u"] : ["offsets.u", "offsets.v"];
  const offsets =
    "values" in matrix ? names.map((name) => arrays.needFloats(name, matrix.values.length)) : undefined;
  if (offsets?.some((all) => !all.every(Number.isFinite))) throw damaged("an offset is no number");
  return {
    bounded: bounded !== false,
    cells: sourceCellsOf(framedGridOf(grid), source.mask),
    offsets,
  };
}

function unpackMatrix(
  name: string,
  rowCount: number,
  columnCount: number,
  least: number,
  arrays: Arrays,
): SparseMatrix {
  const values = arrays.needFloats(`${name}.values`);
  for (let entry = 0; entry < values.length; entry++) {
    if (!(values[entry] >= least && values[entry] < Infinity))
      throw damaged(`entry ${entry} is ${values[entry]}`);
  }
  const columns = need(arrays.indices(`${name}.columns`, columnCount, values.length), `${name}.columns`);
  return {
    rowCount,
    columnCount,
    rowStarts: arrays.starts(`${name}.rowStarts`, values.length, rowCount),
    columns,
    values,
  };
}

function unpackSide(name: string, header: GridHeader | undefined, arrays: Arrays): Side {
  const grid = Object.freeze(
    unpackGrid(`${name}.grid`, need(header ?? undefined, `the ${name} grid`), arrays),
  );
  const [ny, nx] = grid.shape;
  const y = grid.shape.length === 2 ? arrays.floats(`${name}.areas.y`, ny) : undefined;
  const scales = (): Float64Array =>
    arrays.needFloats(`${name}.areas.scales`, product(samplingOf(ny, nx).map((picks) => picks.length)));
  const knots = (): SparseMatrix | undefined =>
    arrays.floats(`${name}.areas.knots.values`) &&
    unpackMatrix(`${name}.areas.knots`, ny, nx, SAMPLED, arrays);
  const areas: Areas | undefined = y
    ? {
        y,
        x: arrays.needFloats(`${name}.areas.x`, nx),
        ...(grid.kind === "projected" && { scales: scales(), knots: knots() }),
      }
    : arrays.floats(`${name}.areas`, grid.size);
  return {
    grid,
    areas,
    mask: arrays.flags(`${name}.mask`, grid.size),
    repeats: arrays.repeats(`${name}.repeats`, grid.size),
  };
}

function unpackGrid(name: string, header: GridHeader, arrays: Arrays): AnyGrid {
  const { kind, shape, slots = 0, crs, ids, period, calendar, labels } = header;
  const size =
    Array.isArray(shape) && shape.every((length) => Number.isInteger(length) && length > 0)
      ? product(shape)
      : NaN;
  if (!(size <= MAX_CELLS)) throw damaged(`${name} has no valid shape`);
  const common = { shape: Object.freeze([...shape]), size, spherical: header.spherical === true };
  const centres = {
    centreX: arrays.floats(`${name}.centreX`, size),
    centreY: arrays.floats(`${name}.centreY`, size),
  };

  if (kind === "opaque") return { kind, ...common, ...centres };
  if (kind === "points" && Array.isArray(ids) && ids.length === size) {
    const [centreX, centreY] = ["X", "Y"].map((axis) => arrays.needFloats(`${name}.centre${axis}`, size));
    return { kind, ...common, centreX, centreY, ids: Object.freeze([...ids]) };
  }
  if (kind === "axis")
    return { ...unpackAxis(name, size, period, arrays), ...(calendar && { calendar, labels }) };
  if ((kind === "rectilinear" || (kind === "projected" && typeof crs === "string")) && shape.length === 2) {
    const circle = kind === "rectilinear" && common.spherical ? 360 : undefined;
    const axes = {
      y: unpackAxis(`${name}.y`, shape[0], undefined, arrays),
      x: unpackAxis(`${name}.x`, shape[1], circle, arrays),
    };
    return kind === "rectilinear"
      ? { kind, ...common, ...axes }
      : { kind, ...common, ...axes, spherical: true, crs: crs as string };
  }
  if (kind === "regions" && Array.isArray(ids) && ids.length === size) {
    const x = arrays.needFloats(`${name}.x`);
    const ringStarts = arrays.starts(`${name}.ringStarts`, x.length);
    const cellStarts = arrays.starts(`${name}.cellStarts`, ringStarts.length - 1, size);
    return {
      kind,
      ...common,
      x,
      y: arrays.needFloats(`${name}.y`, x.length),
      ringStarts,
      cellStarts,
      ids: Object.freeze([...ids]),
    };
  }
  if ((kind === "mesh" || kind === "curvilinear") && Number.isInteger(slots) && slots >= 3) {
    const nodeY = arrays.nodes(`${name}.nodeY`);
    const corners = arrays.indices(`${name}.corners`, nodeY.length, size * slots);
    if (!corners && nodeY.length !== size * slots) throw damaged(`${name}.corners is absent`);
    const nodeX = arrays.nodes(`${name}.nodeX`, nodeY.length);
    const signedAreas = arrays.needFloats(`${name}.signedAreas`, size);
    const convex = need(arrays.flags(`${name}.convex`, size), `${name}.convex`);
    const repeats = arrays.repeats(`${name}.repeats`, size);
    return { kind, ...common, ...centres, nodeX, nodeY, slots, corners, signedAreas, convex, repeats };
  }
  throw damaged(`${name} is of no known kind`);
}

function unpackAxis(name: string, size: number, period: number | undefined, arrays: Arrays): Axis {
  const [lower, upper, centres] = ["lower", "upper", "centres"].map((member) =>
    arrays.needFloats(`${name}.${member}`, size),
  );
  const repeats = arrays.repeats(`${name}.repeats`, size);
  return { kind: "axis", shape: Object.freeze([size]), size, lower, upper, centres, period, repeats };
}
