/** The work from files to results, stage by stage. */
import type { Job } from "../job.js";
import type { FieldInfo } from "../worker/data.js";
import type { RegionsInfo } from "../worker/regions.js";
import type { Table } from "../worker/table.js";
import { calculator, type Listeners, TaskError, viewer } from "./background.js";
import { hasFields, offerFields, offerLayers, offerVariables, readChoices } from "./choices.js";
import { counted, formatName } from "./format.js";
import { inputs } from "./inputs.js";
import { showMessage } from "./messages.js";
import { showStatus } from "./status.js";

/** The job has only those files that could be opened. */
export interface Results {
  readonly job: Job;
  readonly field?: FieldInfo;
  readonly regions?: RegionsInfo;
  readonly table?: Table;
}

const STAGES = { weights: "Finding where cells and regions overlap…", values: "Computing the table…" };

const MOST_NAMES = 10;

const listeners: Listeners = {
  onWarning: ({ message }) => showMessage("warning", message),
  onProgress: ({ stage, fraction }) => showStatus("working", STAGES[stage], fraction),
};

/** A fault in one file leaves the other in use. */
function report(error: unknown): undefined {
  if (!(error instanceof TaskError)) throw error;
  showMessage("error", error.message);
  return undefined;
}

const currentJob = (): Job => ({ ...inputs, ...readChoices() });

export async function openFiles(): Promise<Results> {
  const field = inputs.data && (await openField().catch(report));
  const without = field ? {} : { data: undefined, variable: undefined };
  const regions =
    inputs.regions && (await openRegions(() => ({ ...currentJob(), ...without })).catch(report));
  return { job: { ...currentJob(), ...without, ...(!regions && { regions: undefined }) }, field, regions };
}

async function openField(): Promise<FieldInfo> {
  showStatus("working", "Reading the data…");
  offerVariables(await viewer.run("listVariables", { job: currentJob() }));
  return viewer.run("describeField", { job: currentJob() }, listeners);
}

async function openRegions(job: () => Job): Promise<RegionsInfo> {
  showStatus("working", "Reading the regions…");
  try {
    if (!hasFields()) offerFields(await viewer.run("describeRegions", { job: job() }));
  } catch (error) {
    if (!(error instanceof TaskError && error.layers) || job().layer !== undefined) throw error;
    offerLayers(error.layers);
    showMessage(
      "warning",
      `This file has ${error.layers.length} layers, and the first is in use. You can choose another under “Layer”.`,
    );
    return openRegions(job);
  }
  return viewer.run("describeRegions", { job: job() }, listeners);
}

export async function computeTable({ job, field, regions }: Results): Promise<Table | undefined> {
  if (!field || !regions) return undefined;
  showStatus("working", STAGES.weights);
  const shape = field.axes.map(({ labels }) => labels.length);
  const withCoverage = regions.kind === "regions" && job.stat !== "coverage";
  const order = { job, regions: regions.ids.length, shape, withCoverage };
  const table = await calculator.run("computeTable", order, listeners).catch(report);
  if (table?.covered) noteThinCover(regions.ids, table.covered);
  return table;
}

/** A region is painted whole, however little of it its value speaks for. */
function noteThinCover(ids: RegionsInfo["ids"], covered: Int8Array): void {
  const best = new Int8Array(ids.length).fill(-1);
  covered.forEach((share, row) => (best[row % ids.length] = Math.max(best[row % ids.length], share)));
  const thin = ids.filter((_, region) => best[region] >= 0 && best[region] < 50);
  if (thin.length === 0) return;
  const names = thin
    .slice(0, MOST_NAMES)
    .map((id) => `"${formatName(id)}"`)
    .join(", ");
  const more = thin.length > MOST_NAMES ? ` and ${thin.length - MOST_NAMES} more` : "";
  showMessage(
    "warning",
    `In ${counted(thin.length, "region")} (${names}${more}) the data cover less than half of the area, and the value holds only for that part. The statistic “Coverage” gives each share.`,
  );
}
