import { least, most } from "../../../arrays.js";
import type { NamedGrid } from "../../../conventions/named-grid.js";
import { isPlainLonLat } from "../../../crs/codes.js";
import { PolyregridError, type Warn, warnAbout } from "../../../errors.js";
import type { Feature, FeatureHeader } from "../../../formats/features/feature-file.js";
import { readFeatures } from "../../../formats/features/read.js";
import type { PointGrid, ProjectedRaster, RegionGrid } from "../../../grids/grid.js";
import type { AntimeridianRule } from "../../../grids/regions/antimeridian-rules.js";
import { type Placement, regionBuilding } from "../../../grids/regions/build.js";
import { type Draft, DraftBuilder } from "../../../grids/regions/draft.js";
import { Fields, OWN_ID } from "../../../grids/regions/fields.js";
import { chunkMender, type Mended, type Mending } from "../../../grids/regions/mend.js";
import { canBeDegrees } from "../../../grids/regions/outline.js";
import type { Geometry } from "../../../methods/geometry.js";
import { withContext } from "../../../formats/file-errors.js";
import { isPointTable } from "../../../formats/tables/detect.js";
import { placePoints, pointRecords, pointsIn } from "../points/features.js";
import { hintOfNames, idFields, keptFields } from "./fields.js";

/** How to make regions of a file of features. */
export interface RegionOptions {
  /** The field that names each region, or several as a,b. By default the features' own ids, or their numbers from 0. */
  readonly id?: string;
  /** Other fields to carry into the output. */
  readonly keep?: readonly string[];
  /** Joins the features that share an id into one region. */
  readonly dissolve?: boolean;
  /** The layer, in a file that has several. */
  readonly layer?: string;
  /** Defaults to `short` for TopoJSON and to `auto` for other formats. */
  readonly antimeridian?: AntimeridianRule;
  readonly help?: RegionHelp;
}

/** What a running job lends to the opening of regions. */
export interface RegionHelp {
  /** The results of all chunks, of which `perform` does those that fall to this thread. */
  share(mending: Mending, perform: (chunk: number) => Mended): Promise<Mended[]>;
  readonly hint?: (message: string) => void;
  /** The source, if it is a large projected raster, and the results go to a table. */
  readonly raster?: ProjectedRaster;
}

/** What the rest of the job says about the regions' coordinates. */
export interface RegionPlace {
  /** Wins over the file's own CRS. */
  readonly crs?: string;
  readonly crsFlag: "--crs" | "--to-crs";
  /** The headings of the coordinates, in a table of points. */
  readonly lon?: string;
  readonly lat?: string;
  readonly geometry?: Geometry;
  /** Whether the cells on the other side are planar, if they are known yet. */
  readonly otherIsPlanar?: boolean;
}

export interface RegionFile extends NamedGrid {
  readonly grid: RegionGrid | PointGrid;
  /** The fields that name or place the features. */
  readonly describedBy: readonly string[];
  readonly format: FeatureHeader["format"];
  readonly fields: Fields;
}

/** As two float64 values. Text may take less, and the arrays then grow. */
const BYTES_PER_VERTEX = 16;
const MOST_RESERVED = 2 ** 27;

