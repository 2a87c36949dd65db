/** Reads a visitor's file piece by piece and synchronously, which only a worker can. */

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

/** Each read is a message to another process, so small ones are served from blocks. */
const BLOCK_BYTES = 2 ** 18;
const MOST_BLOCKS = 64;

/** Fills `bytes` from a position, or a first part of them, and says how many. */
export type ReadInto = (bytes: Uint8Array, position: number) => number;

export function blobReader(blob: Blob): ReadInto {
  const blocks = new Map<number, Uint8Array>();
  const read = (start: number, length: number): Uint8Array =>
    new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob.slice(start, start + length)));

  function restOfBlock(position: number): Uint8Array {
    const start = position - (position % BLOCK_BYTES);
    if (!blocks.has(start)) {
      if (blocks.size === MOST_BLOCKS) blocks.delete(blocks.keys().next().value!);
      blocks.set(start, read(start, BLOCK_BYTES));
    }
    return blocks.get(start)!.subarray(position - start);
  }

  return (bytes, position) => {
    const { length } = bytes;
    const found = length < BLOCK_BYTES ? restOfBlock(position).subarray(0, length) : read(position, length);
    bytes.set(found);
    return found.length;
  };
}
