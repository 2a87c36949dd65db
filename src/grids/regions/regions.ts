import { ignoreWarning, PolyregridError, requireKnown, type Warn } from "../../errors.js";
import { createProjection } from "../crs.js";
import type { Grid, RegionId } from "../grid.js";
import type { AntimeridianRule } from "./antimeridian-rules.js";
import { buildRegions } from "./build.js";
import type { RegionFeature } from "./geojson.js";

export interface RegionsOptions {
  /** The property that names each region. By default the features' own ids, or their numbers from 0. */
  readonly id?: string;
  /** An EPSG code, a PROJ string or WKT. By default the coordinates are longitude and latitude. */
  readonly crs?: string;
  /** Joins the features that share an id into one region. */
  readonly dissolve?: boolean;
  /** Defaults to `auto`. Use `short` for features that came from TopoJSON. */
  readonly antimeridian?: AntimeridianRule;
  /** The coordinates are x and y in a plane with no CRS. */
  readonly planar?: boolean;
  /** Hears once of each kind of fault that was repaired or skipped, with the regions that had it. */
  readonly onWarning?: Warn;
}

const OPTIONS = ["id", "crs", "dissolve", "antimeridian", "planar", "onWarning"];

/** A grid with one cell for each region. */
export interface Regions extends Grid {
  /** The id of each cell, or null where a feature has none. */
  readonly ids: readonly RegionId[];
}

/**
 * The polygons of a GeoJSON feature collection as cells, in the order of the features. Invalid polygons
 * are repaired, and a feature with no area is a cell that overlaps nothing.
 *
 * @example
 * const countries = regions(featureCollection, { id: "name" });
 * const means = Regridder.between(grid, countries).apply(rain); // one for each of countries.ids
 */
export function regions(
  collection: { readonly features: readonly RegionFeature[] },
  options: RegionsOptions = {},
): Regions {
  requireKnown(options, OPTIONS);
  const { crs, onWarning = ignoreWarning, ...settings } = options;
  if (!Array.isArray(collection?.features) || collection.features.length === 0) {
    throw new PolyregridError(
      "bad-shape",
      "Regions need a GeoJSON FeatureCollection with at least one feature.",
    );
  }
  if (crs !== undefined && settings.planar) {
    throw new PolyregridError("bad-option", "Planar regions have no CRS. Give crs or planar, not both.");
  }
  const projection = crs === undefined ? undefined : createProjection(crs);
  return buildRegions(collection.features, { ...settings, projection }, onWarning).grid;
}
