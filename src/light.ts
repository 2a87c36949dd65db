/**
 * The library for pages where size counts: first-order conservative regridding, with no map projections.
 * All that is exported here keeps working in later releases.
 */
export type * from "./index.js";
export { EARTH_RADIUS, PolyregridError, Regridder } from "./index.js";
export {
  axis,
  cellCentres,
  cellOutline,
  curvilinear,
  mesh,
  namedGrid,
  rectilinear,
  regions,
} from "./index.js";