/** A file whose features are all points, or a table of them, gives points. */
export async function openRegionFile(
  path: string,
  options: RegionOptions,
  place: RegionPlace,
  warn: Warn,
): Promise<RegionFile> {
  const { dissolve, layer, keep = [], help } = options;
  if (dissolve && options.id === undefined) {
    throw new PolyregridError(
      "bad-option",
      "--dissolve joins features that share an id. Name its field with --id.",
    );
  }
  const table = isPointTable(path)
    ? await (
        await import("../points/table.js")
      ).openPointTable(path, { id: options.id, layer, ...place }, warn)
    : undefined;
  if (!table && (place.lon ?? place.lat) !== undefined) {
    const flag = place.crsFlag.replace("crs", place.lon === undefined ? "lat" : "lon");
    throw new PolyregridError(
      "bad-option",
      `${flag} does not apply to ${path}, whose features have their own places.`,
    );
  }
  const places: number[][][] = [];
  let rings = new DraftBuilder();
  const fields = table?.records.fields ?? new Fields();
  const taker = (bytes: number): ((feature: Feature) => void) => {
    rings = new DraftBuilder(Math.min(Math.ceil(bytes / BYTES_PER_VERTEX), MOST_RESERVED));
    return (feature) => {
      fields.add(feature);
      rings.add(feature.geometry);
      // One polygon makes it a file of regions.
      if (rings.isEmpty) places.push(pointsIn(feature.geometry));
    };
  };
  const file = table?.file ?? (await readFeatures(path, { layer, warn, taker }));
  const { format } = file;
  const warnOfFile = warnAbout(path, warn);
  try {
    const arePoints = rings.isEmpty && places.some((points) => points.length > 0);
    const records = table?.records ?? (arePoints ? pointRecords(fields, places) : undefined);
    if (records) {
      if (dissolve) throw new PolyregridError("bad-option", "Points cannot be joined. Leave out --dissolve.");
      const { id, crs } = table ?? { id: options.id, crs: place.crs };
      const placement = await placementOf(file, records, { ...place, crs }, warnOfFile);
      const named = placePoints(records, { id, keep, crsFlag: place.crsFlag }, placement, warnOfFile);
      return {
        ...named,
        format,
        fields,
        describedBy: [...idFields(fields, id), ...(records.coordinates ?? [])],
      };
    }
    const antimeridian = options.antimeridian ?? (format === "TopoJSON" ? "short" : "auto");
    const crsRemedy = `Give the file's true CRS with ${place.crsFlag}, such as ${place.crsFlag} EPSG:3035`;
    const placement = await placementOf(file, rings.finish(), place, warnOfFile);
    const [id, ...moreIds] = idFields(fields, options.id);
    const { projection } = placement;
    const defers =
      projection &&
      help?.raster &&
      (await import("./deferring.js")).mayDefer(rings.finish(), projection, help.raster);
    const settings = { id, moreIds, dissolve, antimeridian, crsRemedy, defers, ...placement };
    const building = regionBuilding(fields, rings, settings, warnOfFile);
    let step = building.next();
    while (!step.done) {
      const mending = step.value;
      const perform = chunkMender(mending, projection);
      step = building.next(
        await (help?.share(mending, perform) ?? mending.chunkStarts.slice(1).map((_, c) => perform(c))),
      );
    }
    const built = step.value;
    if ((built.grid.own?.outlines ?? built.grid).x.length === 0) {
      const remedy = `Regions must be polygons, within the area of their CRS (see ${place.crsFlag})`;
      throw new PolyregridError("no-grid", `None of its features has an area. ${remedy}.`);
    }
    const others = [...new Set([...moreIds, ...keep])].filter((name) => name !== id);
    const kept = keptFields(fields, others, built, warnOfFile);
    const hint = help?.hint && id === undefined && others.length === 0 && hintOfNames(fields);
    if (hint) help.hint?.(`${path}: ${hint}`);
    return {
      grid: built.grid,
      names: { dimensions: ["region"], regions: { id: id ?? OWN_ID, kept } },
      format,
      fields,
      describedBy: idFields(fields, options.id),
    };
  } catch (error) {
    throw withContext(error, (message) => `${path}: ${message}`);
  }
}

/** As ESRI software writes WGS 84, with no code. Knowing it spares the loading of proj4. */
const ESRI_LON_LAT = /^GEOGCS\["GCS_WGS_1984",.*PRIMEM\["Greenwich",0(\.0*)?\],UNIT\["Degree",[\d.]+\]\]$/;

async function placementOf(
  file: FeatureHeader,
  { x, y }: Pick<Draft, "x" | "y">,
  place: RegionPlace,
  warn: Warn,
): Promise<Placement> {
  const { crs = file.crs, crsFlag, otherIsPlanar } = place;
  const inPlane = place.geometry === "plane";
  const inDegrees = (): boolean =>
    canBeDegrees({ west: least(x), south: least(y), east: most(x), north: most(y) });
  if (otherIsPlanar) {
    if (inPlane || (crs === undefined && !inDegrees())) return { planar: true };
    const remedy = `Give theirs with ${crsFlag === "--crs" ? "--to-crs" : "--crs"}, or --geometry plane if both have the same coordinates`;
    throw new PolyregridError(
      "grid-mismatch",
      `These regions are on the Earth, but the other cells have x and y with no CRS. ${remedy}.`,
    );
  }
  if (inPlane && otherIsPlanar === undefined && place.crs === undefined && !inDegrees())
    return { planar: true };
  if (crs === undefined && !file.format.endsWith("JSON") && inDegrees()) {
    const message = `It names no CRS, so it was taken as longitude and latitude. Give ${crsFlag} to confirm or change that.`;
    warn({ code: "assumed-crs", message });
  }
  if (crs === undefined || isPlainLonLat(crs) || ESRI_LON_LAT.test(crs)) return {};
  const { createProjection } = await import("../../../crs/crs.js");
  try {
    return { projection: createProjection(crs) };
  } catch (error) {
    throw place.crs === undefined
      ? withContext(error, (message) => `${message} The flag is ${crsFlag}.`)
      : error;
  }
}
