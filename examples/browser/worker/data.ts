/** The data's variables, and the one that was chosen, opened as `aggregate` opens them. */
import { findGrids } from "../../../src/conventions/find-grids.js";
import type { FoundGrid } from "../../../src/conventions/named-grid.js";
import { findTimeCoordinates } from "../../../src/conventions/time/axis.js";
import { timeLabels } from "../../../src/conventions/time/labels.js";
import { ignoreWarning, PolyregridError } from "../../../src/errors.js";
import type { Dataset, Variable } from "../../../src/formats/dataset.js";
import { takeOver } from "../../../src/formats/file-reader.js";
import { textAttribute } from "../../../src/formats/variables.js";
import { isSpherical } from "../../../src/grids/grid.js";
import { readMissing } from "../../../src/pipeline/open/missing/declare.js";
import { asSource, withHints } from "../../../src/pipeline/open/open-grid.js";
import { rowDimensions } from "../../../src/pipeline/output/tables/dimensions.js";
import type { Runtime } from "../../../src/pipeline/runtime.js";
import { statisticAttributes } from "../../../src/pipeline/steps/attributes.js";
import { openJob } from "../../../src/pipeline/steps/job.js";
import { prepareJob, readPrepareOptions } from "../../../src/pipeline/steps/prepare.js";
import { coordinateLabels } from "../../../src/plot/slice.js";
import { type Job, optionsOf, pathsOf } from "../job.js";
import { Latest } from "./latest.js";

export interface VariableInfo {
  readonly name: string;
  readonly title: string;
  readonly units: string;
}

/** A dimension along which the table has rows. */
export interface RowAxis {
  readonly name: string;
  readonly labels: readonly string[];
}

export interface FieldInfo extends VariableInfo {
  readonly statUnits: string;
  /** From the slowest in the table to the fastest. */
  readonly axes: readonly RowAxis[];
}

export interface Field {
  readonly dataset: Dataset;
  readonly variable: Variable;
  readonly found: FoundGrid;
  /** The dimensions of `FieldInfo.axes`. */
  readonly dimensions: readonly string[];
}

async function openData(job: Job, runtime: Runtime): Promise<{ dataset: Dataset; grids: FoundGrid[] }> {
  const hints = optionsOf(job);
  const { warn } = runtime;
  const opened = await openJob(pathsOf(job.data), runtime, readMissing(hints.missing), hints.variables);
  return takeOver(opened.dataset, async () => {
    const sequel = { hints, wanted: hints.variables, isTable: true };
    const { dataset } = await prepareJob(opened, await readPrepareOptions({}), sequel, warn);
    return { dataset, grids: await withHints(hints, warn, (given) => findGrids(dataset, given)) };
  });
}

function infoOf(variable: Variable): VariableInfo {
  const text = (name: string): string => textAttribute(variable, name) ?? "";
  const title = text("long_name") || text("standard_name").replaceAll("_", " ") || variable.name;
  return { name: variable.name, title, units: text("units") };
}

/** Those with the most dimensions come first, ahead of masks and surface heights. */
export async function variablesOf(job: Job, runtime: Runtime): Promise<VariableInfo[]> {
  const whole = { ...job, variable: undefined, missing: undefined };
  const { dataset, grids } = await openData(whole, { ...runtime, warn: ignoreWarning });
  dataset.close();
  const variables = grids.flatMap(({ fields }) => fields.map((name) => dataset.variables.get(name)!));
  if (variables.length > 0) return variables.sort((a, b) => b.shape.length - a.shape.length).map(infoOf);
  throw new PolyregridError(
    "not-found",
    `${dataset.path} has a grid, but no data on it. If it is the mesh of another file, give it with --grid.`,
  );
}

const listed = new Latest<VariableInfo[]>();

export const listVariables = ({ job }: { readonly job: Job }, runtime: Runtime): Promise<VariableInfo[]> =>
  listed.get([job.data?.id, job.grid?.id, job.crs], () => variablesOf(job, runtime));

export const fieldKey = (job: Job): unknown[] => [
  job.data?.id,
  job.grid?.id,
  job.crs,
  job.missing,
  job.variable,
];

const field = new Latest<Field>(({ dataset }) => dataset.close());

export const openField = (job: Job, runtime: Runtime): Promise<Field> =>
  field.get(
    fieldKey(job),
    async (warn) => {
      const { dataset, grids } = await openData(job, { ...runtime, warn });
      return takeOver(dataset, async () => {
        const variable = dataset.variables.get(job.variable!)!;
        const own = grids.find(({ fields }) => fields.includes(variable.name))!;
        const found = { ...own, ...(await asSource(own, dataset.path, {}, warn)) };
        const others = variable.dimensions.filter((name) => !found.names.dimensions.includes(name));
        const byRegion = { ...variable, dimensions: [...others, "region"] };
        return { dataset, variable, found, dimensions: rowDimensions(dataset, { variable: byRegion }) };
      });
    },
    runtime.warn,
  );

export async function describeField({ job }: { readonly job: Job }, runtime: Runtime): Promise<FieldInfo> {
  const { dataset, variable, found, dimensions } = await openField(job, runtime);
  if (variable.shape.includes(0))
    throw new PolyregridError("not-found", `${dataset.path}: ${variable.name} has no values.`);
  const times = findTimeCoordinates(dataset).map(({ dimension }) => dimension);
  const axes: RowAxis[] = [];
  for (const name of dimensions) {
    const labels =
      (await timeLabels(dataset, name, runtime.warn))?.map((date) => date.replace("T", " ")) ??
      (await coordinateLabels(dataset, name, dataset.dimensions.get(name)!.size));
    axes.push({ name: times.includes(name) ? "Time" : name, labels });
  }
  const area = { kind: "area", units: isSpherical(found.grid) ? "m2" : undefined } as const;
  const attributes = statisticAttributes(variable, job.stat!, area);
  return { ...infoOf(variable), statUnits: textAttribute({ attributes }, "units") ?? "", axes };
}
