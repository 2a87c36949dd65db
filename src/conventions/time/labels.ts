import { PolyregridError, type Warn } from "../../errors.js";
import type { Dataset } from "../../formats/dataset.js";
import { textAttribute } from "../../formats/variables.js";
import { formatInstants } from "../../time/instants.js";
import { parseUtcOffset } from "../../time/parse-date.js";
import { findTimeCoordinates, hasDates, readTexts, readTimes } from "./axis.js";

/** The variable that holds the names of a time dimension's periods, if they were asked for. */
export const labelVariableName = (dimension: string): string => `${dimension}_label`;

/**
 * The text that stands for each step of a dimension in a table, or undefined if the dimension has no
 * dates. Steps go by their stamps, and periods that resampling made by their labels or their starts.
 */
export async function timeLabels(
  dataset: Dataset,
  dimension: string,
  warn: Warn,
): Promise<string[] | undefined> {
  const coordinate = findTimeCoordinates(dataset).find((found) => found.dimension === dimension);
  if (!coordinate || !hasDates(coordinate)) return undefined;
  const isResampled = textAttribute(coordinate.variable, "resampled_to") !== undefined;
  const labels = dataset.variables.get(labelVariableName(dimension));
  if (isResampled && labels) return readTexts(labels);
  try {
    const { calendar, stamps, bounds } = await readTimes(dataset, coordinate);
    if (!isResampled || !bounds) return formatInstants(stamps, calendar);
    const starts = stamps.map((_, step) => bounds[2 * step]);
    return formatInstants(starts, calendar, parseUtcOffset(textAttribute(coordinate.variable, "utc_offset")));
  } catch (error) {
    if (!(error instanceof PolyregridError) || error.code !== "bad-time") throw error;
    warn({ code: "undecoded-time", message: `${error.message} Its values are given as they are stored.` });
    return undefined;
  }
}
