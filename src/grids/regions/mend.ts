/** Makes the cells of a draft sound, or takes sound ones to longitude and latitude, some at a time and on any thread. */
import type { Projection } from "../../crs/projection.js";
import { type ErrorCode, PolyregridError } from "../../errors.js";
import { inverseFor } from "../on-map.js";
import type { AntimeridianRule } from "./antimeridian-rules.js";
import { type Draft, DraftBuilder, polygonsAt } from "./draft.js";
import type { Fault } from "./faults.js";
import { withinOneTurn } from "./one-turn.js";
import { isPlain, outlineOf, unprojected } from "./outline.js";
import { overlay } from "./repair/overlay.js";
import { packRegions, type Replacements } from "./pack.js";
import { SoundnessProof } from "./repair/plainly-sound.js";
import { repair, union } from "./repair/repair.js";
import type { Polygon } from "./rings.js";

/** Plain data, with its arrays in shared memory. */
export type Mending = {
  readonly draft: Draft;
  /** Chunk c has the regions from `chunkStarts[c]` up to `chunkStarts[c + 1]`. */
  readonly chunkStarts: readonly number[];
} & (Repairing | Untangling | { readonly kind: "unproject"; readonly crs: string });

interface Repairing {
  readonly kind: "repair";
  /** Absent if the coordinates are not angles. */
  readonly antimeridian?: AntimeridianRule;
  /** The cells of the draft that make up each region, if they are dissolved. */
  readonly members?: Members;
}

/** For rings that run the right way, but may overlap or run along one another, as clipping leaves them. */
interface Untangling {
  readonly kind: "untangle";
  /** How often they wind round each point that counts. */
  readonly winding: number;
}

export type Members = readonly (readonly number[])[];

/** What became of one chunk. Regions that were sound stay in the draft, where their rings are turned the right way. */
export interface Mended extends Replacements {
  readonly faults: readonly (readonly [region: number, fault: Fault])[];
  /** A region that cannot be used. It is not thrown, so that the same one is told whichever thread is first. */
  readonly refusal?: { readonly region: number; readonly code: ErrorCode; readonly message: string };
}

/** Enough to be worth a message. */
const CHUNK_VERTICES = 2 ** 13;
/** Edges that are straight on a map take far longer to unproject than to check, and become many. */
export const UNPROJECTED_CHUNK_VERTICES = 2 ** 11;
const UNPROJECTED_ROOM = 32 * UNPROJECTED_CHUNK_VERTICES;

export function chunksOf(
  { ringStarts, cellStarts }: Draft,
  members?: Members,
  least = CHUNK_VERTICES,
): number[] {
  const verticesOf = (cell: number): number =>
    ringStarts[cellStarts[cell + 1]] - ringStarts[cellStarts[cell]];
  const count = members?.length ?? cellStarts.length - 1;
  const share = Math.max(least, ringStarts[ringStarts.length - 1] / 128);
  const starts = [0];
  for (let region = 0, vertices = 0; region < count; region++) {
    vertices += members
      ? members[region].reduce((sum, cell) => sum + verticesOf(cell), 0)
      : verticesOf(region);
    if (vertices < share && region < count - 1) continue;
    starts.push(region + 1);
    vertices = 0;
  }
  return starts;
}

/** Returns a function that mends any chunk. Make one for each thread. `projection` is the one that an unprojection names. */
export function chunkMender(mending: Mending, projection?: Projection): (chunk: number) => Mended {
  const { draft, chunkStarts } = mending;
  if (mending.kind === "unproject") {
    const quick = { ...projection!, toLonLat: inverseFor(draft.x, draft.y, projection!) };
    return (c) => unprojectRegions(draft, chunkStarts[c], chunkStarts[c + 1], quick);
  }
  if (mending.kind === "untangle") {
    const { winding } = mending;
    const proof = new SoundnessProof(draft);
    return (c) =>
      replacing(chunkStarts[c], chunkStarts[c + 1], [], (cell) =>
        winding === 1 && proof.holdsFor(cell)
          ? undefined
          : overlay(polygonsAt(draft, cell).flat(), (turns) => turns >= winding).polygons,
      );
  }
  const isSound = soundnessTest(draft, mending.antimeridian !== undefined);
  return (c) => repairRegions(mending, chunkStarts[c], chunkStarts[c + 1], isSound);
}

