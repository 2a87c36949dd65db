const [CLEAR, END, FIRST_FREE] = [256, 257, 258];
const [MIN_BITS, MAX_BITS] = [9, 12];

/**
 * TIFF's LZW, up to `size` bytes. Each entry of the table is a string already written plus the byte after
 * it, so the table holds only where in the output that is.
 */
export function expandLzw(input: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  const starts = new Int32Array(1 << MAX_BITS);
  const lengths = new Int32Array(1 << MAX_BITS);
  let bits = MIN_BITS;
  let free = FIRST_FREE;
  let at = 0;
  let previous = -1;
  for (let next = 0, buffer = 0, held = 0; at < size;) {
    for (; held < bits && next < input.length; held += 8) buffer = (buffer << 8) | input[next++];
    if (held < bits) break;
    held -= bits;
    const code = (buffer >>> held) & ((1 << bits) - 1);
    if (code === END) break;
    if (code === CLEAR) {
      bits = MIN_BITS;
      free = FIRST_FREE;
      previous = -1;
      continue;
    }
    if (previous >= 0 && free < starts.length) {
      starts[free] = previous;
      lengths[free++] = at - previous + 1;
      // TIFF widens its codes one entry early.
      if (free + 1 >= 1 << bits && bits < MAX_BITS) bits++;
    }
    if (code >= free) throw new Error("an LZW code is not in the table");
    previous = at;
    if (code < CLEAR) output[at++] = code;
    else
      for (let from = starts[code], end = Math.min(size, at + lengths[code]); at < end;)
        output[at++] = output[from++];
  }
  return output.subarray(0, at);
}
