/** Joining chunks as they come, so that only a few exist at once. Fresh memory costs more than a copy. */
import { sharedFloat64, sharedInt32 } from "../arrays.js";
import type { Chunk, SparseMatrix } from "./matrix.js";
import { requireEntryCount, type RowBuilder } from "./row-builder.js";

/** Room for this many entries at most is set aside on a guess. Pages that are never written cost nothing. */
const MOST_GUESSED = 2 ** 24;

/** Shared memory for one thread's chunks. That of a chunk is used again once it is more than `ahead` behind. */
export class ChunkRooms {
  readonly #ahead: number;
  readonly #rooms: (Omit<Chunk, "first"> & { readonly index: number })[] = [];

  constructor(ahead: number) {
    this.#ahead = ahead;
  }

  keep(index: number, first: number, builder: RowBuilder): Chunk {
    const rooms = this.#rooms;
    const spare = rooms.length > 0 && rooms[0].index < index - this.#ahead ? rooms.shift() : undefined;
    const rows = builder.view(0);
    const rowStarts = copyInto(spare?.rowStarts, rows.rowStarts, sharedInt32);
    const columns = copyInto(spare?.columns, rows.columns, sharedInt32);
    const values = copyInto(spare?.values, rows.values, sharedFloat64);
    rooms.push({ index, rowStarts, columns, values });
    return { first, rowStarts, columns, values };
  }
}

/** A copy in the buffer of `spare` if that is large enough, and otherwise in a new one with room to spare. */
function copyInto<T extends Int32Array | Float64Array>(
  spare: T | undefined,
  values: T,
  create: (length: number) => T,
): T {
  const { buffer } =
    spare && spare.buffer.byteLength >= values.byteLength ? spare : create(2 * values.length);
  const View = values.constructor as new (buffer: ArrayBufferLike, offset: number, length: number) => T;
  const copy = new View(buffer, 0, values.length);
  copy.set(values);
  return copy;
}

/** A matrix that grows by chunks, which come in order and leave no row out. */
export class ChunkStack {
  entryCount = 0;
  readonly #rowStarts: Int32Array;
  #columns: Int32Array;
  #values: Float64Array;
  readonly #keepsValues: boolean;

  /** Unless it `keepsValues`, the caller must give the matrix its values. */
  constructor(rowCount: number, likelyEntries: number, keepsValues = true) {
    this.#keepsValues = keepsValues;
    this.#rowStarts = sharedInt32(rowCount + 1);
    this.#columns = sharedInt32(Math.min(likelyEntries, MOST_GUESSED));
    this.#values = sharedFloat64(this.#columns.length);
  }

  add({ first, rowStarts, columns, values }: Chunk): void {
    const [offset, starts] = [this.entryCount, this.#rowStarts];
    const end = offset + values.length;
    if (end === 0) return;
    if (end > this.#values.length) this.#grow(end);
    for (let row = 1; row < rowStarts.length; row++) starts[first + row] = offset + rowStarts[row];
    this.#columns.set(columns, offset);
    if (this.#keepsValues) this.#values.set(values, offset);
    this.entryCount = end;
  }

  toMatrix(columnCount: number): SparseMatrix {
    return {
      rowCount: this.#rowStarts.length - 1,
      columnCount,
      rowStarts: this.#rowStarts,
      columns: this.#columns.subarray(0, this.entryCount),
      values: this.#values.subarray(0, this.entryCount),
    };
  }

  #grow(needed: number): void {
    requireEntryCount(needed);
    const { columns, values } = this.toMatrix(0);
    const room = Math.min(2 * needed, 2 ** 31 - 1);
    (this.#columns = sharedInt32(room)).set(columns);
    (this.#values = sharedFloat64(room)).set(values);
  }
}
