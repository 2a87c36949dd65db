import { groupBy } from "../../../arrays.js";
import { Namer } from "../../../conventions/describe/namer.js";
import type { NamedGrid } from "../../../conventions/named-grid.js";
import type { Dataset, Variable } from "../../../formats/dataset.js";
import { areaAt } from "../../../grids/areas.js";
import { isSpherical, planeOf } from "../../../grids/grid.js";
import type { Distance } from "../../../reduce/fill/options.js";
import { createReducer } from "../../../reduce/reducer.js";
import {
  isLenient,
  type MissingRules,
  type StatisticName,
  type Statistics,
} from "../../../reduce/statistics.js";
import type { Runtime } from "../../runtime.js";
import type { Reduction } from "../../slabs/space/band-reducer.js";
import type { Weighting } from "../../slabs/space/weighting.js";
import type { RasterStream } from "../../slabs/stream/stream.js";
import type { GridWeights, SourceWeights } from "../../weights/pair.js";
import { addStep, type Job, type Watch } from "../job.js";
import type { GridPasses, Pass } from "./apply.js";
import { chooseVariables, type VariableRoles } from "./choose-variables.js";
import { type StatsOf, warnOfMeanings } from "./warnings.js";

/** A variable of the output that is a statistic of the data. */
export interface Result {
  readonly name: string;
  /** What it is a statistic of. */
  readonly variable: string;
  readonly stat: StatisticName;
}

export interface Regridded {
  readonly job: Job;
  readonly results: readonly Result[];
}

/** What to compute of which variables. */
export interface RegridRequest {
  readonly variables?: readonly string[];
  readonly statsOf: StatsOf;
  readonly rules: Required<MissingRules>;
  /** Names each result `<variable>_<stat>`, as is otherwise done only for several statistics. */
  readonly suffixAlways?: boolean;
  readonly weightBy?: WeightBy;
  /** How far to look for a value for a target that would be missing. */
  readonly fill?: Distance;
}

/** The weights for some variables on one of the data's grids, and the name of their field. */
export type WeightBy = (
  gridWeights: GridWeights,
  target: NamedGrid,
  variables: readonly Variable[],
  statistics: Statistics,
) => Promise<{
  readonly name: string;
  readonly weighting: Weighting;
  /** Whether it reads a file that only this thread has open. */
  readonly readsFile?: boolean;
}>;

/** Adds the step that takes a job's variables to the target. */
export async function addRegridStep(
  job: Job,
  { target, byGrid, all }: SourceWeights,
  { variables, statsOf, rules, suffixAlways = false, weightBy, fill }: RegridRequest,
  runtime: Runtime,
): Promise<Regridded> {
  const { dataset } = job;
  const roles = chooseVariables(
    dataset,
    { all, usable: byGrid.map(({ found }) => found) },
    variables,
    runtime.warn,
  );
  await warnOfMeanings(dataset, roles.data, byGrid, statsOf, runtime.warn);
  const nameOf = resultNamer(dataset, roles, statsOf, suffixAlways);

  const grids: GridPasses[] = [];
  let weightedBy: string | undefined;
  let latest: RasterStream | undefined;
  for (const gridWeights of byGrid) {
    const { found, weights } = gridWeights;
    const { dimensions } = found.names;
    const onGrid = (names: readonly string[]): string[] =>
      names.filter((name) => found.fields.includes(name));
    const fields = onGrid(roles.data).map((name) => dataset.variables.get(name)!);
    const weighted = await weightBy?.(gridWeights, target, fields, {
      ...rules,
      stats: onGrid(roles.data).flatMap(statsOf),
    });
    weightedBy = weighted?.name;
    if (weighted?.readsFile) job = { ...job, series: undefined };
    const keepsItsName = (name: string): boolean =>
      roles.data.includes(name) && nameOf(name, statsOf(name)[0]) === name;
    const mean: Reduction = { stats: ["mean"] };
    const supporting = onGrid(roles.supporting).flatMap((name) =>
      keepsItsName(name) ? [] : [{ variable: name, names: [name], reduction: mean }],
    );
    const alike = [...groupBy(onGrid(roles.data), (name) => String(statsOf(name))).values()];
    for (const names of alike.length > 0 ? alike : [[]]) {
      const statistics = { ...rules, stats: statsOf(names[0]) };
      const reduction = { ...statistics, weightBy: weighted?.weighting };
      let stream: RasterStream | undefined;
      if (weights.kind === "streamed") {
        const { RasterStream } = await import("../../slabs/stream/stream.js");
        const data = names.map((name) => dataset.variables.get(name)!);
        latest = stream = new RasterStream({ weights, dimensions, job, runtime }, data, statistics, latest);
      } else {
        // This refuses statistics that the weights cannot give, before any output is begun.
        createReducer(weights, reduction);
      }
      const classesOf = async (name: string): Promise<number[]> => {
        const { findClasses, searchOver } = await import("./classes.js");
        const search =
          weights.kind === "streamed" ? stream!.searchClasses : searchOver(weights, dimensions, runtime);
        return findClasses(dataset.variables.get(name)!, search, dataset.path);
      };
      let passes = [...(await dataPasses(names, reduction, nameOf, classesOf)), ...supporting.splice(0)];
      if (weights.kind !== "streamed" && (fill || weights.method === "nearest")) {
        const { withCopying } = await import("./copying.js");
        passes = await withCopying(passes, dataset, found, weights, fill, runtime);
      }
      grids.push({ dimensions, weights, stream: stream?.computationOf, passes });
    }
  }

  if (fill) {
    const message = "--fill gives missing targets the nearest valid value, so totals are no longer kept.";
    runtime.warn({ code: "filled-targets", message });
  }
  const areaUnits = areaUnitsOf(byGrid[0]);
  const step = { kind: "regrid", target, grids, carried: roles.carried, areaUnits, weightedBy } as const;
  const results = roles.data.flatMap((variable) =>
    statsOf(variable).map((stat) => ({ name: nameOf(variable, stat), variable, stat })),
  );
  const isStreamed = job.isStreamed || latest !== undefined;
  let watch: Watch | undefined;
  if (
    target.grid.kind === "regions" &&
    !weightBy &&
    isLenient(rules) &&
    byGrid.every(({ weights }) => weights.kind !== "coefficients")
  ) {
    const { watchForMissingRegions } = await import("./missing-regions.js");
    watch = watchForMissingRegions(target.grid, byGrid, results, runtime.warn);
  }
  return { job: { ...(await addStep(job, step)), isStreamed, watch }, results };
}

