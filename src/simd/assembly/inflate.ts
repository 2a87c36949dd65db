// AssemblyScript: undoes zlib's compression (RFC 1950 and 1951) and the shuffle, in memory that is used again.
// Arguments of type usize are byte addresses.
// Input and output need room for 512 more bytes after their ends.

const MAX_CODE_BITS = 15;
const END_OF_BLOCK: u32 = 256;
const LITERAL_SYMBOLS = 288;
const DISTANCE_SYMBOLS = 32;
const LENGTH_SYMBOLS = 19;

/** A table is looked up by so many bits of the input. The rare longer codes are searched for. */
const LITERAL_BITS = 11;
const DISTANCE_BITS = 9;
const LENGTH_BITS = 7;

// An entry holds the bits to drop in its lowest byte, then those of its code alone, a flag, and a value on top.
const IS_LITERAL: u32 = 0x8000;
const IS_END: u32 = 0x4000;
const IS_UNKNOWN: u32 = 0x2000;

// A code is a count of symbols for each length, their entries in the order of the codes, and the table.
const SORTED = 4 * (MAX_CODE_BITS + 1);
const TABLE = SORTED + 4 * LITERAL_SYMBOLS;
const LITERALS = memory.data(TABLE + (4 << LITERAL_BITS), 16);
const DISTANCES = memory.data(TABLE + (4 << DISTANCE_BITS), 16);
const LENGTHS = memory.data(TABLE + (4 << LENGTH_BITS), 16);

/** Each symbol's code length, with room for a run that passes the end. */
const CODE_LENGTHS = memory.data(LITERAL_SYMBOLS + DISTANCE_SYMBOLS + 138);
const NEXT_SORTED = memory.data(SORTED, 4);
const LENGTH_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);
/** For each distance under 16, the lanes that repeat so many bytes, and the longest whole number of repeats. */
const PATTERNS = memory.data(16 * 16, 16);
const PATTERN_STEPS = memory.data(16);

/** The input's position, in bits. */
let position: u64 = 0;
let inputEnd: usize = 0;

/** The first address that the routines do not use themselves. */
export function firstFree(): usize {
  return __heap_base;
}

/** At least 57 bits. */
function peek(): u64 {
  return load<u64>(<usize>(position >> 3)) >> (position & 7);
}

function take(count: u32): u32 {
  const value = (<u32>peek()) & ((1 << count) - 1);
  position += count;
  return value;
}

/** An entry without its code's length. The bases and extra bits are those of RFC 1951, section 3.2.5. */
function entryOf(code: usize, symbol: u32): u32 {
  if (code == LENGTHS) return symbol << 16;
  if (code == DISTANCES) {
    if (symbol >= 30) return IS_UNKNOWN;
    if (symbol < 4) return (symbol + 1) << 16;
    const extra = (symbol >> 1) - 1;
    return ((((2 + (symbol & 1)) << extra) + 1) << 16) | extra;
  }
  if (symbol < END_OF_BLOCK) return (symbol << 16) | IS_LITERAL;
  if (symbol == END_OF_BLOCK) return IS_END;
  if (symbol >= 285) return symbol == 285 ? 258 << 16 : IS_UNKNOWN;
  const rank = symbol - 257;
  if (rank < 8) return (rank + 3) << 16;
  const extra = (rank >> 2) - 1;
  return ((((4 + (rank & 3)) << extra) + 3) << 16) | extra;
}

