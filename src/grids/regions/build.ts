import type { Projection } from "../../crs/projection.js";
import { PolyregridError, requireChoice, type Warn } from "../../errors.js";
import type { RegionFeature } from "../../geometry/features.js";
import type { RegionGrid, RegionId } from "../grid.js";
import { ANTIMERIDIAN_RULES, type AntimeridianRule } from "./antimeridian-rules.js";
import { type Draft, DraftBuilder } from "./draft.js";
import { regionName, warnOfRegions, type Fault } from "./faults.js";
import { Fields } from "./fields.js";
import { groupById, jointIds, repeatedIds } from "./ids.js";
import {
  chunksOf,
  type Members,
  chunkMender,
  type Mended,
  type Mending,
  UNPROJECTED_CHUNK_VERTICES,
} from "./mend.js";
import { packRegions } from "./pack.js";

/** What the coordinates of the features mean. With neither of the first two they are longitude and latitude. */
export interface Placement {
  readonly planar?: boolean;
  readonly projection?: Projection;
  readonly antimeridian?: AntimeridianRule;
}

export interface RegionSettings extends Placement {
  /** The field that holds the ids. */
  readonly id?: string;
  /** Further fields, if it takes several to tell the regions apart. */
  readonly moreIds?: readonly string[];
  /** Whether features that share an id become one region. */
  readonly dissolve?: boolean;
  /** How the user can give a CRS, for the error when the coordinates cannot be degrees. */
  readonly crsRemedy?: string;
  /** Whether to unproject only when that is needed. The regions must all lie on their map. */
  readonly defers?: boolean;
}

export interface BuiltRegions {
  readonly grid: RegionGrid;
  /** The features that make up each region, if they were dissolved. */
  readonly members?: Members;
}

const LIBRARY_REMEDY = "Give the crs option, or planar if there is none";

/** One cell for each feature, whatever is wrong with it, or for each id if they are dissolved. */
export function buildRegions(
  features: readonly RegionFeature[],
  settings: RegionSettings,
  warn: Warn,
): BuiltRegions {
  const rings = new DraftBuilder();
  for (const feature of features) rings.add(feature?.geometry);
  return mendedHere(regionBuilding(Fields.of(features), rings, settings, warn), settings.projection);
}

/** Does on this thread all the work that is yielded. */
function mendedHere<T>(work: Generator<Mending, T, readonly Mended[]>, projection?: Projection): T {
  for (let step = work.next(); ;) {
    if (step.done) return step.value;
    const mend = chunkMender(step.value, projection);
    step = work.next(step.value.chunkStarts.slice(1).map((_, chunk) => mend(chunk)));
  }
}

