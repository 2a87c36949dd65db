import type { Warn } from "../../errors.js";
import { type Audit, auditWeights, type Fault } from "../../weight-files/audit.js";
import { readWeightsFile } from "../../weight-files/read.js";
import { warnOfFaultyWeights } from "../../weights/saved-faults.js";
import { heldWeights } from "../open/held.js";
import { partOf } from "../output/shards/part.js";

/** What `check` finds out about weights, as plain data. */
export interface WeightsReport extends Audit {
  readonly path: string;
  /** Whether there are no faults. */
  readonly sound: boolean;
  readonly tolerance: number;
}

/** Well above the rounding of any tool that works in float64, and below a float32 result's seventh digit. */
const DEFAULT_TOLERANCE = 1e-6;

const AUDITED_ANYWAY = ["negative-weights", "scaled-weights"];

/** Audits weights. Unless a tolerance is given, a cell may also be off by what rounded corners explain. */
export async function check(path: string, given: number | undefined, warn: Warn): Promise<WeightsReport> {
  const faults: Fault[] = [];
  const sort: Warn = ({ code, message }) => {
    if (code === "altered-weights") faults.push({ code, message });
    else if (!AUDITED_ANYWAY.includes(code)) warn({ code, message });
  };
  const file = heldWeights.get(path) ?? (await readWeightsFile(path, { warn: sort, lenient: true }));
  const part = partOf(file);
  if (part && part.count > 1) {
    faults.push({
      code: "only-a-part",
      message: `This is part ${part.index}/${part.count}. Join the parts with merge.`,
    });
  } else if (!file.foreign) warnOfFaultyWeights(file.weights, "These weights", sort);
  const tolerance = given ?? DEFAULT_TOLERANCE;
  const audit = auditWeights(file, tolerance, given === undefined);
  faults.push(...audit.faults);
  return { path, sound: faults.length === 0, tolerance, ...audit, faults };
}
