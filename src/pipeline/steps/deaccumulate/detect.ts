/** Warns of running totals that are about to be taken for the totals of their steps. */
import { product } from "../../../arrays.js";
import { meaningOf } from "../../../conventions/meanings.js";
import { findTimeCoordinates } from "../../../conventions/time/axis.js";
import type { Warn } from "../../../errors.js";
import type { Dataset } from "../../../formats/dataset.js";
import { fieldsInTime } from "../time/source.js";
import { type Change, falls, noiseOf, quantumOf, readChanges } from "./changes.js";

/** Two days of hours and their restarts. */
const STEPS_SEEN = 52;
/** A dry spell shows nothing, so a small field that calls itself a total is read for up to two months of hours. */
const MOST_STEPS = 1500;
/** A step of more values than this is not read twice for the sake of a warning. */
const MOST_VALUES = 2 ** 24;
/** This many rises without a loss in any cell are no chance. */
const RISES = 8;

/** Counts rises and restarts, unless some change is neither, as nearly all are in any other field. */
function tally(
  changes: readonly Change[],
  quantum: number,
): Record<"rises" | "holds" | "restarts", number> | undefined {
  const noise = noiseOf(changes, quantum);
  const loses = changes.map(({ worstLoss }) => worstLoss > noise);
  if (loses.some((does, i) => does && (loses[i - 1] || !falls(changes[i], noise)))) return undefined;
  const rises = changes.filter(({ gained }, i) => i > 0 && !loses[i] && gained > noise).length;
  const holds = changes.filter(({ held }, i) => !loses[i] && held > noise).length;
  return { rises, holds, restarts: loses.filter(Boolean).length };
}

/** Any variable that `isUsed` is looked at if `isSummed`, and otherwise only one that calls itself a total. */
export async function warnOfRunningTotals(
  dataset: Dataset,
  isUsed: (name: string) => boolean,
  isSummed: boolean,
  warn: Warn,
): Promise<void> {
  const running: string[] = [];
  for (const coordinate of findTimeCoordinates(dataset)) {
    for (const field of fieldsInTime(dataset, coordinate).filter(({ name }) => isUsed(name))) {
      const { inTime, mayRunOn } = meaningOf(field);
      const d = field.dimensions.indexOf(coordinate.dimension);
      if (!mayRunOn && (coordinate.bounds || !(isSummed || inTime === "amount"))) continue;
      const cells = product(field.shape.with(d, 1));
      if (field.shape[d] <= RISES || cells > MOST_VALUES) continue;
      const most = Math.max(STEPS_SEEN, mayRunOn ? Math.min(MOST_STEPS, MOST_VALUES / cells) : 0);
      const quantum = quantumOf(field);
      const runsOn = (seen: readonly Change[]): boolean | undefined => {
        const found = tally(seen, quantum);
        if (!found) return false;
        const { rises, holds, restarts } = found;
        // After a shower, a running total stays as it is until its restart.
        if (restarts >= 2) return (mayRunOn ? holds : rises) >= Math.max(RISES, 2 * restarts) || undefined;
        // The sunshine of each hour rises all morning, so rises alone tell only once the evening has been seen.
        return (
          (mayRunOn && rises >= RISES && seen.length >= Math.min(STEPS_SEEN, field.shape[d])) || undefined
        );
      };
      const changes = await readChanges(
        field,
        d,
        (seen) => seen.length >= most || runsOn(seen) !== undefined,
      );
      if (runsOn(changes)) running.push(field.name);
    }
  }
  if (running.length === 0) return;
  const names = running.join(",");
  const message = `${dataset.path}: the values of ${running.join(", ")} only grow until they start again, as totals do that run on from step to step. A sum or a mean counts them many times over. Give --deaccumulate ${names}.`;
  warn({ code: "running-totals", message, count: running.length });
}