/** Builds the canonical code with these lengths (section 3.2.2). False if they ask for more codes than there are. */
function buildCode(code: usize, lengths: usize, symbols: u32, tableBits: u32): bool {
  memory.fill(code, 0, SORTED);
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const count = code + 4 * <usize>load<u8>(lengths + symbol);
    store<u32>(count, load<u32>(count) + 1);
  }
  for (let length = 1, at: u32 = 0, free = 1; length <= MAX_CODE_BITS; length++) {
    store<u32>(NEXT_SORTED + 4 * length, at);
    at += load<u32>(code + 4 * length);
    free = 2 * free - load<i32>(code + 4 * length);
    if (free < 0) return false;
  }
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const length = <u32>load<u8>(lengths + symbol);
    if (length == 0) continue;
    const at = load<u32>(NEXT_SORTED + 4 * length);
    store<u32>(NEXT_SORTED + 4 * length, at + 1);
    store<u32>(code + 4 * at, entryOf(code, symbol) + length + (length << 8), SORTED);
  }
  // The table doubles for each length. Codes come highest bit first, so they are counted up in reverse.
  const table = code + TABLE;
  store<u32>(table, IS_UNKNOWN);
  for (let length: u32 = 1, reversed: u32 = 0, next = code + SORTED; length <= tableBits; length++) {
    memory.copy(table + (2 << length), table, 2 << length);
    for (let left = load<u32>(code + 4 * length); left > 0; left--, next += 4) {
      store<u32>(table + 4 * reversed, load<u32>(next));
      const carry = (<u32>1) << (31 - clz(reversed ^ ((1 << length) - 1)));
      reversed = (reversed & (carry - 1)) | carry;
    }
  }
  return true;
}

/** The entry of the code that these bits start with, found bit by bit. */
function search(code: usize, bits: u32): u32 {
  for (let length = 1, rank: u32 = 0, before: u32 = 0; length <= MAX_CODE_BITS; length++, bits >>= 1) {
    const count = load<u32>(code + 4 * length);
    rank = 2 * rank + (bits & 1);
    if (rank < count) return load<u32>(code + 4 * (before + rank), SORTED);
    rank -= count;
    before += count;
  }
  return IS_UNKNOWN;
}

function buildCodes(literals: u32, distances: u32): bool {
  return (
    buildCode(LITERALS, CODE_LENGTHS, literals, LITERAL_BITS) &&
    buildCode(DISTANCES, CODE_LENGTHS + literals, distances, DISTANCE_BITS)
  );
}

/** Section 3.2.6. */
function useFixedCodes(): bool {
  memory.fill(CODE_LENGTHS, 8, LITERAL_SYMBOLS);
  memory.fill(CODE_LENGTHS + 144, 9, 112);
  memory.fill(CODE_LENGTHS + 256, 7, 24);
  memory.fill(CODE_LENGTHS + LITERAL_SYMBOLS, 5, DISTANCE_SYMBOLS);
  return buildCodes(LITERAL_SYMBOLS, DISTANCE_SYMBOLS);
}

/** Section 3.2.7. */
function readCodes(): bool {
  const literals = take(5) + 257;
  const distances = take(5) + 1;
  const listed = take(4) + 4;
  memory.fill(CODE_LENGTHS, 0, LENGTH_SYMBOLS);
  for (let k: u32 = 0; k < listed; k++) store<u8>(CODE_LENGTHS + load<u8>(LENGTH_ORDER + k), take(3));
  if (!buildCode(LENGTHS, CODE_LENGTHS, LENGTH_SYMBOLS, LENGTH_BITS)) return false;
  const end = CODE_LENGTHS + literals + distances;
  let at = CODE_LENGTHS;
  while (at < end) {
    const entry = lookUp(LENGTHS, peek(), LENGTH_BITS);
    const symbol = entry >> 16;
    position += entry & 0xff;
    if (entry & IS_UNKNOWN || position >> 3 > inputEnd || (symbol == 16 && at == CODE_LENGTHS)) return false;
    const length = symbol < 16 ? <u8>symbol : symbol == 16 ? load<u8>(at - 1) : 0;
    const times = symbol < 16 ? 1 : symbol == 18 ? 11 + take(7) : 3 + take(symbol - 14);
    for (const stop = at + times; at < stop; at++) store<u8>(at, length);
  }
  return at == end && buildCodes(literals, distances);
}

function lookUp(code: usize, bits: u64, tableBits: u32): u32 {
  return load<u32>(code + (((<u32>bits) & ((1 << tableBits) - 1)) << 2), TABLE);
}

