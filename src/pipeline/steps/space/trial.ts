import type { Floats } from "../../../arrays.js";
import { unpackVariable } from "../../../conventions/unpack.js";
import type { Runtime } from "../../runtime.js";
import { type Computation, computeSlab } from "../../slabs/driver.js";
import { planTasks } from "../../threads/tasks.js";

/** All the slabs of a computation's one statistic, on this thread, for a plan that depends on the values. */
export async function* trialPass(computation: Computation, runtime: Runtime): AsyncGenerator<Floats> {
  for (const { slab } of planTasks([{ ...unpackVariable(computation.stored), ...computation }], runtime)) {
    yield (await runtime.stopwatch.time("applying", () => computeSlab(computation, slab)))[0];
    await runtime.report({ stage: "values", fraction: 0 });
  }
}
