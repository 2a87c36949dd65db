import { expect, test } from "vitest";
import { chunksTouched } from "../../../src/formats/runs.js";
import { copyCommon, datasetOf, wholeSlab } from "../../../src/formats/variables.js";
import { withRuntime } from "../../../src/pipeline/runtime.js";
import { addTimeAfter } from "../../../src/pipeline/steps/time/order.js";
import { readTimeOptions } from "../../../src/pipeline/steps/time/request.js";
import { computeTasks, planDataset } from "../../../src/pipeline/threads/tasks.js";
import { series, variable } from "../../support/files.js";

const STEPS = 240;
/** Four steps a day, so that every other chunk ends within a day. */
const CHUNK_STEPS = 10;

/** Daily means of a field whose value is its step, and the chunks that were read for them. */
async function daily({ tiles, cost, isWhole = false, options = {}, memory = 2 ** 28 }) {
  const cells = 3 * tiles;
  const chunks = [CHUNK_STEPS, 3];
  const hours = series(STEPS, (step) => 6 * step + 3);
  const time = variable("time", { time: STEPS }, hours, { units: "hours since 2001-01-01" });
  const values = series(STEPS * cells, (i) => Math.floor(i / cells));
  const stored = variable("v", { time: STEPS, cell: cells }, values);
  const decoded = [];
  const read = (slab, into) => {
    for (const { start } of chunksTouched(slab, chunks)) decoded.push(String(start));
    return stored.read(slab, into);
  };
  return withRuntime({ threads: 1, memory }, async (runtime) => {
    const dataset = datasetOf([time, { ...stored, chunks, cost, read }]);
    const source = { paths: [], steps: [], slabBytes: runtime.slabBytes, dataset };
    const { job } = await addTimeAfter(
      { job: source, results: [{ name: "v", variable: "v", stat: "mean" }] },
      source,
      readTimeOptions({ period: "day", ...options }),
      () => {},
      isWhole ? runtime : undefined,
    );
    const { shape } = job.dataset.variables.get("v");
    const means = { ...wholeSlab(shape), values: new Float64Array(shape[0] * cells) };
    decoded.length = 0;
    for await (const { task, values } of computeTasks(job, planDataset(job.dataset, runtime), runtime))
      if (task.variables[0] === "v") copyCommon({ ...task.slab, values: values[0] }, means);
    expect([...means.values]).toEqual(series(means.values.length, (i) => 4 * Math.floor(i / cells) + 1.5));
    return decoded;
  });
}

/** So costly that no task takes more than it must. */
const cost = 2 ** 21;

test("tasks go on through many chunks, so that none is decoded twice for a day that crosses its end", async () => {
  expect(await daily({ tiles: 8, cost })).toHaveLength((8 * STEPS) / CHUNK_STEPS);
});

test("periods of a small result compute each of its chunks once", async () => {
  expect(await daily({ tiles: 1, cost, isWhole: true })).toHaveLength(STEPS / CHUNK_STEPS);
});

test("a result that is too large to hold is computed as it is needed", async () => {
  const decoded = await daily({ tiles: 1, cost, isWhole: true, memory: 2 ** 14 });
  expect(decoded.length).toBeGreaterThan(STEPS / CHUNK_STEPS);
});

test("chunks outside the dates that are asked for are not computed", async () => {
  const decoded = await daily({ tiles: 1, cost, isWhole: true, options: { until: "2001-01-05" } });
  expect(new Set(decoded)).toEqual(new Set(["0,0", "10,0"]));
});
