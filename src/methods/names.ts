import { PolyregridError, requireChoice } from "../errors.js";

/** The methods that give the value at a target's centre. */
const INTERPOLATIONS = ["bilinear", "bicubic", "nearest", "distance"] as const;

export type Interpolation = (typeof INTERPOLATIONS)[number];

export const isInterpolation = (name: unknown): name is Interpolation =>
  INTERPOLATIONS.includes(name as Interpolation);

/** Under `conservative`, a point gets the value of the cell that holds it. */
export type PointMethod = Interpolation | "holding-cell";

export const METHODS = ["conservative", "second-order", ...INTERPOLATIONS] as const;

/** The methods along time or height. */
export const AXIS_METHODS = ["conservative", "second-order", "linear"] as const;

export type AxisMethod = (typeof AXIS_METHODS)[number];

/** Further centres add next to nothing, and each is an entry for every target. */
export const MOST_NEIGHBOURS = 256;

/** How a target gets its value. */
export type Method = (typeof METHODS)[number];

/** A method with its settings, as the command line and the library both give them. */
export interface MethodChoice {
  /** The default is `conservative`. */
  readonly method?: Method;
  /** For `distance`: how many of the nearest centres count. The default is 4. */
  readonly neighbours?: number;
  /** For `second-order`: lets slopes make new extremes, and so makes the method linear. */
  readonly unbounded?: boolean;
}

/** Picks the method and its settings out of some options, and refuses those that do not go together. */
export function readMethod({
  method = "conservative",
  neighbours,
  unbounded,
}: MethodChoice): MethodChoice & { method: Method } {
  requireChoice("method", method, METHODS);
  if (neighbours !== undefined && method !== "distance")
    throw new PolyregridError(
      "bad-option",
      `neighbours applies only to the method distance, not to ${method}.`,
    );
  if (
    neighbours !== undefined &&
    !(Number.isInteger(neighbours) && neighbours >= 1 && neighbours <= MOST_NEIGHBOURS)
  ) {
    const message = `neighbours must be a whole number from 1 to ${MOST_NEIGHBOURS}, not ${neighbours}.`;
    throw new PolyregridError("bad-option", message);
  }
  if (unbounded && method !== "second-order")
    throw new PolyregridError(
      "bad-option",
      `unbounded applies only to the method second-order, not to ${method}.`,
    );
  return { method, neighbours, unbounded };
}
