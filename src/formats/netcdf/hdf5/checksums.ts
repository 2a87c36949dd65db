const rotate = (x: number, bits: number): number => (x << bits) | (x >>> (32 - bits));

const MIX_ROTATIONS = [4, 6, 8, 16, 19, 4];
const FINAL_ROTATIONS = [14, 11, 25, 16, 4, 14, 24];

/** Bob Jenkins's lookup3 hash with a seed of 0, which guards HDF5's metadata. */
export function lookup3(bytes: Uint8Array): number {
  const words = new Int32Array(3 * Math.ceil(bytes.length / 12));
  new Uint8Array(words.buffer).set(bytes);
  const state = new Int32Array(3).fill(0xdeadbeef + bytes.length);
  for (let at = 0; at < words.length; at += 3) {
    for (let k = 0; k < 3; k++) state[k] += words[at + k];
    if (at + 3 < words.length) mix(state);
    else finish(state);
  }
  return state[2] >>> 0;
}

function mix(state: Int32Array): void {
  for (let step = 0; step < MIX_ROTATIONS.length; step++) {
    const last = (step + 2) % 3;
    state[step % 3] = (state[step % 3] - state[last]) ^ rotate(state[last], MIX_ROTATIONS[step]);
    state[last] += state[(step + 1) % 3];
  }
}

function finish(state: Int32Array): void {
  for (let step = 0; step < FINAL_ROTATIONS.length; step++) {
    const other = state[(step + 1) % 3];
    state[(step + 2) % 3] = (state[(step + 2) % 3] ^ other) - rotate(other, FINAL_ROTATIONS[step]);
  }
}

/** After this many words the sums are reduced, before they pass what a double holds exactly. */
const FLETCHER_BLOCK = 2 ** 16;

/** Whether the last four bytes are the Fletcher-32 sums of the others, taken as big-endian words. */
export function passesFletcher32(bytes: Buffer): boolean {
  const end = bytes.length - 4;
  if (end < 0) return false;
  let [low, high] = [0, 0];
  for (let at = 0; at < end;) {
    for (const stop = Math.min(end, at + 2 * FLETCHER_BLOCK); at < stop; at += 2) {
      low += (bytes[at] << 8) | (at + 1 < end ? bytes[at + 1] : 0);
      high += low;
    }
    [low, high] = [low % 65535, high % 65535];
  }
  return low === bytes.readUInt16LE(end) % 65535 && high === bytes.readUInt16LE(end + 2) % 65535;
}
