/** Looks at each of many files once, and keeps what is needed to fit them together. */
import { product } from "../../../arrays.js";
import { describingNames } from "../../../conventions/rewrite.js";
import { bytesOf } from "../../../formats/bytes.js";
import type { Dataset, Values, Variable, VariableSchema } from "../../../formats/dataset.js";
import { memoryVariable, sizedDimensions } from "../../../formats/variables.js";
import type { FileCache } from "./files.js";

export interface Surveyed extends Variable {
  /** Its values, if they are in memory. Files that hold the same ones share the array. */
  readonly held?: Values;
}

/** What tells a file apart where its content does not. */
export interface Label {
  readonly path: string;
  date?: string;
  /** A scalar level that becomes a dimension, since other files hold other levels. */
  level?: string;
  /** New names of variables, which a coordinate shares with its dimension. */
  readonly renamed: Map<string, string>;
}

export interface Labelled {
  readonly dataset: Dataset;
  readonly label: Label;
  readonly fields: readonly string[];
}

/** Coordinates are kept up to this many values, and the rest are read again if they are needed. */
const MAX_HELD = 2 ** 20;

export const schemaOf = ({
  name,
  type,
  dimensions,
  shape,
  attributes,
  chunks,
}: VariableSchema): VariableSchema => ({
  name,
  type,
  dimensions,
  shape,
  attributes,
  chunks,
});

/** Datasets that hold no file open, and read through `files` what they have not kept. */
export async function survey(count: number, files: FileCache): Promise<Dataset[]> {
  const known = new Map<string, Values>();
  function shared(values: Values): Values {
    if (Array.isArray(values)) return values;
    const key = `${values.constructor.name} ${values.length} ${values[0]} ${values.at(-1)}`;
    const twin = known.get(key);
    if (twin && bytesOf(twin).equals(bytesOf(values))) return twin;
    known.set(key, values);
    return values;
  }

  const onDemand = (file: number, schema: VariableSchema): Surveyed => ({
    ...schema,
    read: (slab, into) => files.use(file, ({ variables }) => variables.get(schema.name)!.read(slab, into)),
  });

  async function inMemory(variable: Variable): Promise<Surveyed> {
    const { name, attributes, type } = variable;
    const held = shared(await variable.read());
    return { ...memoryVariable(name, sizedDimensions(variable), held, attributes, type), held };
  }

  const datasets: Dataset[] = [];
  for (let file = 0; file < count; file++) {
    await files.use(file, async (dataset) => {
      const describing = describingNames(dataset);
      const variables = new Map<string, Surveyed>();
      for (const [name, variable] of dataset.variables) {
        const isAxis = describing.has(name) && product(variable.shape.slice(1)) <= 2;
        const isKept = variable.shape.length === 0 || (isAxis && product(variable.shape) <= MAX_HELD);
        variables.set(name, isKept ? await inMemory(variable) : onDemand(file, schemaOf(variable)));
      }
      datasets.push({ ...dataset, variables, close: doNothing });
    });
  }
  return datasets;
}

function doNothing(): void {}
