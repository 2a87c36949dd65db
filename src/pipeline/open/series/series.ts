import { withCodedNames } from "../../../conventions/coded-names.js";
import { openData } from "../../../conventions/open-data.js";
import type { Warn } from "../../../errors.js";
import type { Dataset } from "../../../formats/dataset.js";
import { dataFilesIn } from "../../../formats/open.js";
import { type MissingValue, withMissing } from "../missing/declare.js";
import { watchForFills } from "../missing/sentinels.js";
import { openWithValidTime } from "./files.js";
import type { Join } from "./join.js";

/** One file, or several that make one dataset, as plain data. */
export interface Series {
  /** An archive has given way to its members. */
  readonly paths: readonly string[];
  readonly missing?: readonly MissingValue[];
  /** The variables that were named, some of which may go by another name in the files. */
  readonly asked?: readonly string[];
  /** Present if there are several. */
  readonly join?: Join;
}

/** Finds how files fit together, in whatever order they are given. The `components` of vectors may have points of their own. */
export async function planSeries(
  given: readonly string[],
  warn: Warn,
  missing?: readonly MissingValue[],
  components?: readonly string[],
): Promise<Series> {
  const paths: string[] = [];
  for (const path of given) paths.push(...(await dataFilesIn(path)));
  if (paths.length === 1) return { paths, missing };
  const { planJoin } = await import("./plan.js");
  return { paths, missing, join: await planJoin(paths, missing, components, warn) };
}

/** The files as one lazy dataset, with valid time along one dimension. `warnOfValues` hears what reading shows. */
export async function openSeries(
  { paths, missing, asked, join }: Series,
  warn?: Warn,
  warnOfValues = warn,
): Promise<Dataset> {
  const dataset = join
    ? (await import("./join.js")).openJoined(join, missing, warnOfValues)
    : withMissing(await openWithValidTime(paths[0], warn), missing);
  return withCodedNames(warnOfValues ? watchForFills(dataset, warnOfValues) : dataset, asked);
}

/** A file as it is, or the members of an archive as one dataset. */
export async function openInput(path: string, warn: Warn): Promise<Dataset> {
  const { paths, join } = await planSeries([path], warn);
  if (!join) return openData(paths[0], warn);
  return { ...(await import("./join.js")).openJoined(join, [], warn), path };
}
