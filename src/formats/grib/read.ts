import { groupBy } from "../../arrays.js";
import { PolyregridError, type Warn } from "../../errors.js";
import type { Dataset, Variable } from "../dataset.js";
import type { FileReader } from "../file-reader.js";
import { datasetOf } from "../variables.js";
import { type Axis, findAxes } from "./axes.js";
import { inMessage, located } from "./faults.js";
import type { Field } from "./field.js";
import { fieldVariable } from "./field-variable.js";
import { gridVariables } from "./grids/grid-variables.js";
import { withHybridTerms } from "./hybrid.js";
import { findQuantities, type Quantity, suffixOf } from "./parameters/quantities.js";
import { scanFields } from "./scan.js";

/** A file of GRIB messages, of either edition or both, as a CF dataset. It takes over `file`. */
export function openGrib(file: FileReader, warn: Warn): Dataset {
  const { path } = file;
  const quantities = findQuantities(readableFields(file, warn));
  if (quantities.length === 0) throw new PolyregridError("bad-file", `${path} holds no GRIB message.`);
  const checked = [...new Set(quantities.map((quantity) => quantity.grid))];
  const grids = new Map(
    checked.map((grid, index) => [grid, gridVariables(grid.definition, suffixOf(index))]),
  );
  const axes = findAxes(quantities);

  const owners = new Map<Axis, Quantity>();
  for (const [quantity, own] of axes) for (const axis of own) owners.set(axis, owners.get(axis) ?? quantity);
  const variables = [
    ...[...owners].flatMap(([axis, owner]) => axisVariables(path, axis, owner, quantities)),
    ...[...grids.values()].flatMap((grid) => grid.variables),
    ...quantities.map((quantity) =>
      fieldVariable(file, quantity, axes.get(quantity)!, grids.get(quantity.grid)!),
    ),
  ];
  const editions = new Set(quantities.flatMap(({ fields }) => fields.map((field) => field.product.edition)));
  return datasetOf(variables, {
    path,
    format: `GRIB ${[...editions].sort().join(" and ")}`,
    attributes: { Conventions: "CF-1.8" },
    unlimited: ["time"],
    close: () => file.close(),
  });
}

/** A file may have a different fault in every message. */
const MAX_WARNINGS = 5;

/** Warns of each kind of message that is left out, and refuses a file that has no others. */
function readableFields(file: FileReader, warn: Warn): Field[] {
  const { fields, refusals } = scanFields(file);
  if (fields.length === 0 && refusals.length > 0) throw refusals[0];
  for (const { packing, place } of fields)
    if (packing.refusal) refusals.push(located(file.path, place, packing.refusal));
  const causeOf = ({ message }: Error): string => message.slice(file.path.length).replace(/^.*?: /, "");
  const kinds = [...groupBy(refusals, causeOf).values()];
  for (const alike of [...kinds.slice(0, MAX_WARNINGS - 1), kinds.slice(MAX_WARNINGS - 1).flat()]) {
    const count = alike.length;
    const subject =
      count === 1 ? "A GRIB message is left out:" : `${count} GRIB messages are left out. The first is`;
    if (count > 0) warn({ code: "unread-messages", message: `${subject} ${alike[0].message}`, count });
  }
  const readable = fields.filter(({ packing }) => !packing.refusal);
  return readable.length > 0 ? readable : fields;
}

function axisVariables(
  path: string,
  axis: Axis,
  owner: Quantity,
  all: readonly Quantity[],
): readonly Variable[] {
  const { place, product } = owner.fields[0];
  const pressure = all.find(({ parameter, grid }) => parameter.name === "sp" && grid === owner.grid);
  if (!/^hybrid(_\d+)?$/.test(axis.dimension.name) || !product.coefficients || !pressure)
    return axis.variables;
  return withHybridTerms(axis, inMessage(path, place, product.coefficients), pressure.name);
}