function repairRegions(
  { draft, antimeridian, members }: Mending & Repairing,
  from: number,
  to: number,
  isSound: (cell: number) => boolean,
): Mended {
  const faults: [number, Fault][] = [];
  return replacing(from, to, faults, (region) => {
    if (!members && isSound(region)) return undefined;
    const parts = (members?.[region] ?? [region]).map((cell) =>
      members && isSound(cell)
        ? polygonsAt(draft, cell)
        : outlineOf(polygonsAt(draft, cell), antimeridian, (fault) => faults.push([region, fault])),
    );
    if (parts.length === 1) return parts[0];
    const joined = union(parts.flat()).polygons;
    return antimeridian ? withinOneTurn(joined) : joined;
  });
}

function unprojectRegions(own: Draft, from: number, to: number, projection: Projection): Mended {
  const faults: [number, Fault][] = [];
  const moved = replacing(
    from,
    to,
    faults,
    (region) => {
      const polygons = unprojected(polygonsAt(own, region), projection);
      if (!polygons) faults.push([region, "regions-outside-crs"]);
      return polygons ?? [];
    },
    UNPROJECTED_ROOM,
  );
  if (moved.refusal) return moved;
  // Rings that were closer than the tolerance may cross now, which is no fault of the file's.
  const isSound = soundnessTest(moved.outlines, true);
  const again = replacing(from, to, [], (region) =>
    isSound(region - from)
      ? undefined
      : withinOneTurn(repair(polygonsAt(moved.outlines, region - from)).polygons),
  );
  const replaced = again.replaced.map((region) => region - from);
  const outlines = packRegions(moved.outlines, [{ ...again, replaced }], to - from);
  return { ...moved, outlines, refusal: again.refusal };
}

/** Gathers the new outlines of the regions that get one, with room for some `vertices` from the start. */
function replacing(
  from: number,
  to: number,
  faults: Mended["faults"],
  outlineFor: (region: number) => readonly Polygon[] | undefined,
  vertices = 0,
): Mended {
  const replaced: number[] = [];
  const outlines = new DraftBuilder(vertices);
  let refusal: Mended["refusal"];
  for (let region = from; region < to && !refusal; region++) {
    try {
      const outline = outlineFor(region);
      if (!outline) continue;
      replaced.push(region);
      outlines.addSound(outline);
    } catch (error) {
      if (!(error instanceof PolyregridError)) throw error;
      refusal = { region, code: error.code, message: error.message };
    }
  }
  return { replaced, outlines: outlines.finish(), faults, refusal };
}

/** Whether a cell can stay in its draft. If it can, its rings then run the right way. */
function soundnessTest(draft: Draft, isAngular: boolean): (cell: number) => boolean {
  const proof = new SoundnessProof(draft);
  return (cell) => {
    if (isAngular && !isPlain(draft, cell)) return false;
    orient(draft, cell);
    return proof.holdsFor(cell);
  };
}

/** Turns outer rings counter-clockwise and holes clockwise, where they lie. */
function orient({ x, y, ringStarts, cellStarts, isHole }: Draft, cell: number): void {
  for (let ring = cellStarts[cell]; ring < cellStarts[cell + 1]; ring++) {
    const start = ringStarts[ring];
    const end = ringStarts[ring + 1];
    let twice = 0;
    for (let i = start + 1; i + 1 < end; i++) {
      twice += (x[i] - x[start]) * (y[i + 1] - y[start]) - (x[i + 1] - x[start]) * (y[i] - y[start]);
    }
    if (twice === 0 || twice > 0 !== (isHole[ring] === 1)) continue;
    x.subarray(start, end).reverse();
    y.subarray(start, end).reverse();
  }
}
