/** When xarray joins files it gives every variable the dimension of time, also those that describe the grid. */
import { product } from "../arrays.js";
import type { Dataset, Variable } from "../formats/dataset.js";
import { requireInside, wholeSlab } from "../formats/variables.js";
import { isTimeDimension, namesIn } from "./layouts/layout.js";
import { withVariables } from "./rewrite.js";
import { formulaTerms } from "./vertical/axis.js";

/** MPAS's mesh and the hybrid coefficients of CAM and ECHAM, which no attribute need point to. */
const KNOWN_NAMES =
  /^(verticesOnCell|nEdgesOnCell|cellsOnVertex|(lon|lat|x|y|z)(Cell|Vertex|Edge)|hy[ab][im])$/;
/** Formula terms that are fields, and may well change. */
const COLUMN_TERMS = ["ps", "eta", "orog", "depth"];
/** Of a variable with more values than this, only the first and last steps are compared. */
const COMPARED_WHOLE = 2 ** 20;

/** The dataset in which meshes, bounds and formula terms that never change have no dimension of time. */
export async function withoutBroadcast(dataset: Dataset): Promise<Dataset> {
  const variables = new Map(dataset.variables);
  let changed = false;
  for (const name of new Set([...variables.values()].flatMap((variable) => structureOf(variable, dataset)))) {
    const variable = variables.get(name);
    if (!variable || !isAlongTime(variable, dataset) || !(await staysTheSame(variable))) continue;
    variables.set(name, firstStep(variable));
    changed = true;
  }
  return changed ? withVariables(dataset, [...variables.values()]) : dataset;
}

const isAlongTime = ({ dimensions }: Variable, dataset: Dataset): boolean =>
  dimensions.length > 0 && isTimeDimension(dataset, dimensions[0]);

/** The names of those that are structure rather than data, as far as this variable shows. */
function structureOf(variable: Variable, dataset: Dataset): string[] {
  const ofMesh = Object.keys(variable.attributes)
    .filter((key) => /^(node|face|edge)_\w*(coordinates|connectivity)$/.test(key))
    .flatMap((key) => namesIn(variable, key));
  return [
    ...ofMesh,
    ...(ofMesh.length > 0 || KNOWN_NAMES.test(variable.name) ? [variable.name] : []),
    ...(isAlongTime(variable, dataset)
      ? []
      : [...namesIn(variable, "bounds"), ...namesIn(variable, "edges")]),
    ...Object.entries(formulaTerms(variable)).flatMap(([term, name]) =>
      COLUMN_TERMS.includes(term) ? [] : [name, `${name}_bnds`],
    ),
  ];
}

async function staysTheSame(variable: Variable): Promise<boolean> {
  const { shape } = variable;
  if (shape.includes(0)) return false;
  const { start, count } = wholeSlab(shape.with(0, 1));
  const first: ArrayLike<unknown> = await variable.read({ start, count });
  const later = product(shape) > COMPARED_WHOLE ? { start: start.with(0, shape[0] - 1), count } : undefined;
  const values: ArrayLike<unknown> = await variable.read(later);
  for (let i = 0; i < values.length; i++) if (!Object.is(values[i], first[i % first.length])) return false;
  return true;
}

function firstStep(variable: Variable): Variable {
  const shape = variable.shape.slice(1);
  return {
    ...variable,
    dimensions: variable.dimensions.slice(1),
    shape,
    chunks: variable.chunks?.slice(1),
    async read(slab = wholeSlab(shape), into) {
      requireInside(slab, shape, variable.name);
      return variable.read({ start: [0, ...slab.start], count: [1, ...slab.count] }, into);
    },
  };
}
