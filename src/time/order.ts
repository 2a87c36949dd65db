import { PolyregridError } from "../errors.js";
import type { Calendar } from "./calendar.js";
import { formatInstants } from "./instants.js";

export const isFalling = (instants: Float64Array): boolean => instants[0] > instants[instants.length - 1];

/** Refuses times that repeat, or that neither rise nor fall throughout. */
export function requireOrder(instants: Float64Array, calendar: Calendar): void {
  const direction = isFalling(instants) && instants[0] > instants[1] ? -1 : 1;
  const index = instants.findIndex((instant, i) => i > 0 && direction * (instant - instants[i - 1]) <= 0);
  if (index < 0) return;
  const [before, date] = formatInstants(instants.subarray(index - 1, index + 1), calendar);
  throw new PolyregridError(
    "bad-time",
    before === date
      ? `The time ${date} is repeated at index ${index}. Remove one of the two steps.`
      : `The time ${date} at index ${index} is out of order: it follows ${before}. Sort the steps by time.`,
  );
}
