import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { box, collection, feature } from "./support/regions.js";
import { dist } from "./support/run.js";

// Only the build puts the stand-ins in place.
const light = await import(join(dist, "light.js"));
const whole = await import(join(dist, "index.js"));
const { Regridder, namedGrid } = light;
const ramp = ({ size }) => Float64Array.from({ length: size }, (_, cell) => 1 + (cell % 7));

test("it is one file of under 250 kB", () => {
  const bytes = readFileSync(join(dist, "light.js"));
  expect(bytes.length).toBeLessThan(250_000);
  expect(bytes.toString()).not.toMatch(/\bimport\s*[({"'`*]|\brequire\(/);
});

test("it lacks only the builders of points, Voronoi cells and times", () => {
  const lacking = Object.keys(whole).filter((name) => !(name in light));
  expect(lacking.sort()).toEqual(["periods", "points", "timeAxis", "voronoi", "windows"]);
});

describe("it gives what the whole library gives", () => {
  const boxes = collection(feature({}, [box(-20, 10, 35, 50)]), feature({}, [box(100, -40, 170, 5)]));
  test.each([
    ["grids", ({ namedGrid }) => [namedGrid("5deg"), namedGrid("n8")]],
    ["a mesh large enough for WebAssembly", ({ namedGrid }) => [namedGrid("cs24"), namedGrid("10deg")]],
    ["meshes", ({ namedGrid }) => [namedGrid("hex4"), namedGrid("cs6")]],
    ["regions", ({ namedGrid, regions }) => [namedGrid("5deg"), regions(boxes, { crs: "EPSG:4326" })]],
    ["axes", ({ axis }) => [axis({ edges: [0, 1, 3, 6] }), axis({ edges: [0, 2, 6] })]],
  ])("between %s", (_, pairOf) => {
    const [ours, theirs] = [light, whole].map((entry) => {
      const regridder = entry.Regridder.between(...pairOf(entry));
      return regridder.apply(ramp(regridder.source), { stat: ["mean", "sum", "max"] });
    });
    ours.forEach((values, s) =>
      values.forEach((value, cell) => expect(value / theirs[s][cell]).toBeCloseTo(1, 10)),
    );
  });

  test("from its bytes, interpolated or projected", () => {
    const map = whole.rectilinear({ x: [4e6, 4.1e6, 4.2e6], y: [3e6, 3.1e6], crs: "EPSG:3035" });
    for (const saved of [
      whole.Regridder.between(map, whole.namedGrid("5deg")),
      whole.Regridder.between(whole.namedGrid("cs4"), whole.namedGrid("30deg"), { method: "bilinear" }),
    ]) {
      const values = ramp(saved.source);
      expect(Regridder.fromBytes(saved.toBytes()).apply(values)).toEqual(saved.apply(values));
    }
  });
});

const between = (options) => Regridder.between(namedGrid("cs2"), namedGrid("r4x2"), options);
const raster = (entry) => entry.rectilinear({ x: [0, 1], y: [0, 1], crs: "EPSG:3035" });
const square = collection(feature({}, [box(0, 0, 1, 1)]));
const secondOrder = () =>
  whole.Regridder.between(whole.namedGrid("r8x4"), whole.namedGrid("r4x2"), { method: "second-order" });

test.each([
  ["map projections", () => raster(light)],
  ["map projections", () => light.regions(square, { crs: "EPSG:3857" })],
  ["map projections", () => Regridder.between(raster(whole), light.regions(square))],
  ['engine "jsts"', () => between({ engine: "jsts", geometry: "equal-area" })],
  ["interpolation", () => between({ method: "bilinear" })],
  ["interpolation", () => Regridder.between(namedGrid("cs2"), whole.points({ lon: [0], lat: [0] }))],
  ["points", () => Regridder.between(whole.points({ lon: [0], lat: [0] }), namedGrid("cs2"))],
  ["second order", () => between({ method: "second-order" })],
  ["second order", () => Regridder.fromBytes(secondOrder().toBytes()).apply(ramp({ size: 32 }))],
  ["filling", () => between({}).apply(ramp({ size: 24 }), { fill: "nearest", maxDistance: "100km" })],
])("asked for %s, it names the entry to use", (what, ask) => {
  expect(ask).toThrow(light.PolyregridError);
  expect(ask).toThrow(new RegExp(`^"polyregrid/light" has no ${what}.* Import from "polyregrid" instead`));
});
