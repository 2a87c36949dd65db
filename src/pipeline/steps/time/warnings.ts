import { type Meaning, meaningOf } from "../../../conventions/meanings.js";
import { describingNames } from "../../../conventions/rewrite.js";
import { TEXT_TIME_NAME, type TimeCoordinate, type Times } from "../../../conventions/time/axis.js";
import { labelVariableName } from "../../../conventions/time/labels.js";
import { isNumeric } from "../../../conventions/unpack.js";
import { formulaTerms } from "../../../conventions/vertical/axis.js";
import { listFirst, PolyregridError, type Warn } from "../../../errors.js";
import type { Dataset, Variable } from "../../../formats/dataset.js";
import { rowSums } from "../../../sparse/operations.js";
import { type Calendar, isRealWorld } from "../../../time/calendar.js";
import { formatInstant, formatInstants } from "../../../time/instants.js";
import { extentOf, type Intervals } from "../../../time/intervals.js";
import { countsMonths } from "../../../time/units.js";
import { type AxisMap, lengthsOf } from "../../slabs/axis/map.js";
import type { TimeStatistic } from "./request.js";
import { isOffItsUnit } from "./total.js";

export function warnOfCalendar(
  coordinate: TimeCoordinate,
  times: Times,
  usesWeeks: boolean,
  warn: Warn,
): void {
  const { calendar, units } = times;
  if (coordinate.bounds && !times.bounds) {
    warn({
      code: "unusable-time-bounds",
      message: `${coordinate.bounds.name} holds values that are no dates, and is not used.`,
    });
  }
  if (units && countsMonths(units) && calendar !== "360_day") {
    const message = `"${units}" is read in calendar months, not in the twelfths of 365.242 days that udunits uses.`;
    warn({ code: "calendar-months", message });
  }
  if (usesWeeks && !isRealWorld(calendar)) {
    const message = `Weeks of the ${calendar} calendar run on from year 0, and do not fall on the dates of real weeks.`;
    warn({ code: "model-weeks", message });
  }
}

/** A period that lacks less than this share is whole but for rounding. */
export const WHOLE = 1 - 1e-9;

const MOST_NAMES = 5;

/** Tells of periods that the steps do not fill, and refuses periods that all miss them. `names` are the fields', if others have other steps. */
export function warnOfCoverage(
  dataset: Dataset,
  { source, target, overlaps }: AxisMap,
  context: {
    readonly calendar: Calendar;
    readonly utcOffset: number;
    readonly minCoverage: number;
    readonly names: readonly string[];
  },
  warn: Warn,
): void {
  const { calendar, utcOffset, minCoverage, names } = context;
  if (overlaps.values.length === 0) {
    const { start, end } = extentOf(source);
    const [from, to] = formatInstants([start, end], calendar);
    throw new PolyregridError(
      "bad-time",
      `${dataset.path} runs from ${from} to ${to}, which no period touches. Move the edges.`,
    );
  }
  const fields = listFirst(names, MOST_NAMES);
  const lengths = lengthsOf(target);
  const shares = rowSums(overlaps).map((covered, row) => covered / lengths[row]);
  const tell = (code: string, applies: (share: number) => boolean, say: (share: number) => string): void => {
    const [firstIndex, count] = [shares.findIndex(applies), shares.filter(applies).length];
    if (count === 0) return;
    const date = formatInstant(target.lower[firstIndex], calendar, utcOffset);
    const message = `${count} of ${target.size} periods, first the one from ${date}, ${count === 1 ? "is" : "are"} ${say(shares[firstIndex])}`;
    warn({ code, message, count, firstIndex });
  };
  // Periods that the user has asked to blank need no warning.
  tell(
    "partial-periods",
    (share) => share > 0 && share < WHOLE && share >= minCoverage * WHOLE,
    (share) =>
      `only partly covered by ${fields || "the data"} (${Math.floor(1000 * share) / 10}%). --min-time-coverage blanks such periods.`,
  );
  tell(
    "empty-periods",
    (share) => share === 0,
    () => `without ${fields || "data"}, and so missing.`,
  );
}

function tellOf(warn: Warn, code: string, names: readonly string[], say: (names: string) => string): void {
  const distinct = [...new Set(names)];
  if (distinct.length > 0) warn({ code, message: say(distinct.join(", ")), count: distinct.length });
}

export function warnOfTexts(
  dataset: Dataset,
  { dimension, variable: time, bounds }: TimeCoordinate,
  warn: Warn,
): void {
  const describing = describingNames(dataset).add(labelVariableName(dimension));
  const texts = [...dataset.variables.values()]
    .filter((v) => v.dimensions.includes(dimension) && !isNumeric(v) && ![time, bounds].includes(v))
    .map(({ name }) => name)
    .filter((name) => !describing.has(name) && !TEXT_TIME_NAME.test(name));
  tellOf(
    warn,
    "skipped-variables",
    texts,
    (names) => `Text cannot be resampled in time, and is left out: ${names}.`,
  );
}

/** Tells of fields whose meaning their statistics do not respect. */
export function warnOfFields(
  dataset: Dataset,
  fields: ReadonlyMap<Variable, readonly TimeStatistic[]>,
  steps: Intervals & { readonly calendar: Calendar },
  nameOf: (field: Variable) => string,
  warn: Warn,
): void {
  const those = (stat: TimeStatistic, test: (meaning: Meaning) => unknown): string[] =>
    [...fields].flatMap(([field, stats]) =>
      stats.includes(stat) && test(meaningOf(field)) ? [nameOf(field)] : [],
    );
  tellOf(
    warn,
    "averaged-classes",
    those("mean", ({ isClass }) => isClass),
    (names) =>
      `These hold flags or classes, whose mean over time means little: ${names}. Use majority for them.`,
  );
  tellOf(
    warn,
    "averaged-directions",
    those("mean", ({ isAngle }) => isAngle),
    (names) =>
      `These are directions, whose plain mean over time makes 180 degrees of 350 and 10: ${names}. Use --time-stat circular-mean for them.`,
  );
  const isOff = (meaning: Meaning): boolean => isOffItsUnit(meaning, steps, steps.calendar);
  // A sum of daily values keeps their mm/day, here as in CDO.
  const [summed] = those("total", (meaning) => meaning.inTime === "amount" && isOff(meaning));
  if (summed) {
    const problem = `${dataset.path}: ${summed} has the units of a rate, but its cell_methods say that each step is a sum already`;
    const remedy = `Use ${summed}=sum. If it is a mean rate after all, say so, as in --derive "${summed}[mm/day]=${summed}".`;
    throw new PolyregridError("bad-option", `${problem}. ${remedy}`);
  }
  tellOf(
    warn,
    "sum-of-rates",
    those("sum", (meaning) => meaning.inTime !== "amount" && isOff(meaning)),
    (names) =>
      `A sum adds up the values of the steps, but these are rates in another unit of time than a step: ${names}. Use --time-stat total for them.`,
  );

  const inUse = [...dataset.variables.values()].filter((v) =>
    [...fields.keys()].some((field) => field.dimensions.includes(v.dimensions[0])),
  );
  const terms = inUse.flatMap((variable) => Object.values(formulaTerms(variable)));
  tellOf(
    warn,
    "resampled-formula-term",
    [...fields].flatMap(([{ name }, stats]) =>
      terms.includes(name) && stats.join() !== "mean" ? [name] : [],
    ),
    (names) =>
      `The levels depend on ${names}, and only its mean over time still gives them. Use --levels as well.`,
  );
}
