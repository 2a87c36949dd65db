import type { Numbers } from "../../arrays.js";
import { PolyregridError } from "../../errors.js";
import { modulo } from "../../geometry/angles.js";
import type { Box } from "../../geometry/plane-ring.js";

/** In degrees, with `west < east <= west + 360`. An east given as less than west lies across the antimeridian. */
export function parseBox(bbox: Numbers): Box {
  const numbers = Array.from(bbox);
  const refuse = (rule: string): never => {
    throw new PolyregridError("bad-option", `The bbox ${numbers} is not west,south,east,north: ${rule}.`);
  };
  if (numbers.length !== 4 || !numbers.every(Number.isFinite)) refuse("it needs four numbers");
  const [west, south, , north] = numbers;
  const east = numbers[2] < west ? numbers[2] + 360 : numbers[2];
  if (south < -90 || north > 90) refuse("latitudes run from -90 to 90");
  if (south >= north) refuse("south must be less than north");
  if (Math.abs(west) > 360) refuse("west runs from -360 to 360");
  if (east <= west || east > west + 360) refuse("its width must be above 0 and at most 360 degrees");
  return { west, south, east, north };
}

/** A box in a plane, or on a map. */
export function parsePlaneBox(bbox: Numbers): Box {
  const [west, south, east, north] = Array.from(bbox);
  const isFinite = bbox.length === 4 && Number.isFinite(west + south + east + north);
  if (isFinite && west < east && south < north) return { west, south, east, north };
  throw new PolyregridError("bad-option", `The bbox ${bbox} must be the least x and y, then the greatest.`);
}

export function boxContains(box: Box, lon: number, lat: number): boolean {
  return modulo(lon - box.west, 360) <= box.east - box.west && lat >= box.south && lat <= box.north;
}
