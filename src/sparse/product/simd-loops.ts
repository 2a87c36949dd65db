import type { Floats } from "../../arrays.js";
import { isFactored, type Matrix, type SparseMatrix } from "../matrix.js";
import { ifMemoryAllows, lazyModule } from "../../simd/compile.js";
import { BINARY } from "../../simd/product.generated.js";
import { type Loops, roomFor } from "./loops.js";

type Routine = (...numbers: number[]) => number;
type Routines = Record<
  | "dot32"
  | "dot64"
  | "combine32"
  | "combine64"
  | "gridRow32"
  | "gridRow64"
  | "weigh32"
  | "weigh64"
  | "divide32"
  | "divide64"
  | "extremes32"
  | "extremes64",
  Routine
>;

/** The addresses of a matrix's arrays. */
interface Placed {
  readonly starts: number;
  readonly columns: number;
  readonly weights: number;
}

const PAGE = 65536;
/** Room after each array for the odd value that a pair of lanes reads, and for alignment. */
const PADDING = 64;

const compiled = lazyModule(BINARY);

const matricesOf = (matrix: Matrix): SparseMatrix[] => (isFactored(matrix) ? [matrix.y, matrix.x] : [matrix]);

export const bytesOf = (matrix: Matrix): number =>
  matricesOf(matrix).reduce(
    (bytes, matrix) => bytes + 4 * (matrix.rowCount + 1) + 12 * matrix.values.length,
    0,
  );

/** The routines, with so much memory. Undefined where WebAssembly cannot run, or cannot have that much. */
export function loadRoutines(bytes: number): { routines: Routines; buffer: ArrayBuffer } | undefined {
  const module = compiled();
  if (!module) return undefined;
  const pages = Math.ceil(bytes / PAGE);
  return ifMemoryAllows(() => {
    // The memory never grows, so the views that are handed out stay valid.
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const routines = new WebAssembly.Instance(module, { env: { memory } }).exports as Routines;
    return { routines, buffer: memory.buffer };
  });
}

export function createSimdLoops(matrix: Matrix, inputBytes: number): SimdLoops | undefined {
  const { results, line } = roomFor(matrix);
  const loaded = loadRoutines(bytesOf(matrix) + 24 * results + 16 * line + inputBytes + 32 * PADDING);
  return loaded && new SimdLoops(loaded.routines, loaded.buffer, matrix, inputBytes);
}

/** Holds a copy of the matrix and room for values in WebAssembly's memory. */
export class SimdLoops implements Loops {
  readonly sums: Float64Array;
  readonly valid: Float64Array;
  /** Values that are put here are not copied. */
  readonly input: Uint8Array;
  private readonly routines: Routines;
  private readonly line: number;
  private readonly placed: Placed[];
  private readonly lineSums: number;
  private readonly lineValid: number;
  /** Where results wait to be copied out, and the latest view of them. */
  private readonly results: number;
  private resultView: Floats = new Float64Array(0);
  private values = 0;
  private single = true;
  private missing = NaN;

  constructor(routines: Routines, buffer: ArrayBuffer, matrix: Matrix, inputBytes: number) {
    let end = 0;
    const reserve = (bytes: number): number => {
      const start = end;
      end = PADDING * (Math.ceil((start + bytes) / PADDING) + 1);
      return start;
    };
    const place = (array: Int32Array | Float64Array): number => {
      const start = reserve(array.byteLength);
      new Uint8Array(buffer, start).set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
      return start;
    };
    const { results, line } = roomFor(matrix);
    this.routines = routines;
    this.line = line;
    this.placed = matricesOf(matrix).map(({ rowStarts, columns, values }) => ({
      starts: place(rowStarts),
      columns: place(columns),
      weights: place(values),
    }));
    this.sums = new Float64Array(buffer, reserve(8 * results), results);
    this.valid = new Float64Array(buffer, reserve(8 * results), results);
    this.results = reserve(8 * results);
    this.lineSums = reserve(8 * line);
    this.lineValid = reserve(8 * line);
    this.input = new Uint8Array(buffer, reserve(inputBytes), inputBytes);
  }

  holds(values: Floats): boolean {
    return values.buffer === this.input.buffer;
  }

  take(values: Floats, start: number, length: number, missing: number): void {
    const width = values.BYTES_PER_ELEMENT;
    const address = values.byteOffset + start * width;
    if (!this.holds(values)) this.input.set(new Uint8Array(values.buffer, address, length * width));
    this.values = this.holds(values) ? address : this.input.byteOffset;
    this.single = width === 4;
    this.missing = missing;
  }

  dot(from: number, to: number): void {
    const { starts, columns, weights } = this.placed[0];
    const dot = this.single ? this.routines.dot32 : this.routines.dot64;
    dot(
      starts + 4 * from,
      columns,
      weights,
      to - from,
      this.values,
      this.missing,
      this.sums.byteOffset,
      this.valid.byteOffset,
    );
  }

  combine(row: number, offset: number, stride: number, length: number): void {
    const { starts, columns, weights } = this.placed[0];
    const combine = this.single ? this.routines.combine32 : this.routines.combine64;
    const values = this.values + offset * (this.single ? 4 : 8);
    combine(
      starts + 4 * row,
      columns,
      weights,
      stride,
      length,
      values,
      this.missing,
      this.sums.byteOffset,
      this.valid.byteOffset,
    );
  }

  gridRow(row: number): void {
    const { line, lineSums, lineValid, sums, valid } = this;
    const y = this.placed[0];
    const x = this.placed[1];
    const gridRow = this.single ? this.routines.gridRow32 : this.routines.gridRow64;
    gridRow(
      y.starts + 4 * row,
      y.columns,
      y.weights,
      x.starts,
      x.columns,
      x.weights,
      line,
      sums.length,
      this.values,
      this.missing,
      lineSums,
      lineValid,
      sums.byteOffset,
      valid.byteOffset,
    );
  }

  putMeans(count: number, enough: number, out: Floats, at: number): boolean {
    const single = out instanceof Float32Array;
    const divide = single ? this.routines.divide32 : this.routines.divide64;
    if (!divide(this.sums.byteOffset, this.valid.byteOffset, count, enough, this.results)) return false;
    out.set(this.viewResults(single, count), at);
    return true;
  }

  putExtremes(
    row: number,
    offset: number,
    stride: number,
    length: number,
    least: boolean,
    out: Floats,
    at: number,
  ): void {
    const { starts, columns } = this.placed[0];
    const extremes = this.single ? this.routines.extremes32 : this.routines.extremes64;
    const values = this.values + offset * (this.single ? 4 : 8);
    extremes(starts + 4 * row, columns, stride, length, values, this.missing, Number(least), this.results);
    out.set(this.viewResults(this.single, length), at);
  }

  private viewResults(single: boolean, count: number): Floats {
    const view = this.resultView;
    if (view.length === count && view instanceof Float32Array === single) return view;
    return (this.resultView = new (single ? Float32Array : Float64Array)(
      this.input.buffer as ArrayBuffer,
      this.results,
      count,
    ));
  }
}
