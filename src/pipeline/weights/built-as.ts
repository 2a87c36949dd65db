/** Flags for building may come with saved weights, as long as they say what the file says. */
import { PolyregridError } from "../../errors.js";
import type { Method } from "../../methods/names.js";
import { countRows, rowLength } from "../../sparse/operations.js";
import { slopesOf } from "../../weights/slopes.js";
import type { Weights } from "../../weights/weights.js";
import type { OverlayOptions } from "../options.js";

/** By our own names and those of other tools. The first that fits counts. */
const METHOD_NAMES: readonly (readonly [Method, RegExp])[] = [
  ["second-order", /second|2nd|^higher-order/i],
  ["conservative", /^(bin|holding-cell)$|^(first-order )?conserv/i],
  ["bilinear", /^bilinear(?! layout)/i],
  ["bicubic", /^bicubic/i],
  ["nearest", /^nearest/i],
  ["distance", /^distance/i],
];

export function requireBuiltAs(
  weights: Weights,
  path: string,
  { method, neighbours, unbounded, geometry }: OverlayOptions,
): void {
  const refuse = (flag: string, fact: string): never => {
    const remedy = "Leave it out, or build other weights with it";
    throw new PolyregridError("bad-option", `${flag} does not fit ${path}, whose ${fact}. ${remedy}.`);
  };
  const saved = METHOD_NAMES.find(([, name]) => name.test(weights.method))?.[0];
  if (method && method !== saved) refuse(`--method ${method}`, `method is ${saved ?? weights.method}`);
  if (unbounded && slopesOf(weights)?.bounded) refuse("--unbounded", "slopes are bounded");
  if (geometry && geometry !== weights.geometry)
    refuse(`--geometry ${geometry}`, `geometry is ${weights.geometry}`);
  if (neighbours === undefined) return;
  let most = 0;
  for (let row = countRows(weights.matrix); row-- > 0;) most = Math.max(most, rowLength(weights.matrix, row));
  if (most !== Math.min(neighbours, weights.source.grid.size))
    refuse(`--neighbours ${neighbours}`, `targets take up to ${most}`);
}
