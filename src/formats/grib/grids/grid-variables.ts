import { cellCoordinate, coordinate, LATITUDE, LONGITUDE, pairsOf, tabulate } from "../../coordinates.js";
import type { Attributes, Variable } from "../../dataset.js";
import { containerVariable } from "../../variables.js";
import { gaussianRows, latitudeStep, longitudeSteps, roundAngle } from "./angles.js";
import { firstPoint } from "./first-point.js";
import {
  type AngularGrid,
  type GribGrid,
  type GridVariables,
  type HealpixGrid,
  type ProjectedGrid,
  SCAN,
  type UnstructuredGrid,
} from "../field.js";
import { reducedMesh } from "./reduced-mesh.js";

/** `suffix` sets the names of a file's second and later grids apart. */
export function gridVariables(grid: GribGrid, suffix: string): GridVariables {
  switch (grid.kind) {
    case "angular":
      return grid.rowLengths ? reducedMesh(grid, suffix) : angularVariables(grid, suffix);
    case "healpix":
      return healpixVariables(grid, suffix);
    case "unstructured":
      return unstructuredVariables(grid, suffix);
    default:
      return projectedVariables(grid, suffix);
  }
}

function healpixVariables({ count, side, isNested }: HealpixGrid, suffix: string): GridVariables {
  const level = Math.log2(side);
  const mapping = {
    grid_mapping_name: "healpix",
    indexing_scheme: isNested ? "nested" : "ring",
    // CF has only sides that are powers of two.
    ...(Number.isInteger(level)
      ? { refinement_level: Int32Array.of(level) }
      : { healpix_nside: Int32Array.of(side) }),
  };
  return {
    dimensions: [{ name: `cell${suffix}`, size: count }],
    variables: [containerVariable(`crs${suffix}`, mapping)],
    fieldAttributes: { grid_mapping: `crs${suffix}` },
  };
}

function unstructuredVariables({ count, number, uuid }: UnstructuredGrid, suffix: string): GridVariables {
  return {
    dimensions: [{ name: `cell${suffix}`, size: count }],
    variables: [],
    fieldAttributes: {
      GRIB_gridType: "unstructured_grid",
      GRIB_numberOfGridUsed: Int32Array.of(number),
      GRIB_uuidOfHGrid: uuid,
    },
  };
}

const doubles = (...values: number[]): Float64Array => Float64Array.from(values);

function angularVariables(grid: AngularGrid, suffix: string): GridVariables {
  const { southPole } = grid;
  const [lonName, latName] = southPole ? ["rlon", "rlat"] : ["lon", "lat"];
  const rotated = (angle: string): Attributes => ({ standard_name: `grid_${angle}`, units: "degrees" });
  const lon = { ...(southPole ? rotated("longitude") : LONGITUDE), axis: "X" };
  const lat = { ...(southPole ? rotated("latitude") : LATITUDE), axis: "Y" };
  const { first, step } = longitudeSteps(grid);
  const x = evenCoordinate(lonName + suffix, first, step, grid.nx, lon);
  const rows = grid.gaussian === undefined ? undefined : gaussianRows(grid);
  const y = rows
    ? coordinate(latName + suffix, rows.centres, lat, pairsOf(rows.edges))
    : evenCoordinate(latName + suffix, grid.lat, latitudeStep(grid), grid.ny, lat);
  const mapping = southPole && {
    grid_mapping_name: "rotated_latitude_longitude",
    grid_north_pole_latitude: doubles(-southPole.lat),
    grid_north_pole_longitude: doubles(roundAngle(southPole.lon - 180)),
  };
  return assemble(y, x, `crs${suffix}`, mapping);
}

/** GRIB defines points, not cells. Only a lone point needs bounds, since it has no neighbours to give them. */
function evenCoordinate(
  name: string,
  first: number,
  step: number,
  count: number,
  attributes: Attributes,
): Variable[] {
  const values = tabulate(count, (i) => roundAngle(first + i * step));
  return coordinate(
    name,
    values,
    attributes,
    count === 1 && step ? doubles(first - step / 2, first + step / 2) : undefined,
  );
}

function projectedVariables(grid: ProjectedGrid, suffix: string): GridVariables {
  const [firstX, firstY] = firstPoint(grid);
  const along = (name: string, first: number, step: number, count: number): Variable[] => {
    const attributes = {
      standard_name: `projection_${name}_coordinate`,
      units: "m",
      axis: name.toUpperCase(),
    };
    return cellCoordinate(name + suffix, count, (i) => first + i * step, attributes);
  };
  const x = along("x", firstX, grid.scanning & SCAN.westward ? -grid.dx : grid.dx, grid.nx);
  const y = along("y", firstY, grid.scanning & SCAN.northward ? grid.dy : -grid.dy, grid.ny);
  return assemble(y, x, `crs${suffix}`, projectionAttributes(grid));
}

function projectionAttributes({ kind, centralLon, originLat, parallels, earth }: ProjectedGrid): Attributes {
  const meridian = doubles(centralLon > 180 ? roundAngle(centralLon - 360) : centralLon);
  const methods: Record<ProjectedGrid["kind"], Attributes> = {
    lambert: { grid_mapping_name: "lambert_conformal_conic", longitude_of_central_meridian: meridian },
    polar: { grid_mapping_name: "polar_stereographic", straight_vertical_longitude_from_pole: meridian },
    mercator: { grid_mapping_name: "mercator", longitude_of_projection_origin: meridian },
    azimuthal: {
      grid_mapping_name: "lambert_azimuthal_equal_area",
      longitude_of_projection_origin: meridian,
    },
  };
  return {
    ...methods[kind],
    ...(kind !== "mercator" && { latitude_of_projection_origin: doubles(originLat) }),
    ...(kind !== "azimuthal" && { standard_parallel: doubles(...new Set(parallels)) }),
    false_easting: doubles(0),
    false_northing: doubles(0),
    ...(earth[0] === earth[1]
      ? { earth_radius: doubles(earth[0]) }
      : { semi_major_axis: doubles(earth[0]), semi_minor_axis: doubles(earth[1]) }),
  };
}

function assemble(y: Variable[], x: Variable[], mappingName: string, mapping?: Attributes): GridVariables {
  return {
    dimensions: [y[0], x[0]].map(({ name, shape }) => ({ name, size: shape[0] })),
    variables: [...y, ...x, ...(mapping ? [containerVariable(mappingName, mapping)] : [])],
    fieldAttributes: mapping ? { grid_mapping: mappingName } : {},
  };
}
