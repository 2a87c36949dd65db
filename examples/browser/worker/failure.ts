import { PolyregridError } from "../../../src/errors.js";

/** An error as plain data. */
export interface Failure {
  readonly message: string;
  /** Those to choose from, if a file of regions has several. */
  readonly layers?: readonly string[];
}

export function failureOf(error: unknown): Failure {
  if (error instanceof PolyregridError)
    return { message: error.message, layers: (error.cause as Failure | undefined)?.layers };
  if (error instanceof RangeError && /alloc|memory|array length/i.test(error.message))
    return { message: "The browser ran out of memory. Use smaller files, or the command line." };
  return { message: `This is a fault in polyregrid or in this browser: ${error}.` };
}
