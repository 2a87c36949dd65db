import { type Floats, product } from "../../arrays.js";
import type { Attributes, Variable } from "../dataset.js";
import type { FileReader } from "../file-reader.js";
import { chunksTouched } from "../runs.js";
import { copyCommon, createValues, defineVariable, nanFill } from "../variables.js";
import type { Axis } from "./axes.js";
import { inMessage } from "./faults.js";
import { type Field, type GribGrid, type GridVariables, isLattice } from "./field.js";
import { kindOfLevel } from "./levels.js";
import type { Quantity } from "./parameters/quantities.js";
import { decodeField } from "./values.js";

/** The bits in the significand of a float32. Finer packing is decoded to float64. */
const FLOAT32_BITS = 24;

const CELL_METHODS: Record<string, string> = {
  avg: "mean",
  accum: "sum",
  max: "maximum",
  min: "minimum",
  sd: "standard_deviation",
  sum: "sum",
};

/** A quantity as an array with its axes first and its grid last. Each field is decoded when it is read. */
export function fieldVariable(
  file: FileReader,
  quantity: Quantity,
  axes: readonly Axis[],
  grid: GridVariables,
): Variable {
  const { name, fields } = quantity;
  const dimensions = [...axes.map((axis) => axis.dimension), ...grid.dimensions];
  const chunks = dimensions.map(({ size }, d) => (d < axes.length ? 1 : size));
  const type = fields.some(({ packing }) => packing.bits > (packing.isFloat ? 32 : FLOAT32_BITS))
    ? "float64"
    : "float32";
  const byPosition = new Map(fields.map((field) => [axes.map((axis) => axis.indexOf(field)).join(), field]));
  const { pointCount } = quantity.grid;

  const decode = (field: Field | undefined, values: Floats): void => {
    if (field) inMessage(file.path, field.place, () => decodeField(file, field, values));
    else values.fill(NaN);
  };
  const _FillValue = nanFill(type);
  const attributes = { ...describe(quantity, axes), ...grid.fieldAttributes, _FillValue };
  return defineVariable({ name, type, attributes, chunks }, dimensions, (slab, into) => {
    into ??= createValues(type, product(slab.count));
    const isWhole = product(slab.count.slice(axes.length)) === pointCount;
    const scratch = createValues(type, isWhole ? 0 : pointCount) as Floats;
    let at = 0;
    for (const chunk of chunksTouched(slab, chunks)) {
      const values = isWhole ? (into as Floats).subarray(at, (at += pointCount)) : scratch;
      decode(byPosition.get(chunk.start.slice(0, axes.length).join()), values);
      if (!isWhole) copyCommon({ ...chunk, values }, { ...slab, values: into });
    }
    return into;
  });
}

/** Whether vector components follow axes that do not run east and north. */
function hasTurnedComponents(grid: GribGrid): boolean {
  if (!isLattice(grid) || !grid.gridRelative) return false;
  return grid.kind === "angular" ? grid.southPole !== undefined : grid.kind !== "mercator";
}

function describe({ codedName, parameter, fields, grid }: Quantity, axes: readonly Axis[]): Attributes {
  const { level, time, code, centre, edition } = fields[0].product;
  const axisNamed = (prefix: string): string | undefined =>
    axes.find((axis) => axis.dimension.name.startsWith(prefix))?.dimension.name;
  const isTurned = hasTurnedComponents(grid.definition);
  const levelUnits = kindOfLevel(level.type)?.units;
  const levelText = [level.value, level.second ?? []].flat().join(" to ");
  return {
    long_name: parameter.longName,
    ...(parameter.units && { units: parameter.units }),
    ...(CELL_METHODS[time.process] && {
      cell_methods: `${axisNamed("time")}: ${CELL_METHODS[time.process]}`,
    }),
    ...(parameter.isComponent &&
      isTurned && {
        comment: "This component follows the axes of the GRIB file's grid, not east and north.",
      }),
    ...(parameter.isComponent && { GRIB_uvRelativeToGrid: Int32Array.of(Number(isTurned)) }),
    GRIB_shortName: parameter.name,
    GRIB_codedName: codedName,
    GRIB_parameter: `edition ${edition}, centre ${centre}, code ${code.join(".")}`,
    GRIB_stepType: time.process,
    GRIB_typeOfLevel: level.type,
    ...(levelUnits &&
      !axisNamed(level.type) && {
        GRIB_level: levelUnits === "1" ? levelText : `${levelText} ${levelUnits}`,
      }),
  };
}
