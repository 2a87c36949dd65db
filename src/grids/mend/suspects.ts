/** A quick pass without trigonometry, which clears all the cells of nearly every sound grid. */
import { evenSample, product, sharedBuffer, sharedUint8 } from "../../arrays.js";
import { eastward } from "../../geometry/angles.js";
import { flatArea, sphericalArea } from "../../geometry/ring-area.js";
import { reachOf } from "../../geometry/ring-shape.js";
import { type Loop, runLoop } from "../../loops.js";
import { isPlace, loadRing } from "../corners.js";
import { mendCorners } from "./mend-corners.js";
import type { PolygonInput } from "../polygons.js";
import { centreOf, distance, hasRows, outlineOf } from "./outlines.js";

/** Neighbours in a model's grid differ by far less, though in a nested one they may differ by more. */
export const FAR_LARGER = 3;
/** A triangle's centroid is at most a sixth of its span from the middle of its box. */
const OFF_CENTRE = 0.3;
/** In degrees. A box this wide is likely to be at a pole, where its middle is not the cell's. */
const BENT_BOX = 30;
/** A sliver's squared reach is this many times its area. That of an even triangle can be 7 times. */
const SLIVER = 16;
const SAMPLE_SIZE = 2003;
/** So many cells may fit dummy centres by chance. */
const FEW = 8;
const CELLS_PER_OUTLIER = 512;

export interface Boxes {
  /** The longer side of each cell's box, in degrees on the sphere. NaN if some corners are missing, 0 if all are. */
  readonly spans: Float32Array;
  /** 1 where the centre is far from the middle of the box, or missing. */
  readonly offCentre: Uint8Array;
  /** The median span, and one that hardly any cell passes. */
  readonly typical: number;
  readonly largest: number;
  /** Whether centres are meant to be in the middle, unlike dummies and those given at corners. */
  readonly centresFit: boolean;
}

/** A file may leave out all the corners of a cell on purpose, but `inferred` ones are never left out so. */
export function measureBoxes(cells: PolygonInput, inferred = false): Boxes {
  const { kind, shape, nodeX, nodeY, slots, corners, spherical, centreX, centreY } = cells;
  const size = product(shape);
  const [spans, offCentre] = [new Float32Array(sharedBuffer(4 * size)), sharedUint8(size)];
  const own = { kind, shape, nodeX, nodeY, slots, corners, spherical, centreX, centreY };
  runLoop(BOXES, { cells: own, inferred, spans, offCentre }, size);
  const sampled = evenSample(size, SAMPLE_SIZE);
  const sized = sampled.filter((cell) => spans[cell] > 0);
  // On a ragged coast most cells may stray, so those that fit their centres set the scale.
  const centred = sized.filter((cell) => !offCentre[cell]);
  const centresFit = centred.length >= FEW;
  const sample = Float32Array.from(centresFit ? centred : sized, (cell) => spans[cell]).sort();
  const outliers = 1 + Math.floor(sampled.length / CELLS_PER_OUTLIER);
  const [typical, largest] = [sample[(sample.length - 1) >> 1], sample[sample.length - 1 - outliers]];
  return { spans, offCentre, typical, largest, centresFit };
}

type Measuring = Pick<Boxes, "spans" | "offCentre"> & { cells: PolygonInput; inferred: boolean };

export const BOXES: Loop<Measuring> = { name: "boxes", run: measureRange };

function measureRange({ cells, inferred, spans, offCentre }: Measuring, from: number, to: number): void {
  const { nodeX, nodeY, slots, corners, spherical, centreX, centreY } = cells;
  const mayBePadded = !corners && !hasRows(cells);
  for (let cell = from; cell < to; cell++) {
    const last = (cell + 1) * slots - 1;
    if (mayBePadded && (nodeX[last] === nodeY[last] || !isPlace(nodeX[last], nodeY[last], spherical)))
      mendCorners(cells, cell);
    const firstX = nodeX[corners === undefined ? cell * slots : corners[cell * slots]];
    let west = 0;
    let east = 0;
    let south = Infinity;
    let north = -Infinity;
    let places = 0;
    for (let slot = cell * slots, end = slot + slots; slot < end; slot++) {
      const node = corners === undefined ? slot : corners[slot];
      const y = nodeY[node];
      if (isPlace(nodeX[node], y, spherical)) places++;
      const x = spherical ? eastward(firstX, nodeX[node]) : nodeX[node] - firstX;
      if (x < west) west = x;
      if (x > east) east = x;
      if (y < south) south = y;
      if (y > north) north = y;
    }
    if (places < slots) {
      if (places > 0 || (inferred && centreOf(cells, cell))) spans[cell] = NaN;
      continue;
    }
    // A parabola stands in for the cosine, and no cell is wider than the polar cap that holds it.
    const latitude = spherical ? Math.max(south, -north, 0) : 0;
    const scale = 1 - (latitude / 90) * (latitude / 90);
    const widest = spherical ? 2 * (90 - latitude) : Infinity;
    const width = Math.min(scale * (east - west), widest);
    const height = north - south;
    spans[cell] = Math.max(width, height);
    if (!centreX || !centreY) continue;
    const x = spherical ? eastward(firstX, centreX[cell]) : centreX[cell] - firstX;
    const fits =
      scale * Math.abs(x - (west + east) / 2) <= OFF_CENTRE * Math.max(width, height / 2) &&
      Math.abs(centreY[cell] - (south + north) / 2) <= OFF_CENTRE * Math.max(height, width / 2);
    if (!fits && !(spherical && east - west > BENT_BOX && isCentred(cells, cell))) offCentre[cell] = 1;
  }
}

/** The cells that are far larger than those beside them or than most, and could be so by mistake. */
export function findSuspects(cells: PolygonInput, { spans, offCentre, typical, largest }: Boxes): number[] {
  const rows = hasRows(cells);
  const [ny, nx] = rows ? cells.shape.slice(-2) : [1, spans.length];
  const ring = new Float64Array(3 * cells.slots + 6);
  const isSliver = (cell: number): boolean => {
    const corners = loadRing(cells, cell, ring);
    const area = (cells.spherical ? sphericalArea : flatArea)(ring, corners);
    return reachOf(ring, corners) ** 2 > SLIVER * Math.abs(area);
  };
  const suspects: number[] = [];
  for (let cell = 0, j = 0; cell < spans.length; j = (j + 1) % ny) {
    for (let i = 0; i < nx; i++, cell++) {
      const limit = spans[cell] / FAR_LARGER;
      const dwarfs =
        (i > 0 && isBelow(spans[cell - 1], limit)) ||
        (i < nx - 1 && isBelow(spans[cell + 1], limit)) ||
        (j > 0 && isBelow(spans[cell - nx], limit)) ||
        (j < ny - 1 && isBelow(spans[cell + nx], limit));
      const odd = offCentre[cell]
        ? dwarfs || typical < limit
        : rows
          ? dwarfs
          : typical < limit && isSliver(cell);
      if (odd || largest < limit || Number.isNaN(limit)) suspects.push(cell);
    }
  }
  return suspects;
}

/** One far corner moves the middle by its share of the width, and a third of that is allowed. */
function isCentred(cells: PolygonInput, cell: number): boolean {
  const [centre, { middle, width }] = [centreOf(cells, cell), outlineOf(cells, cell)];
  return !!centre && distance(centre, middle) < width / (3 * cells.slots);
}

const isBelow = (span: number, limit: number): boolean => span > 0 && span < limit;
