/** What must hold of files that have found their places, if they are to be one dataset. */
import { groupBy } from "../../../arrays.js";
import { brief, PolyregridError } from "../../../errors.js";
import type { Dataset } from "../../../formats/dataset.js";
import type { JoinedLevels } from "./levels.js";
import { footprintOf, indicesOf, type JoinedAxis } from "./places.js";
import type { JoinedTime } from "./times.js";

/** Numbered files, and the axes that run through them. */
export interface Fitting {
  readonly datasets: readonly Dataset[];
  readonly times: readonly JoinedTime[];
  readonly tiles: readonly JoinedAxis[];
  readonly levels: readonly JoinedLevels[];
  /** The files that have each variable, the earliest first. */
  readonly holders: ReadonlyMap<string, readonly number[]>;
  /** The variables of data in each file. */
  readonly fields: readonly (readonly string[])[];
}

const timeOf = ({ datasets, times }: Fitting, file: number, name: string): JoinedTime | undefined =>
  times.find(({ dimension }) => datasets[file].variables.get(name)!.dimensions.includes(dimension));

/** Refuses two files that hold the same fields for the same cells and time. */
export function requireDistinct(fitting: Fitting): void {
  const { datasets, tiles, levels, fields } = fitting;
  const withData = [...datasets.keys()].filter((file) => fields[file].length > 0);
  for (const files of groupBy(
    withData,
    (file) => `${fields[file].toSorted()} ${footprintOf([...tiles, ...levels], file)}`,
  ).values()) {
    if (files.length === 1) continue;
    const name = fields[files[0]].find((one) => timeOf(fitting, files[0], one));
    if (name === undefined) {
      const [a, b] = files.map((file) => datasets[file].path);
      const hasTime = fitting.times.some(({ places }) => places[files[0]]);
      const cause = hasTime
        ? "there is no data along their time"
        : "neither times nor dates in their names tell them apart";
      const problem = `${a} and ${b} both hold ${fields[files[0]][0]} for the same cells, and ${cause}`;
      throw new PolyregridError("bad-time", `${problem}. Give each in a run of its own.`);
    }
    const time = timeOf(fitting, files[0], name)!;
    const givers = new Map<number, number>();
    for (const file of files) {
      for (const step of indicesOf(time.places[file])) {
        if (givers.has(step)) {
          const [a, b] = [givers.get(step)!, file].map((one) => datasets[one].path);
          const problem = `${a} and ${b} both hold ${name} at ${time.dateOf(step)}`;
          throw new PolyregridError("bad-time", `${problem}. Give files with no step in two of them.`);
        }
        givers.set(step, file);
      }
    }
  }
}

/** Files of different extents are tiles only if some field lies in two of them at one time. */
export function requireTiles(fitting: Fitting): void {
  const { datasets, tiles, fields } = fitting;
  if (tiles.length === 0) return;
  const extents = new Map<string, string>();
  for (const [file, names] of fields.entries()) {
    const extent = footprintOf(tiles, file);
    const isTimed = names.some((name) => timeOf(fitting, file, name));
    for (const name of names) {
      const time = timeOf(fitting, file, name);
      for (const step of time ? indicesOf(time.places[file]) : isTimed ? [] : [0]) {
        if ((extents.get(`${step} ${name}`) ?? extent) !== extent) return;
        extents.set(`${step} ${name}`, extent);
      }
    }
  }
  const [{ dimension, places }] = tiles;
  const files = [...datasets.keys()].filter((file) => places[file]);
  const other =
    files.find((file) => footprintOf([tiles[0]], file) !== footprintOf([tiles[0]], files[0])) ?? files[1];
  const [[a], [b]] = [places[files[0]]!, places[other]!];
  const how = `${dimension} has ${b.length} cells where that has ${a.length}, and starts ${Math.abs(b.to - a.to)} cells away`;
  throw new PolyregridError(
    "grid-mismatch",
    `${datasets[other].path} is not on the grid of ${datasets[files[0]].path}: ${how}. ` +
      "They differ in time or in their variables as well, so they are no tiles of one field. Regrid each on its own.",
  );
}

/** Refuses a field that has other levels at one time, or in one tile, than elsewhere. */
export function requireLevels(fitting: Fitting): void {
  const { datasets, tiles, levels, holders } = fitting;
  for (const { dimension, places, values } of levels) {
    for (const [name, files] of holders) {
      if (!datasets[files[0]].variables.get(name)!.dimensions.includes(dimension)) continue;
      const time = timeOf(fitting, files[0], name);
      const steps = files.flatMap((file) =>
        (time ? indicesOf(time.places[file]) : [0]).map((step) => ({ file, step })),
      );
      for (const column of groupBy(
        steps,
        ({ file, step }) => `${step} ${footprintOf(tiles, file)}`,
      ).values()) {
        const held = column.flatMap(({ file }) => indicesOf(places[file]));
        const absent = values.findIndex((_, level) => !held.includes(level));
        if (absent < 0) continue;
        const [{ file, step }] = column;
        const [has, lacks] = [held[0], absent].map((level) => `${dimension} ${brief(values[level])}`);
        const problem = `${datasets[file].path} has ${name} at ${has}${time ? ` on ${time.dateOf(step)}` : ""}, but no file has it at ${lacks} there and then`;
        throw new PolyregridError(
          "grid-mismatch",
          `These files differ in their levels: ${problem}. Add the file that is absent, or give each in a run of its own.`,
        );
      }
    }
  }
}

/** The variables that lack some steps. They can be left out only if their files are there for another's sake. */
export function findPartial(fitting: Fitting): string[] {
  const { datasets, holders, fields } = fitting;
  const lacking = new Map<string, number>();
  for (const [name, files] of holders) {
    const time = timeOf(fitting, files[0], name);
    if (!time) continue;
    const held = new Uint8Array(time.size);
    for (const file of files)
      for (const { to, length } of time.places[file] ?? []) held.fill(1, to, to + length);
    if (held.includes(0)) lacking.set(name, held.indexOf(0));
  }
  for (const [file, names] of fields.entries()) {
    const timed = names.filter((name) => timeOf(fitting, file, name));
    if (timed.length === 0 || !timed.every((name) => lacking.has(name))) continue;
    const [name] = timed;
    const [time, step] = [timeOf(fitting, file, name)!, lacking.get(name)!];
    const other = time.places.findIndex((runs) => indicesOf(runs).includes(step));
    const problem = `${datasets[other].path} has ${fields[other].slice(0, 3).join(", ") || "a step"} at ${time.dateOf(step)}, but no file has ${name} of ${datasets[file].path} then`;
    throw new PolyregridError(
      "bad-time",
      `The variables of these files differ in their times: ${problem}. Add the file that is absent, or give each variable in a run of its own.`,
    );
  }
  return [...lacking.keys()];
}
