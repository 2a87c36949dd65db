import { readOptions, requireType } from "../arguments.js";
import type { Floats } from "../arrays.js";
import { withCodedNames } from "../conventions/coded-names.js";
import { findGrids } from "../conventions/find-grids.js";
import { requireVariable } from "../conventions/layouts/pairs.js";
import { isNumeric, unpackVariable, type UnpackedVariable } from "../conventions/unpack.js";
import { PolyregridError, type Warn } from "../errors.js";
import type { Dataset } from "../formats/dataset.js";
import { plainAttributes, requireInside, wholeSlab } from "../formats/variables.js";
import type { GridOrRegions } from "../grids/grid.js";
import { withGridLast } from "../pipeline/slabs/grid-last.js";
import { withHints } from "../pipeline/open/open-grid.js";
import { withLoans } from "./inputs.js";
import { LOCATION, type LocationChoice } from "./options.js";
import { gridFrom } from "./origins.js";

/** A named array in a file. */
export interface DataVariable {
  readonly dimensions: readonly string[];
  readonly shape: readonly number[];
  readonly attributes: Readonly<Record<string, string | readonly number[]>>;
  /**
   * All values, or those of a box, with the last dimension fastest. They are unpacked, and NaN where they
   * are missing. Text cannot be read.
   */
  read(box?: {
    readonly start: readonly number[];
    readonly count: readonly number[];
  }): Promise<Float32Array | Float64Array>;
}

/** A variable whose last dimensions are those of its grid, as `Regridder.apply` expects. */
export interface DataField extends DataVariable {
  readonly grid: GridOrRegions;
}

/** An open netCDF, Zarr, GRIB or GeoTIFF file. */
export interface DataFile {
  readonly variables: ReadonlyMap<string, DataVariable>;
  readonly attributes: DataVariable["attributes"];
  /** Finds the grid that a variable lies on. */
  field(name: string, location?: LocationChoice): Promise<DataField>;
  close(): void;
}

/** Each is listed once, but a GRIB parameter is also found by the name that is made of its codes. */
class Variables extends Map<string, DataVariable> {
  override get(name: string): DataVariable | undefined {
    return (
      super.get(name) ??
      [...this.values()].find(({ attributes }) => name && attributes.GRIB_codedName === name)
    );
  }

  override has(name: string): boolean {
    return this.get(name) !== undefined;
  }
}

/** The public view of a dataset, which shows nothing of how it is read. */
export function dataFileOf(dataset: Dataset, warn: Warn): DataFile {
  let isOpen = true;
  const requireOpen = (): void => {
    if (!isOpen)
      throw new PolyregridError("io", `${dataset.path} has been closed. Open it again to read it.`);
  };
  const viewOf = (variable: UnpackedVariable, holder = dataset): DataVariable => ({
    dimensions: [...variable.dimensions],
    shape: [...variable.shape],
    attributes: plainAttributes(variable),
    async read(box = wholeSlab(variable.shape)): Promise<Floats> {
      requireOpen();
      if (!isNumeric(holder.variables.get(variable.name)!)) {
        throw new PolyregridError(
          "unsupported",
          `${dataset.path}: ${variable.name} holds text, and only numbers can be read.`,
        );
      }
      if (![box?.start, box?.count].every((list) => Array.isArray(list) && list.every(Number.isInteger))) {
        throw new PolyregridError("bad-option", "A box needs start and count, each a list of whole numbers.");
      }
      requireInside(box, variable.shape, variable.name);
      return variable.read(box);
    },
  });
  return {
    variables: new Variables(
      [...dataset.variables].map(([name, variable]) => [name, viewOf(unpackVariable(variable))]),
    ),
    attributes: plainAttributes(dataset),
    async field(name, given) {
      requireOpen();
      requireType("A variable's name", name, "text");
      const location = readOptions(given ?? {}, LOCATION, "ignored");
      const named = withCodedNames(dataset, [name]);
      const variable = unpackVariable(requireVariable(named, name, "field()"));
      const [found] = await withLoans(async (loans) => {
        const grid =
          location.grid === undefined ? undefined : await loans.pathOf(location.grid, "grid", "grid");
        return withHints({ ...location, grid, variables: [name] }, warn, (hints) => findGrids(named, hints));
      });
      return { ...viewOf(withGridLast(variable, found.names.dimensions), named), grid: gridFrom(found) };
    },
    close() {
      if (isOpen) dataset.close();
      isOpen = false;
    },
  };
}
