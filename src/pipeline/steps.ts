import type { Dataset } from "../formats/dataset.js";
import type { RegridStep } from "./regrid-step.js";
import { applySelect, type SelectStep } from "./select.js";

/** One lazy change of a dataset, as plain data that can be sent to a worker. */
export type Step = RegridStep | SelectStep;

export async function applyStep(dataset: Dataset, step: Step, slabBytes: number): Promise<Dataset> {
  switch (step.kind) {
    case "regrid":
      return (await import("./regrid-step.js")).applyRegrid(dataset, step, slabBytes);
    case "select":
      return applySelect(dataset, step);
  }
}
