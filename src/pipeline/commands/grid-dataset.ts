import { product } from "../../arrays.js";
import type { NamedGrid } from "../../conventions/named-grid.js";
import { PolyregridError } from "../../errors.js";
import type { Dataset, Variable } from "../../formats/dataset.js";
import { forEachRun } from "../../formats/runs.js";
import { wholeSlab } from "../../formats/variables.js";
import { EARTH_RADIUS } from "../../geometry/angles.js";
import { areaAt } from "../../grids/areas.js";
import { isPolygons, type PolygonGrid, type RectilinearGrid, type RegionGrid } from "../../grids/grid.js";
import { cellAreas } from "../../methods/conservative/cell-areas.js";
import { datasetOnGrid } from "../output/on-grid.js";

/** The area of each cell, computed slab by slab. */
export function areaVariable(
  grid: RectilinearGrid | PolygonGrid | RegionGrid,
  dimensions: readonly string[],
): Variable {
  const { shape, spherical } = grid;
  const areas = cellAreas(grid);
  const unit = spherical ? EARTH_RADIUS ** 2 : 1;
  return {
    name: "cell_area",
    type: "float64",
    dimensions,
    shape,
    attributes: { standard_name: "cell_area", long_name: "Cell area", ...(spherical && { units: "m2" }) },
    async read(slab = wholeSlab(shape)) {
      const values = new Float64Array(product(slab.count));
      forEachRun(wholeSlab(shape), slab, (first, at, length) => {
        for (let i = 0; i < length; i++) values[at + i] = unit * areaAt(areas, first + i);
      });
      return values;
    },
  };
}

/** A grid as a file of its own. It has the cells' areas, since CDO sees no grid without a field on it. */
export function gridDataset(named: NamedGrid, title: string): Dataset {
  const { grid } = named;
  if (grid.kind !== "rectilinear" && !isPolygons(grid)) {
    throw new PolyregridError(
      "too-large",
      `${title} has too many pixels to list their areas. Give its name to --to.`,
    );
  }
  const Conventions = named.names.mesh ? "CF-1.11 UGRID-1.0" : "CF-1.11";
  const dataset = datasetOnGrid(named, [areaVariable(grid, named.names.dimensions)]);
  return { ...dataset, attributes: { Conventions, title } };
}
