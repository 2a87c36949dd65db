/** How workers take part in the loops of the synchronous core. The calling thread never leaves such a loop, so they talk through shared memory. */
import { isInSharedMemory, sharedInt32 } from "../../arrays.js";
import type { Loop } from "../../loops.js";

type Name = Loop<never>["name"];

export interface LoopWork {
  readonly kind: "loop";
  readonly name: Name;
  readonly data: unknown;
  readonly count: number;
  readonly step: number;
  /** How many ranges the workers have finished, or less than 0 once one has failed. */
  readonly finished: Int32Array;
}

const LOOPS: Record<Name, () => Promise<Loop<never>>> = {
  read: async () => (await import("../../formats/input/disk.js")).READ,
  boxes: async () => (await import("../../grids/mend/suspects.js")).BOXES,
  survey: async () => (await import("../../grids/survey/survey.js")).SURVEY,
  cutters: async () => (await import("../../methods/conservative/clip/cutters.js")).CUTTERS,
  circles: async () => (await import("../../topology/locate/polygon-index.js")).CIRCLES,
  branches: async () => (await import("../../topology/locate/polygon-index.js")).BRANCHES,
  transpose: async () => (await import("../../sparse/transpose.js")).TRANSPOSE,
  slopes: async () => (await import("../../reduce/slopes/overlap-means.js")).SLOPES,
  pages: async () => (await import("../../grids/regions/draft.js")).PAGES,
  areas: async () => (await import("../../methods/conservative/cell-areas.js")).AREAS,
};

const FAILED = -(2 ** 30);
/** A range takes seconds at most, so a worker that is silent for this long has died. */
const PATIENCE_MS = 300_000;

/** Undefined unless all the arrays are shared, since a worker would get copies of the others. */
export function loopWork<Data>(
  { name }: Loop<Data>,
  data: Data,
  count: number,
  step: number,
): LoopWork | undefined {
  return isShared(data) ? { kind: "loop", name, data, count, step, finished: sharedInt32(1) } : undefined;
}

function isShared(data: unknown): boolean {
  if (ArrayBuffer.isView(data)) return isInSharedMemory(data);
  return typeof data !== "object" || data === null || Object.values(data).every(isShared);
}

export function runRange(loop: Loop<never>, { data, count, step }: LoopWork, range: number): void {
  loop.run(data as never, range * step, Math.min((range + 1) * step, count));
}

/** A worker's side. It sends no replies, since ranges are many and short. */
export async function helpWithLoop(work: LoopWork, nextRange: () => number | undefined): Promise<void> {
  const loop = await LOOPS[work.name]();
  for (let range; (range = nextRange()) !== undefined;) {
    let outcome = FAILED;
    try {
      runRange(loop, work, range);
      outcome = 1;
    } finally {
      Atomics.add(work.finished, 0, outcome);
      Atomics.notify(work.finished, 0);
    }
  }
}

/** Blocks until the workers have finished the ranges that they took. False if one of them has failed. */
export function awaitRanges({ finished }: LoopWork, taken: number): boolean {
  for (let done; (done = Atomics.load(finished, 0)) < taken;) {
    if (done < 0 || Atomics.wait(finished, 0, done, PATIENCE_MS) === "timed-out") return false;
  }
  return true;
}