/** An entry's base, plus the extra bits after its code. */
function valueOf(entry: u32, bits: u64): u32 {
  return (entry >> 16) + (((<u32>bits) & ~((<u32>-1) << entry)) >> (entry >> 8));
}

/** Decodes one block's symbols to `out`, and returns where they end, or 0. */
function decodeBlock(out: usize, first: usize, end: usize): usize {
  const lastInput = inputEnd + 8;
  let input = <usize>(position >> 3) + 7;
  let bits = peek();
  // Only the lowest six bits count, so that whole entries can be subtracted.
  let held = 56 - <u32>(position & 7);
  let entry = lookUp(LITERALS, bits, LITERAL_BITS);
  while (out <= end && input <= lastInput) {
    // This leaves 56 bits or more: enough for a length and a distance, or for three literals and a look ahead.
    bits |= load<u64>(input) << held;
    input += (~held & 63) >> 3;
    held |= 56;
    if (entry & IS_LITERAL) {
      store<u8>(out++, entry >> 16);
      bits >>= entry;
      held -= entry;
      entry = lookUp(LITERALS, bits, LITERAL_BITS);
      if (!(entry & IS_LITERAL)) continue;
      store<u8>(out++, entry >> 16);
      bits >>= entry;
      held -= entry;
      entry = lookUp(LITERALS, bits, LITERAL_BITS);
      if (!(entry & IS_LITERAL)) continue;
      store<u8>(out++, entry >> 16);
      bits >>= entry;
      held -= entry;
      entry = lookUp(LITERALS, bits, LITERAL_BITS);
      continue;
    }
    if (entry & (IS_END | IS_UNKNOWN)) {
      if (entry & IS_END) {
        position = ((<u64>input) << 3) - (held & 63) + (entry & 0xff);
        return out;
      }
      entry = search(LITERALS, <u32>bits);
      if (entry & IS_UNKNOWN) return 0;
      continue;
    }
    const length = <usize>valueOf(entry, bits);
    bits >>= entry;
    held -= entry;
    entry = lookUp(DISTANCES, bits, DISTANCE_BITS);
    if (entry & IS_UNKNOWN) {
      entry = search(DISTANCES, <u32>bits);
      if (entry & IS_UNKNOWN) return 0;
    }
    const distance = <usize>valueOf(entry, bits);
    bits >>= entry;
    held -= entry;
    // A load brings 64 true bits, though fewer count as held, so 16 are still there to look ahead.
    entry = lookUp(LITERALS, bits, LITERAL_BITS);
    if (distance > out - first) return 0;
    const stop = out + length;
    if (distance >= 16 || distance >= length) {
      do v128.store(out, v128.load(out - distance));
      while ((out += 16) < stop);
    } else {
      const pattern = i8x16.swizzle(v128.load(out - distance), v128.load(PATTERNS + 16 * distance));
      const step = <usize>load<u8>(PATTERN_STEPS + distance);
      do v128.store(out, pattern);
      while ((out += step) < stop);
    }
    out = stop;
  }
  return 0;
}

/** The same for a block that is not compressed. */
function copyBlock(out: usize, end: usize): usize {
  const input = <usize>((position + 7) >> 3) + 4;
  const length = <usize>load<u16>(input - 4);
  if (length + load<u16>(input - 2) != 0xffff || input + length > inputEnd || out + length > end) return 0;
  memory.copy(out, input, length);
  position = (<u64>(input + length)) << 3;
  return out + length;
}

const ADLER_BASE: u64 = 65521;
/** So many bytes keep the lanes of the sums within 32 bits. */
const ADLER_RUN = 4096;

function sumOfLanes(lanes: v128): u64 {
  const pairs = i64x2.add(i64x2.extend_low_i32x4_u(lanes), i64x2.extend_high_i32x4_u(lanes));
  return i64x2.extract_lane(pairs, 0) + i64x2.extract_lane(pairs, 1);
}