/** `class` stands for the dimension of a variable's fractions. */
type NameOf = (variable: string, what: StatisticName | "class") => string;

function resultNamer(
  dataset: Dataset,
  roles: VariableRoles,
  statsOf: StatsOf,
  suffixAlways: boolean,
): NameOf {
  // What other variables need as a coordinate or a formula term keeps its name for its mean.
  const keepsName = (variable: string): boolean =>
    !suffixAlways &&
    statsOf(variable).length === 1 &&
    (statsOf(variable)[0] === "mean" || !roles.supporting.includes(variable));
  const taken = [
    ...roles.carried,
    ...roles.supporting,
    ...roles.data.filter(keepsName),
    ...dataset.dimensions.keys(),
  ];
  const namer = new Namer(taken.map((name) => ({ name, dimensions: [], shape: [] })));
  const names = new Map<string, string>();
  return (variable, what) => {
    if (what !== "class" && keepsName(variable)) return variable;
    const key = `${variable} ${what}`;
    if (!names.has(key)) names.set(key, namer.variable(`${variable}_${what}`));
    return names.get(key)!;
  };
}

async function dataPasses(
  variables: readonly string[],
  reduction: Reduction,
  nameOf: NameOf,
  classesOf: (variable: string) => Promise<number[]>,
): Promise<Pass[]> {
  const stats = reduction.stats.filter((stat) => stat !== "fractions") as StatisticName[];
  const plain = { ...reduction, stats };
  const passes: Pass[] = [];
  for (const variable of variables) {
    if (stats.length > 0)
      passes.push({ variable, reduction: plain, names: stats.map((stat) => nameOf(variable, stat)) });
    if (!reduction.stats.includes("fractions")) continue;
    const classes = await classesOf(variable);
    passes.push({
      variable,
      reduction: { ...reduction, stats: ["fractions"], classes },
      names: [nameOf(variable, "fractions")],
      classDimension: nameOf(variable, "class"),
    });
  }
  return passes;
}

function areaUnitsOf({ weights, found }: GridWeights): string | undefined {
  const { grid, areas } = weights.source;
  if (!isSpherical(grid)) return found.names.units && `${found.names.units}2`;
  if (weights.geometry !== "plane") return "m2";
  // Saved weights do not say which plane it was, but their areas do.
  const { x, y } = planeOf(found.grid) ?? {};
  const pixel = x && y && (x.upper[0] - x.lower[0]) * (y.upper[0] - y.lower[0]);
  if (!pixel || !areas || areaAt(areas, 0) !== pixel) return "degree2";
  const { units } = found.names.projected?.x.attributes ?? {};
  return units === "degrees" ? "degree2" : units === "m" ? "m2" : undefined;
}
