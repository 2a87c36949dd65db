/** Files and threads. All that is exported here keeps working in later releases. */
export { aggregateFile, regridFile, resampleFile, subsetFile } from "./node/jobs.js";
export { openDataset, readGrid } from "./node/read.js";
export { checkWeights, inspectFile, plotFile } from "./node/reports.js";
export { buildRegridder, loadWeights, saveWeights } from "./node/weights.js";
export { writeDataset } from "./node/write.js";

export type { DatasetContent } from "./node/content.js";
export type { DataField, DataFile, DataVariable } from "./node/data-file.js";
export type { FileInput } from "./node/inputs.js";
export type {
  AggregateOptions,
  RegridFileOptions,
  RegridOptions,
  ResampleOptions,
  SubsetOptions,
} from "./node/job-options.js";
export type { GridLocation } from "./node/options.js";
export type { ReadGridOptions } from "./node/read.js";
export type { PlotOptions } from "./node/reports.js";
export type { Row } from "./node/rows.js";
export type { BuildRegridderOptions, LoadWeightsOptions, SaveWeightsOptions } from "./node/weights.js";
export type { WeightsReport } from "./pipeline/commands/check.js";
export type { FileInfo } from "./pipeline/commands/info.js";
