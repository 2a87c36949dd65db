/** What `polyregrid/light` has in place of the modules that `LEFT_OUT` in build.js names. */
import type { Projection } from "./crs/projection.js";
import { simpleProjection } from "./crs/without-proj4.js";
import { PolyregridError } from "./errors.js";

function refuse(what: string): never {
  throw new PolyregridError(
    "unsupported",
    `"polyregrid/light" has no ${what}. Import from "polyregrid" instead.`,
  );
}

/** It is no arrow function, since it may stand in for a class. */
const lacking = (what: string) =>
  function (): never {
    refuse(what);
  };

export function createProjection(crs: string): Projection {
  const projection = simpleProjection(crs);
  return projection?.isGeographic ? projection : refuse("map projections, and no crs but EPSG:4326");
}
export const planProjected = lacking("map projections");
export const planWithJsts = lacking('engine "jsts"');

export const planInterpolation = lacking("interpolation");
export const interpolationComputer = planInterpolation;
export const binWeights = lacking("points");
export const Filler = lacking("filling");

export const requireSecondOrder = lacking("second order");
export {
  requireSecondOrder as axisOffsets,
  requireSecondOrder as framedGridOf,
  requireSecondOrder as productOffsets,
  requireSecondOrder as SlopeReducer,
  requireSecondOrder as sourceCellsOf,
};
/** First-order weights have no offsets. */
export const offsetFinder = (): undefined => undefined;

/** Without WebAssembly the TypeScript loops serve, and no matrix is copied. */
export const createCellBlock = (): undefined => undefined;
export const createSimdLoops = createCellBlock;
export const loadRoutines = createCellBlock;
export const bytesOf = (): number => 0;
