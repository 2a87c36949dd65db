import { fileURLToPath } from "node:url";
import fc from "fast-check";

export const fixture = (name) => fileURLToPath(new URL(`../../fixtures/netcdf/${name}`, import.meta.url));

/** Any slab of this shape, empty ones included. */
export const anySlab = (shape) =>
  fc.tuple(...shape.map((size) => fc.tuple(fc.nat(size), fc.nat(size)))).map((ends) => ({
    start: ends.map((pair) => Math.min(...pair)),
    count: ends.map(([a, b]) => Math.abs(a - b)),
  }));

/** What a slab holds in an array that counts 0, 1, 2... */
export const countingValues = (shape, { start, count }) =>
  shape.reduce(
    (offsets, size, d) =>
      offsets.flatMap((at) => Array.from({ length: count[d] }, (_, i) => at * size + start[d] + i)),
    [0],
  );
