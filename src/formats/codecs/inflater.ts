/** Inflates and unshuffles in WebAssembly. Node's zlib is as quick, but needs fresh memory for each chunk. */
import { ifMemoryAllows, lazyModule } from "../../simd/compile.js";
import { BINARY } from "../../simd/inflate.generated.js";

type Routines = Record<"firstFree" | "inflate" | "unshuffle", (...numbers: number[]) => number>;

const PAGE = 65536;
/** What the routines may read or write past an end. */
const SLACK = 512;
/** Bytes that are unshuffled at once, few enough to stay in the processor's first cache. */
const WINDOW = 2 ** 13;
/** Addresses stay positive as 32-bit integers. */
const MAX_BYTES = 2 ** 30;

const compiled = lazyModule(BINARY);

/** Undefined where WebAssembly cannot run, or cannot have memory. */
export function createInflater(): Inflater | undefined {
  const module = compiled();
  return module && ifMemoryAllows(() => new Inflater(module));
}

/** Holds one chunk at a time. */
export class Inflater {
  /** Whatever its user calls the chunk that it holds. */
  holds: unknown;
  readonly #memory = new WebAssembly.Memory({ initial: 1 });
  readonly #routines: Routines;
  readonly #window: number;
  readonly #chunk: number;
  #bytes = new Uint8Array(0);
  #length = 0;

  constructor(module: WebAssembly.Module) {
    this.#routines = new WebAssembly.Instance(module, { env: { memory: this.#memory } }).exports as Routines;
    this.#window = SLACK * Math.ceil(this.#routines.firstFree() / SLACK);
    this.#chunk = this.#window + 3 * (WINDOW + SLACK);
  }

  /**
   * Takes a chunk of `length` bytes from the zlib stream that `fill` puts in place. False if the stream is
   * damaged or has another length, or if there is no room: zlib then says what is wrong.
   */
  inflate(storedLength: number, fill: (stored: Uint8Array) => void, length: number): boolean {
    this.holds = undefined;
    const stored = this.#chunk + length + SLACK;
    if (!this.#makeRoom(stored + storedLength + SLACK)) return false;
    fill(this.#bytes.subarray(stored, stored + storedLength));
    this.#length = length;
    return this.#routines.inflate(stored, storedLength, this.#chunk, length) !== 0;
  }

  /** Copies whole values out of the chunk, which is shuffled in 1, 2, 4 or 8 planes. All else counts bytes. */
  copy(planes: number, from: number, into: Uint8Array, to: number, length: number): void {
    const [bytes, chunk, window] = [this.#bytes, this.#chunk, this.#window];
    if (planes === 1) return into.set(bytes.subarray(chunk + from, chunk + from + length), to);
    const [stride, spare] = [this.#length / planes, window + WINDOW + SLACK];
    for (let done = 0; done < length; done += WINDOW) {
      const part = Math.min(WINDOW, length - done);
      this.#routines.unshuffle(chunk + (from + done) / planes, stride, planes, part / planes, window, spare);
      into.set(bytes.subarray(window, window + part), to + done);
    }
  }

  #makeRoom(bytes: number): boolean {
    if (bytes <= this.#bytes.length) return true;
    const pages = Math.ceil((bytes - this.#memory.buffer.byteLength) / PAGE);
    if (bytes > MAX_BYTES || ifMemoryAllows(() => this.#memory.grow(Math.max(pages, 0))) === undefined)
      return false;
    this.#bytes = new Uint8Array(this.#memory.buffer);
    return true;
  }
}
