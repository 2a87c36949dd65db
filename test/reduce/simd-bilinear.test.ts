import { expect, test } from "vitest";
import { namedGrid } from "../../src/index.js";
import { createReducer } from "../../src/reduce/reducer.js";
import { buildWeights } from "../../src/weights/build.js";
import { randomFrom } from "../support/weights.js";

test.each(["float32", "float64"])("bilinear gives the same bits for %s in WebAssembly's memory", (type) => {
  const [source, target] = [namedGrid("3deg"), namedGrid("0.9deg")];
  const reducer = createReducer(buildWeights(source, target, { method: "bilinear" }), { stats: ["mean"] });
  const random = randomFrom(1);
  const held = reducer.inputBuffer(type, 2 * source.size);
  expect(held.byteOffset).toBeGreaterThan(0);
  held.set(held.map(() => [NaN, -999.9, Infinity, -0][Math.floor(100 * random())] ?? random() - 0.5));
  const [fast, plain] = [held, held.slice()].map((values) => {
    const out = new held.constructor(2 * target.size);
    reducer.reduce({ values, outer: 2, missing: -999.9 }, [out]);
    return out;
  });
  expect(fast.findIndex((value, k) => !Object.is(value, plain[k]))).toBe(-1);
  expect(fast.filter(Number.isFinite).length).toBeGreaterThan(target.size);
});
