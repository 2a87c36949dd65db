/** Numbers in a plain or typed array. */
export type Numbers = ArrayLike<number>;

export type Floats = Float32Array | Float64Array;

type Untagged<T> = Omit<T, typeof Symbol.toStringTag>;

/* eslint-disable @typescript-eslint/no-explicit-any -- Only `any` lets these stand wherever the types of the first release did. */

/**
 * A `Float32Array` if the values were one, and otherwise a `Float64Array`. `instanceof` tells which. The compiler also
 * lets it pass for a `Float64Array`, as programs rely on, so test it before you hand on its bytes.
 */
export type Float32Or64Array =
  Float64Array | (Untagged<Float64Array> & Untagged<Float32Array> & { readonly [Symbol.toStringTag]: any });

/** Bytes in an `ArrayBuffer` that is not shared, as `Blob` and `Response` need. */
export type Bytes = Uint8Array & { readonly buffer: any };

/* eslint-enable @typescript-eslint/no-explicit-any */

/** Memory that worker threads can read without a copy, where the platform has it. */
export function sharedBuffer(bytes: number): ArrayBufferLike {
  return typeof SharedArrayBuffer === "undefined" ? new ArrayBuffer(bytes) : new SharedArrayBuffer(bytes);
}

export const isInSharedMemory = ({ buffer }: ArrayBufferView): boolean => !(buffer instanceof ArrayBuffer);

export const sharedFloat64 = (length: number): Float64Array => new Float64Array(sharedBuffer(8 * length));
export const sharedInt32 = (length: number): Int32Array => new Int32Array(sharedBuffer(4 * length));
export const sharedUint8 = (length: number): Uint8Array => new Uint8Array(sharedBuffer(length));

export function copyToFloat64(values: Numbers): Float64Array {
  const copy = sharedFloat64(values.length);
  copy.set(values);
  return copy;
}

export function copyToInt32(values: Numbers): Int32Array {
  const copy = sharedInt32(values.length);
  copy.set(values);
  return copy;
}

/** The array itself if it holds `length` values, and otherwise a longer copy. */
export function withRoom<T extends Float64Array | Int32Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const longer = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  longer.set(array);
  return longer;
}

/** The number of values in an array of this shape. */
export const product = (shape: readonly number[]): number => shape.reduce((a, b) => a * b, 1);

/** The first value of a hot field that holds doubles. From 0, V8 would lay it out for integers and compile its users twice. */
export const DOUBLE = 0.5;

export const least = (values: Float64Array): number => values.reduce((a, b) => Math.min(a, b), Infinity);
export const most = (values: Float64Array): number => values.reduce((a, b) => Math.max(a, b), -Infinity);

/** Up to `limit` indices below `length`, evenly spread. A prime limit does not fall in step with a grid's rows. */
export function evenSample(length: number, limit: number): number[] {
  const count = Math.min(limit, length);
  return Array.from({ length: count }, (_, k) => Math.floor((k * length) / count));
}

/** Items by their keys, in order of appearance. Node 20 has no `Map.groupBy`. */
export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