/** The same for features whose rings have been gathered. It yields the work that threads can share, and takes its results. */
export function* regionBuilding(
  fields: Fields,
  rings: DraftBuilder,
  {
    id,
    moreIds = [],
    dissolve,
    planar,
    projection,
    defers,
    antimeridian = "auto",
    crsRemedy = LIBRARY_REMEDY,
  }: RegionSettings,
  warn: Warn,
): Generator<Mending, BuiltRegions, readonly Mended[]> {
  requireChoice("antimeridian", antimeridian, ANTIMERIDIAN_RULES);
  if (projection?.lacksShift) {
    const risk =
      "so the regions may be off by a few hundred metres. Convert them with ogr2ogr -t_srs EPSG:4326";
    warn({ code: "unknown-datum", message: `The shift from this datum to WGS 84 is not known, ${risk}.` });
  }
  const columns = [id, ...moreIds].map((field) => fields.ids(field));
  const joint = jointIds(columns);
  const members = dissolve ? groupById(joint) : undefined;
  const [ids, names] = [columns[0], joint].map((all) => members?.map(([first]) => all[first]) ?? all);

  const faults = new Map<Fault, Set<number>>();
  const note = (region: number, fault: Fault): unknown =>
    faults.set(fault, (faults.get(fault) ?? new Set<number>()).add(region));
  names.forEach((name, region) => name === null && note(region, "missing-ids"));
  for (const region of repeatedIds(names)) note(region, "repeated-ids");
  const regionOf = new Int32Array(members ? fields.size : 0);
  members?.forEach((group, region) => group.forEach((feature) => (regionOf[feature] = region)));
  for (const [feature, fault] of rings.faults) note(members ? regionOf[feature] : feature, fault);

  function* mended(mending: Mending): Generator<Mending, Draft, readonly Mended[]> {
    const chunks = yield mending;
    for (const { faults, refusal } of chunks) {
      for (const [region, fault] of faults) note(region, fault);
      if (!refusal) continue;
      const { region, code, message } = refusal;
      const remedy = code === "too-large" ? "Mend or remove it" : crsRemedy;
      const name = regionName(names[region], region);
      throw new PolyregridError(code, `Region ${name} cannot be used: ${message}. ${remedy}.`);
    }
    return packRegions(mending.draft, chunks, ids.length);
  }
  const draft = rings.finish();
  const isAngular = !planar && projection?.metresPerUnit === undefined;
  const repairing = { kind: "repair", antimeridian: isAngular ? antimeridian : undefined, members } as const;
  const own = yield* mended({ ...repairing, draft, chunkStarts: chunksOf(draft, members) });
  let grid = gridOf(own, ids, !planar);
  if (projection && !projection.isGeographic && !planar) {
    const { crs } = projection;
    const chunkStarts = chunksOf(own, undefined, UNPROJECTED_CHUNK_VERTICES);
    const placing = mended({ kind: "unproject", crs, draft: own, chunkStarts });
    if (defers) grid = deferredGrid(gridOf(own, ids, false), crs, () => mendedHere(placing, projection));
    else {
      const placed = yield* placing;
      const lost = [...ids.keys()].filter((region) => isEmpty(placed, region) && !isEmpty(own, region));
      grid = { ...gridOf(placed, ids, true), own: { crs, outlines: gridOf(emptied(own, lost), ids, false) } };
    }
  }
  const outside = faults.get("regions-outside-crs");
  for (let region = 0; region < ids.length; region++) {
    if (isEmpty(grid.own?.outlines ?? grid, region) && !outside?.has(region)) note(region, "empty-regions");
  }
  const sorted = [...faults].map(([fault, regions]) => [fault, [...regions].sort((a, b) => a - b)] as const);
  for (const [fault, regions] of sorted.sort((a, b) => a[1][0] - b[1][0]))
    warnOfRegions(fault, regions, names, warn);
  return { grid, members };
}

/** Copying it, as for a worker, reads its arrays and so gives an ordinary grid. */
function deferredGrid(outlines: RegionGrid, crs: string, unproject: () => Draft): RegionGrid {
  let placed: Draft | undefined;
  const grid = { ...outlines, spherical: true, own: { crs, outlines, isDeferred: true } };
  for (const name of ["x", "y", "ringStarts", "cellStarts"] as const)
    Object.defineProperty(grid, name, { get: () => (placed ??= unproject())[name] });
  return grid;
}

const isEmpty = ({ cellStarts }: Pick<Draft, "cellStarts">, cell: number): boolean =>
  cellStarts[cell] === cellStarts[cell + 1];

function emptied(draft: Draft, replaced: readonly number[]): Draft {
  const nothing = new DraftBuilder();
  replaced.forEach(() => nothing.addSound([]));
  return packRegions(draft, [{ replaced, outlines: nothing.finish() }], draft.cellStarts.length - 1);
}

export function gridOf(
  { x, y, ringStarts, cellStarts }: Draft,
  ids: readonly RegionId[],
  spherical: boolean,
): RegionGrid {
  return {
    kind: "regions",
    shape: [ids.length],
    size: ids.length,
    spherical,
    x,
    y,
    ringStarts,
    cellStarts,
    ids,
  };
}
