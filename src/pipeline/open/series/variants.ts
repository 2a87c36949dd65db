/**
 * Temperature at 2 m and wind at 10 m both call their level height, and instants and accumulations both have a
 * time. Each further variant of a coordinate gets a number, as within one GRIB file.
 */
import { groupBy } from "../../../arrays.js";
import { namesIn } from "../../../conventions/layouts/layout.js";
import { roleOf } from "../../../conventions/layouts/roles.js";
import { findTimeCoordinates, hasDates, readTimes } from "../../../conventions/time/axis.js";
import type { Warn } from "../../../errors.js";
import { firstFree, textAttribute } from "../../../formats/variables.js";
import type { Calendar } from "../../../time/calendar.js";
import { DAY, formatInstant } from "../../../time/instants.js";
import { givesDates } from "../../../time/units.js";
import { isJoinableLevel } from "./levels.js";
import type { Labelled, Surveyed } from "./survey.js";

/** A coordinate, other than a horizontal one, in one file. */
interface Use {
  readonly file: Labelled;
  readonly coordinate: Surveyed;
  readonly fields: readonly string[];
  readonly time?: { readonly hasBounds: boolean; readonly calendar?: Calendar; readonly stamps: number[] };
}

/** The uses that must share one coordinate, since they share fields. */
interface Variant {
  readonly uses: readonly Use[];
  /** Those of all the files, in order. */
  readonly stamps: readonly number[];
  /** The same for variants that are one. */
  readonly essence: string;
}

async function usesIn(file: Labelled): Promise<Use[]> {
  const { dataset } = file;
  const times = findTimeCoordinates(dataset);
  const uses: Use[] = [];
  for (const coordinate of dataset.variables.values() as Iterable<Surveyed>) {
    const { name, dimensions, held } = coordinate;
    if (!held || roleOf(coordinate) || (dimensions.length > 0 && `${dimensions}` !== name)) continue;
    const fields = file.fields.filter((one) => {
      const field = dataset.variables.get(one)!;
      return [...field.dimensions, ...namesIn(field, "coordinates")].includes(name);
    });
    const time = times.find(({ variable }) => variable === coordinate);
    if (time) {
      const { calendar, stamps = [] } = hasDates(time) ? await readTimes(dataset, time) : {};
      uses.push({
        file,
        coordinate,
        fields,
        time: { hasBounds: !!time.bounds, calendar, stamps: [...stamps] },
      });
    } else if (dimensions.length + fields.length > 0 && !givesDates(textAttribute(coordinate, "units")))
      uses.push({ file, coordinate, fields: fields.length > 0 ? fields : file.fields });
  }
  return uses;
}

function variantsOf(uses: readonly Use[]): Variant[] {
  const groups = new Map<string, string[]>();
  for (const { fields } of uses) {
    const met = new Set(fields.map((field) => groups.get(field) ?? [field]));
    const group = [...met].flat();
    for (const field of group) groups.set(field, group);
  }
  return [...groupBy(uses, (use) => groups.get(use.fields[0])).values()].map((own) => {
    const stamps = [...new Set(own.flatMap(({ time }) => time?.stamps ?? []))].sort((a, b) => a - b);
    const values = own[0].time
      ? [own[0].time.hasBounds, stamps]
      : [...new Set(own.map(({ coordinate }) => String(coordinate.held)))].sort();
    return { uses: own, stamps, essence: values.join(" ") };
  });
}

const isTimedAlike = ({ uses: [a] }: Variant, { uses: [b] }: Variant): boolean =>
  a.time !== undefined && a.time.hasBounds === b.time?.hasBounds;

/** Times in other calendars or of other periods are no dataset. They stay on one axis, where they are refused. */
const areConcurrent = (a: Variant, b: Variant): boolean =>
  [a, b].every(({ uses }) => uses[0].fields.length > 0) &&
  a.uses[0].time!.calendar === b.uses[0].time!.calendar &&
  Math.max(a.stamps[0], b.stamps[0]) - Math.min(a.stamps.at(-1)!, b.stamps.at(-1)!) < DAY;

/** Where two variables have some steps in common but not all, a file may have been forgotten. */
function warnOfAbsentSteps(a: Variant, b: Variant, warn: Warn): void {
  const [more, fewer] = a.stamps.length >= b.stamps.length ? [a, b] : [b, a];
  const held = new Set(fewer.stamps);
  const absent = more.stamps.filter((stamp) => !held.has(stamp));
  if (absent.length === more.stamps.length) return;
  const [[{ fields, time }], [lacking]] = [more.uses, fewer.uses];
  const date = formatInstant(absent[0], time!.calendar!);
  const message = `No file has ${lacking.fields[0]} at ${absent.length} of the ${more.stamps.length} times of ${fields[0]}, first at ${date}, so each keeps its own times.`;
  warn({ code: "times-differ", message, count: absent.length });
}

function rename({ file: { dataset, label, fields }, coordinate }: Use, suffix: string): void {
  for (const other of dataset.variables.values()) {
    if (other === coordinate || (other.dimensions.includes(coordinate.name) && !fields.includes(other.name)))
      label.renamed.set(other.name, other.name + suffix);
  }
}

/** Notes in the labels the new names, and the scalar levels that tell files of one field apart. */
export async function partCoordinates(files: readonly Labelled[], warn: Warn): Promise<void> {
  const taken = new Set(files.flatMap(({ dataset }) => [...dataset.variables.keys()]));
  const uses: Use[] = [];
  for (const file of files) uses.push(...(await usesIn(file)));
  for (const [name, alike] of groupBy(uses, ({ coordinate }) => coordinate.name)) {
    const named = new Map<Variant, string>();
    for (const variant of variantsOf(alike)) {
      const known = [...named.keys()];
      const rival = known.find((one) => isTimedAlike(one, variant));
      const twin =
        known.find((one) => one.essence === variant.essence) ??
        (rival && !areConcurrent(rival, variant) ? rival : undefined);
      if (rival && !twin) warnOfAbsentSteps(rival, variant, warn);
      const own = twin
        ? named.get(twin)!
        : known.length === 0
          ? name
          : firstFree(name, (one) => taken.has(one));
      named.set(variant, own);
      taken.add(own);
      const [{ coordinate }] = variant.uses;
      const varies = variant.uses.some((use) => `${use.coordinate.held}` !== `${coordinate.held}`);
      for (const use of variant.uses) {
        if (own !== name) rename(use, own.slice(name.length));
        if (varies && use.coordinate.shape.length === 0 && isJoinableLevel(use.file.dataset, use.coordinate))
          use.file.label.level = own;
      }
    }
  }
}
