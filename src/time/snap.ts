import { DAY, HOUR, MINUTE } from "./instants.js";

const ROUND_STEPS = [DAY, HOUR, 30 * MINUTE, 15 * MINUTE, 5 * MINUTE, MINUTE, 1];

/**
 * Takes the jitter out of instants: rounds them to the longest round step that moves none by more than
 * `tolerance` seconds, and failing that to milliseconds.
 */
export function snapInstants(instants: Float64Array, tolerance: number): Float64Array {
  for (const step of ROUND_STEPS) {
    // Anything lies within half a step of a multiple, so that would prove nothing.
    const reach = Math.min(tolerance, step / 4);
    const snap = (instant: number): number => step * Math.round(instant / step) + 0;
    if (instants.every((instant) => Math.abs(snap(instant) - instant) <= reach)) return instants.map(snap);
  }
  return instants.map((instant) => Math.round(1000 * instant) / 1000);
}
