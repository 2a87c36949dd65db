import type { Dataset } from "../formats/dataset.js";
import { applySelect, type SelectStep } from "./select.js";

/** One lazy change of a dataset, as plain data that can be sent to a worker. */
export type Step = SelectStep;

export async function applyStep(dataset: Dataset, step: Step): Promise<Dataset> {
  switch (step.kind) {
    case "select":
      return applySelect(dataset, step);
  }
}
