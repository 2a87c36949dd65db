import { expect } from "vitest";
import { findGrids } from "../../src/conventions/find-grids.js";
import { datasetOf, memoryVariable } from "../../src/formats/variables.js";

export const steps = (count, first = 0, step = 1) =>
  Array.from({ length: count }, (_, i) => first + i * step);

export const sum = (values) => Array.from(values).reduce((a, b) => a + b, 0);

/** The area in steradians between two meridians and two parallels. */
export const boxArea = (width, south, north) =>
  ((width * Math.PI) / 180) * (Math.sin((north * Math.PI) / 180) - Math.sin((south * Math.PI) / 180));

export function expectClose(got, expected, tolerance = 1e-12) {
  expect(got.length).toBe(expected.length);
  const scale = Math.max(...Array.from(expected, Math.abs));
  Array.from(expected).forEach((value, i) =>
    expect(Math.abs(got[i] - value)).toBeLessThanOrEqual(tolerance * scale),
  );
}

/** What a builder gives, and the warnings on the way. */
export function built(builder, options) {
  const warnings = [];
  const grid = builder({ ...options, onWarning: (warning) => warnings.push(warning) });
  return { grid, warnings, codes: warnings.map(({ code }) => code) };
}

/** The four corners of each cell of a lattice whose node (j, i) has the coordinate `at(j, i)`. */
export const cornersOf = (ny, nx, at) =>
  steps(ny).map((j) => steps(nx).map((i) => [at(j, i), at(j, i + 1), at(j + 1, i + 1), at(j + 1, i)]));

export const table = (ny, nx, at) => steps(ny).map((j) => steps(nx).map((i) => at(j, i)));

const asAttributes = (attributes) =>
  Object.fromEntries(
    Object.entries(attributes).map(([name, value]) => [
      name,
      typeof value === "string" ? value : Float64Array.from([value].flat()),
    ]),
  );

/**
 * A dataset from its dimensions' lengths and entries such as `"lon(x)": { values, units: "degrees_east" }`.
 * A name that starts with "int " makes integers. Values may be nested, and are 0 if absent.
 */
export function datasetFrom(sizes, entries, attributes = {}) {
  const variables = Object.entries(entries).map(([head, { values, ...own }]) => {
    const [, integer, name, list] = /^(int )?(\w+)\(?([^)]*)/.exec(head);
    const dimensions = list
      .split(/, */)
      .filter(Boolean)
      .map((name) => ({ name, size: sizes[name] }));
    const numbers = new (integer ? Int32Array : Float64Array)(
      dimensions.reduce((n, { size }) => n * size, 1),
    );
    if (values) numbers.set(values.flat(3));
    return memoryVariable(name, dimensions, numbers, asAttributes(own));
  });
  return datasetOf(variables, { path: "test.nc", attributes: asAttributes(attributes) });
}

/** The grids of a dataset, with the first one's members and the codes of all warnings. */
export async function found(dataset, hints = {}) {
  const codes = [];
  const all = await findGrids(dataset, { ...hints, warn: ({ code }) => codes.push(code) });
  return { ...all[0], all, codes };
}

export const EAST = { units: "degrees_east" };
export const NORTH = { units: "degrees_north" };
