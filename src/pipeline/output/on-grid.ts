import { describeGrid } from "../../conventions/describe-grid.js";
import type { NamedGrid } from "../../conventions/named-grid.js";
import type { Attributes, Dataset, Variable } from "../../formats/dataset.js";
import { datasetOf } from "../../formats/variables.js";
import { regriddedFileAttributes } from "../steps/attributes.js";

/** A grid's own variables, with fields whose last dimensions are the grid's and the coordinates of their others. */
export function datasetOnGrid(
  named: NamedGrid,
  fields: readonly Variable[],
  coordinates: readonly Variable[] = [],
  attributes: Attributes = {},
): Dataset {
  const offGrid = fields.map((field) => ({
    ...field,
    dimensions: field.dimensions.slice(0, -named.grid.shape.length),
  }));
  const { dimensions, variables, fieldAttributes } = describeGrid(named, [...offGrid, ...coordinates]);
  const tied = offGrid.map((field) => ({
    ...field,
    dimensions: [...field.dimensions, ...dimensions],
    attributes: { ...field.attributes, ...fieldAttributes },
  }));
  return datasetOf([...coordinates, ...variables, ...tied], {
    attributes: regriddedFileAttributes(attributes, fieldAttributes),
  });
}
