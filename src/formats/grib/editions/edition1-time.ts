import { damaged, unsupported } from "../faults.js";
import type { Validity } from "../field.js";
import type { Octets } from "../octets.js";
import { addSteps, DAY_MS, instant, monthAround, overInterval } from "../times.js";

/** Time range indicators for statistics from P1 to P2. */
const RANGES: Record<number, string> = { 2: "range", 3: "avg", 4: "accum", 5: "diff" };
/** Those for statistics over N forecasts or analyses. */
const SERIES: Record<number, string> = {
  113: "avg",
  114: "accum",
  115: "avg",
  116: "accum",
  118: "cov",
  123: "avg",
  124: "accum",
  128: "avg",
  130: "avg",
  133: "avg",
};
const [CLIMATE_MEAN, MEAN_AT_ONE_TIME] = [51, 117];

/** ECMWF's local definitions for the months of a seasonal forecast, and its types of data that are not means. */
const [LAGGED_SEASONAL, SEASONAL] = [12, 16];
const SEASONAL_STATISTICS: Record<number, string> = { 81: "max", 82: "min", 83: "sd" };

/** When the values of edition 1's product section hold. `local` is the number of ECMWF's local definition. */
export function readValidity1(section: Octets, local: number | undefined): Validity {
  const year = 100 * (section.unsigned(25) - 1) + section.unsigned(13);
  const reference = instant([year, ...[14, 15, 16, 17].map((at) => section.unsigned(at)), 0]);
  const month = local === SEASONAL || local === LAGGED_SEASONAL ? section.unsigned(56, 4) : 0;
  if (month > 0) {
    // Members that start on different days are filed under one nominal start.
    const nominal = local === LAGGED_SEASONAL ? section.unsigned(65, 4) : 0;
    const process = SEASONAL_STATISTICS[section.unsigned(43)] ?? "avg";
    const [start, end] = monthAround(dateOf(100 * month + 1));
    return { reference: nominal > 0 ? dateOf(nominal) : reference, start, end, stamp: start, process };
  }

  const after = (steps: number): number => addSteps(reference, steps, section.unsigned(18), 1);
  const [p1, p2, indicator] = [19, 20, 21].map((at) => section.unsigned(at));
  const at = (stamp: number, process = "instant"): Validity => ({ reference, stamp, process });
  if (indicator === 0) return at(after(p1));
  if (indicator === 1) return at(reference);
  if (indicator === 10) return at(after(256 * p1 + p2));
  if (indicator === CLIMATE_MEAN) return at(reference, "avg");
  if (indicator === MEAN_AT_ONE_TIME) return at(after(p1), "avg");
  if (indicator === 6) return overInterval(reference, after(-p1), after(-p2), "avg");
  if (indicator === 7) return overInterval(reference, after(-p1), after(p2), "avg");
  if (RANGES[indicator]) return overInterval(reference, after(p1), after(p2), RANGES[indicator]);
  if (!SERIES[indicator]) throw unsupported(`time range indicator ${indicator}`);

  const [first, count] = [after(p1), section.unsigned(22, 2)];
  const series = at(first, SERIES[indicator]);
  // A month's first forecast may be valid a day early or late, and P2 is often not the true spacing.
  const [start, end] = monthAround(first + DAY_MS);
  if (count > 0 && count % ((end - start) / DAY_MS) === 0 && first < start + 2 * DAY_MS)
    return { ...series, start, end, stamp: start + ((first - start + DAY_MS) % DAY_MS) };
  // From 128 on, each centre has its own meaning for P2.
  const hasSpacing = indicator < 128 && count * p2 > 0;
  return hasSpacing ? { ...series, start: first, end: after(p1 + count * p2) } : series;
}

function dateOf(digits: number): number {
  if (digits > 99991231) throw damaged(`${digits} is not a date`);
  return instant([Math.floor(digits / 1e4), Math.floor(digits / 100) % 100, digits % 100, 0, 0, 0]);
}
