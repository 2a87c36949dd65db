import Coordinate from "jsts/org/locationtech/jts/geom/Coordinate.js";
import GeometryFactory from "jsts/org/locationtech/jts/geom/GeometryFactory.js";
import OverlayOp from "jsts/org/locationtech/jts/operation/overlay/OverlayOp.js";

const jsts = { Coordinate, OverlayOp, factory: new GeometryFactory() };

export default (): typeof jsts => jsts;