/** Adds up to a run of bytes to a checksum, which is the sum of the bytes and the sum of those sums. */
function addToAdler(adler: u32, at: usize, length: usize): u32 {
  const end = at + length;
  const early = i16x8(16, 15, 14, 13, 12, 11, 10, 9);
  const late = i16x8(8, 7, 6, 5, 4, 3, 2, 1);
  const zero = i32x4.splat(0);
  let sums = zero;
  let sumsBefore = zero;
  let weighted = zero;
  for (; at + 16 <= end; at += 16) {
    const low = v128.load8x8_u(at);
    const high = v128.load8x8_u(at, 8);
    sumsBefore = i32x4.add(sumsBefore, sums);
    sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.add(low, high)));
    weighted = i32x4.add(weighted, i32x4.add(i32x4.dot_i16x8_s(low, early), i32x4.dot_i16x8_s(high, late)));
  }
  let sum = <u64>(adler & 0xffff);
  let total = <u64>(adler >> 16) + sum * (length & ~15) + 16 * sumOfLanes(sumsBefore) + sumOfLanes(weighted);
  sum += sumOfLanes(sums);
  for (; at < end; at++) total += sum += load<u8>(at);
  return <u32>(((total % ADLER_BASE) << 16) | (sum % ADLER_BASE));
}

function preparePatterns(): void {
  for (let distance = 1; distance < 16; distance++) {
    for (let lane = 0; lane < 16; lane++) store<u8>(PATTERNS + 16 * distance + lane, lane % distance);
    store<u8>(PATTERN_STEPS + distance, 16 - (16 % distance));
  }
}

preparePatterns();

/** Whether the input is a sound stream of exactly `length` bytes, which are then at `first`. */
export function inflate(input: usize, inputLength: usize, first: usize, length: usize): bool {
  const header = bswap<u16>(load<u16>(input));
  const isPlainDeflate = (header & 0x8f20) == 0x0800 && header % 31 == 0;
  if (!isPlainDeflate) return false;
  position = (<u64>input + 2) << 3;
  inputEnd = input + inputLength;
  const end = first + length;
  let out = first;
  for (let isLast = false; !isLast;) {
    isLast = take(1) == 1;
    const kind = take(2);
    if (kind == 0) out = copyBlock(out, end);
    else if (kind == 1 ? useFixedCodes() : kind == 2 && readCodes()) out = decodeBlock(out, first, end);
    else return false;
    if (out == 0 || position >> 3 > inputEnd) return false;
  }
  const checksum = <usize>((position + 7) >> 3);
  if (out != end || checksum + 4 > inputEnd) return false;
  let adler: u32 = 1;
  for (let at = first; at < end; at += ADLER_RUN)
    adler = addToAdler(adler, at, min<usize>(ADLER_RUN, end - at));
  return adler == bswap<u32>(load<u32>(checksum));
}

function zipLow(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

function zipHigh(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

/** Writes `length` bytes of each of two runs in turn, and up to 30 more. */
function interleave(one: usize, other: usize, length: usize, out: usize): void {
  for (const end = one + length; one < end; one += 16, other += 16, out += 32) {
    const a = v128.load(one);
    const b = v128.load(other);
    v128.store(out, zipLow(a, b));
    v128.store(out, zipHigh(a, b), 16);
  }
}

/**
 * Joins `count` bytes of each of 2, 4 or 8 planes into values: first the even planes and the odd ones, and
 * then those two. `spare` needs room for twice the values.
 */
export function unshuffle(
  plane: usize,
  stride: usize,
  planes: usize,
  count: usize,
  out: usize,
  spare: usize,
): void {
  if (planes == 2) return interleave(plane, plane + stride, count, out);
  const half = (planes >> 1) * count;
  const odd = spare + half + 32;
  unshuffle(plane, 2 * stride, planes >> 1, count, spare, odd + half + 32);
  unshuffle(plane + stride, 2 * stride, planes >> 1, count, odd, odd + half + 32);
  interleave(spare, odd, half, out);
}
