/**
 * A cell is estimated as a neighbour turned half round, about the point between the two. That is exact for
 * parallelograms, and for regular triangles and hexagons. Corners that are known then replace the estimates.
 */
import { eastward, withinPoles } from "../../geometry/angles.js";
import { latitudeOf, longitudeOf } from "../../geometry/points.js";
import { coincide, distance, outlineThrough, type Point, pointAt } from "./outlines.js";

/** An estimate moves by up to this share of its shorter edge, to meet a corner of another cell. */
const SNAP = 0.4;
/** A given corner that no other cell has is kept only within this share of the cell's width of its estimate. */
const NEARLY_RIGHT = 0.05;

export interface Corner {
  readonly x: number;
  readonly y: number;
  readonly point: Point;
}

/** Coordinates in which the cells near a model have its shape, with the model's corners and middle in them. */
export interface Chart {
  readonly corners: readonly Point[];
  readonly middle: Point;
  readonly placeOf: (point: Point) => Point;
  readonly cornerAt: (place: Point) => Corner;
}

export const combine = (added: readonly Point[], taken: readonly Point[]): Point =>
  added[0].map((_, k) => added.reduce((sum, p) => sum + p[k], 0) - taken.reduce((sum, p) => sum + p[k], 0));

/** Vectors, or longitude and latitude if the model is nearer to a parallelogram in those. */
export function chartOf(model: readonly Corner[], spherical: boolean): Chart {
  const at = (x: number, y: number): Corner => ({ x, y, point: pointAt(x, y, spherical) });
  const chart = (corners: Point[], placeOf: Chart["placeOf"], cornerAt: Chart["cornerAt"]): Chart => ({
    corners,
    middle: outlineThrough(corners).middle,
    placeOf,
    cornerAt,
  });
  const unwrapped = (x: number): number => (model[0].x % 360) + eastward(model[0].x, x);
  const anglesOf = ([x, y, z]: Point): Point => [unwrapped(longitudeOf(x, y)), latitudeOf(x, y, z), 1];
  const atAngles = ([x, y]: Point): Corner => at(x, withinPoles(y));
  const vectors = chart(
    model.map(({ point }) => point),
    (point) => point,
    (place) => (spherical ? atAngles(anglesOf(place)) : at(place[0], place[1])),
  );
  if (!spherical || model.length !== 4) return vectors;
  const degrees = chart(
    model.map(({ x, y }) => [unwrapped(x), y, 1]),
    anglesOf,
    atAngles,
  );
  const misfit = ({ corners: [a, b, c], cornerAt }: Chart): number =>
    distance(cornerAt(combine([a, c], [b])).point, model[3].point);
  return misfit(degrees) < misfit(vectors) ? degrees : vectors;
}

/** The model turned about a new middle, drawn through the cell's `own` corners and those of `others` where they fit. */
export function estimateCell(
  chart: Chart,
  middle: Point,
  own: readonly Corner[],
  others: readonly Corner[],
): Corner[] {
  const places = chart.corners.map((corner) => combine([middle, chart.middle], [corner]));
  let corners = places.map(chart.cornerAt);
  const { width } = outlineThrough(corners.map(({ point }) => point));
  const known: (Corner | undefined)[] = places.map(() => undefined);
  const isPole = ({ point }: Corner): boolean => point[0] === 0 && point[1] === 0;

  const meet = (candidates: readonly Corner[], limitAt: (k: number) => number): void => {
    corners.forEach((corner, k) => {
      if (known[k] || candidates.length === 0) return;
      const found = nearestTo(corner, candidates);
      const apart = distance(found.point, corner.point);
      if (apart >= limitAt(k) || distance(nearestTo(found, corners).point, found.point) < apart) return;
      // Two corners may share a pole, each with its own longitude.
      known[k] = isPole(found) && isPole(corner) ? corner : found;
    });
    // The other corners make up for how far those were from their estimates, which keeps the middle in place.
    const moved = known.map((corner, k) =>
      corner && !isPole(corner) ? chart.placeOf(corner.point) : places[k],
    );
    const unknown = known.filter((corner) => !corner).length;
    const shift = combine(places, moved).map((value) => value / unknown);
    corners = places.map((place, k) => known[k] ?? chart.cornerAt(combine([place, shift], [])));
  };
  const edge = (k: number): number => distance(corners.at(k - 1)!.point, corners[k % corners.length].point);
  const isShared = ({ point }: Corner): boolean =>
    others.some((other) => coincide(point, other.point, width));
  meet(own.filter(isShared), () => width / 2);
  meet(own, () => NEARLY_RIGHT * width);
  for (let pass = 0; pass < 2; pass++) meet(others, (k) => SNAP * Math.min(edge(k), edge(k + 1)));
  return corners;
}

const nearestTo = ({ point }: Corner, corners: readonly Corner[]): Corner =>
  corners.reduce((best, next) => (distance(next.point, point) < distance(best.point, point) ? next : best));
