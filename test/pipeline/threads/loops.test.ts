import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import threads from "node:worker_threads";
import { afterEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { sharedUint8 } from "../../../src/arrays.js";
import { openOnDisk } from "../../../src/formats/input/disk.js";
import { curvilinear, namedGrid, Regridder } from "../../../src/index.js";
import { crews, runLoop } from "../../../src/loops.js";
import { helpWithLoop, loopWork, runRange } from "../../../src/pipeline/threads/loops.js";
import { Pool } from "../../../src/pipeline/threads/pool.js";
import { Stopwatch } from "../../../src/pipeline/threads/stopwatch.js";
import { replaceBuiltin } from "../../support/builtins.js";

// Each worker takes one range, and is slow to end it with the outcome that it is sent.
const script = `
    require("node:worker_threads").parentPort.on("message", ({ tickets, work: { data, finished } }) => {
      const range = Atomics.add(tickets, 0, 1);
      Atomics.store(data.hasBegun, 0, 1);
      setTimeout(() => {
        data.marks[range] += 2;
        Atomics.add(finished, 0, data.outcome);
        Atomics.notify(finished, 0);
      }, 50);
    });`;
class Worker extends threads.Worker {
  constructor() {
    super(script, { eval: true });
  }
}
replaceBuiltin(threads, { Worker });

afterEach(() => crews.clear());

/** Runs the ranges last to first, on a copy of the data such as a worker gets. Returns the loops that it has run. */
function hireCrew() {
  const loops = new Map();
  crews.add({
    threads: () => 3,
    run(loop, data, count, step) {
      const work = structuredClone(loopWork(loop, data, count, step));
      for (let range = Math.ceil(count / step); work && range-- > 0;) runRange(loop, work, range);
      if (work) loops.set(loop.name, { loop, work });
      return work !== undefined;
    },
  });
  return loops;
}

/** A tilted lattice whose last two columns repeat the first two, with one twisted and one empty cell. */
function flawedGrid(warnings) {
  const [height, width] = [70, 242];
  const cornersOf = (place) =>
    Array.from({ length: height }, (_, j) =>
      Array.from({ length: width }, (_, i) => {
        const order =
          i === 9 && j === 50 ? [0, 1, 3, 2] : i === 100 && j === 20 ? [0, 0, 0, 0] : [0, 1, 2, 3];
        return order.map((k) => place((i % 240) + [0, 1, 1, 0][k], j + [0, 0, 1, 1][k]));
      }),
    );
  return curvilinear({
    lonBounds: cornersOf((i, j) => 1.5 * i + 0.25 * j),
    latBounds: cornersOf((i, j) => 2 * j - 70 + Math.sin(((i % 240) * Math.PI) / 60)),
    onWarning: (warning) => warnings.push(warning),
  });
}

describe("a loop of the core", () => {
  it.each([
    ["conservative", "0.5deg", ["boxes", "survey", "transpose"]],
    ["conservative", "cs40", ["boxes", "survey", "cutters"]],
    ["second-order", "2deg", ["boxes", "survey", "slopes"]],
    ["bilinear", "2deg", ["boxes", "survey", "circles", "branches"]],
  ])("gives %s onto %s the same bits when others run it in any order", async (method, target, names) => {
    const outcome = () => {
      const warnings = [];
      const source = flawedGrid(warnings);
      const values = Float64Array.from({ length: source.size }, (_, cell) => Math.sin(cell / 7));
      const result = Regridder.between(source, namedGrid(target), { method }).apply(values);
      return { warnings, result: Buffer.from(result.buffer).toString("base64") };
    };
    const alone = outcome();
    expect(alone.warnings.map(({ code, count }) => [code, count])).toEqual([
      ["empty-cells", 1],
      ["twisted-cells", 1],
      ["repeated-cells", 140],
    ]);
    const loops = hireCrew();
    expect(outcome()).toEqual(alone);
    expect([...loops.keys()]).toEqual(names);

    for (const { loop, work } of loops.values()) {
      const run = vi.spyOn(loop, "run").mockReturnValueOnce(undefined);
      const ranges = [0];
      await helpWithLoop(work, () => ranges.pop());
      expect([run.mock.calls.length, work.finished[0]]).toEqual([1, 1]);
      run.mockRestore();
    }
  });

  it("stays on its own thread if a worker would get a copy of an array", () => {
    const loops = hireCrew();
    const data = { nested: [{ marks: new Uint8Array(5) }] };
    runLoop({ name: "boxes", run: ({ nested }, from, to) => nested[0].marks.fill(1, from, to) }, data, 5, 2);
    expect([loops.size, ...data.nested[0].marks]).toEqual([0, 1, 1, 1, 1, 1]);
  });

  it("reads a long stretch of a file, and tells if the file has shrunk", async () => {
    const folder = mkdtempSync(join(tmpdir(), "polyregrid-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const [path, content] = [
      join(folder, "long"),
      Buffer.from(Uint32Array.from(Array(300_000).keys()).buffer),
    ];
    writeFileSync(path, content);
    const [loops, file, bytes] = [hireCrew(), openOnDisk(path), sharedUint8(1_000_001)];
    onTestFinished(file.close);
    await file.readLong(bytes, 7);
    expect([loops.has("read"), content.subarray(7, 1_000_008).equals(bytes)]).toEqual([true, true]);
    truncateSync(path, 600_000);
    await expect(file.readLong(bytes, 7)).rejects.toMatchObject({ code: "bad-file" });
  });
});

describe("the calling thread", () => {
  function marksWith(outcome) {
    const pool = new Pool(2, new Stopwatch());
    onTestFinished(() => pool.close());
    pool.start();
    const data = { marks: sharedUint8(4), hasBegun: sharedUint8(1), outcome };
    const run = ({ marks, hasBegun }, range) => {
      while (Atomics.load(hasBegun, 0) === 0);
      marks[range] += 1;
    };
    runLoop({ name: "survey", run }, data, 4, 1);
    return [...data.marks].sort();
  }

  it("waits for the range that a worker has taken", () => {
    expect(marksWith(1)).toEqual([1, 1, 1, 2]);
  });

  it("ends the job if that fails", () => {
    expect(() => marksWith(-(2 ** 30))).toThrow(/worker thread stopped .*survey/);
  });
});
