import { withinPoles } from "../../geometry/angles.js";
import type { Numbers } from "../../arrays.js";
import { cannotHold } from "./write/raster-plan.js";

/** Pixels of one size along an axis. */
export interface PixelAxis {
  readonly low: number;
  readonly high: number;
  readonly size: number;
  readonly isRising: boolean;
}

/** Coordinates that were once float32 or a few decimals stray by up to this share of a cell. */
const JITTER = 0.01;

/** Refuses cells that are not all alike. Rows that are centred on a pole may stop at it. */
export function pixelAxis(
  name: string,
  centres: Numbers,
  bounds: Numbers | undefined,
  angle: "lon" | "lat" | undefined,
  path: string,
): PixelAxis {
  const count = centres.length;
  const difference = (to: number, from: number): number =>
    angle === "lon" ? to - from - 360 * Math.round((to - from) / 360) : to - from;
  let step = bounds ? bounds[1] - bounds[0] : NaN;
  if (count > 1) {
    const rough =
      Math.abs(centres[1] - centres[0]) > 180 ? difference(centres[1], centres[0]) : centres[1] - centres[0];
    step = rough + difference(centres[count - 1], centres[0] + rough * (count - 1)) / (count - 1);
  }
  const isNear = (value: number, cells: number): boolean => {
    const expected = centres[0] + cells * step;
    return (
      Math.abs(difference(value, angle === "lat" ? withinPoles(expected) : expected)) <=
      JITTER * Math.abs(step)
    );
  };
  for (let i = 0; i < count; i++) {
    const spans = (from: number, to: number): boolean => isNear(from, i - 0.5) && isNear(to, i + 0.5);
    const hasEdges =
      !bounds || spans(bounds[2 * i], bounds[2 * i + 1]) || spans(bounds[2 * i + 1], bounds[2 * i]);
    if (!step || !isNear(centres[i], i) || !hasEdges) {
      throw cannotHold(
        path,
        `the pixels of a GeoTIFF are all of one size, but the cells of ${name} are not (see cell ${i})`,
      );
    }
  }
  const ends = [centres[0] - step / 2, centres[0] + (count - 0.5) * step];
  return { low: Math.min(...ends), high: Math.max(...ends), size: Math.abs(step), isRising: step > 0 };
}
