/** A thin, typed face for the little of jsts that the reference engine uses. */
import { PolyregridError } from "../../errors.js";
import loadJsts from "./jsts.lazy.js";

export interface Shape {
  getArea(): number;
}

interface Factory {
  createPolygon(coordinates: unknown[]): Shape;
}

/** The polygon of an open ring, moved east by `shift`. */
export function shapeOf(x: Float64Array, y: Float64Array, shift: number): Shape {
  const { Coordinate, factory } = loadJsts();
  const at = (_: unknown, i: number): unknown => new Coordinate(x[i % x.length] + shift, y[i % x.length]);
  return (factory as Factory).createPolygon(Array.from({ length: x.length + 1 }, at));
}

export function commonArea(one: Shape, other: Shape, cells: () => string): number {
  try {
    return (loadJsts().OverlayOp.intersection(one, other) as Shape).getArea();
  } catch (cause) {
    const message = `jsts cannot overlay ${cells()}: ${(cause as Error).message}. Use the default engine.`;
    throw new PolyregridError("bad-coordinates", message, { cause });
  }
}
