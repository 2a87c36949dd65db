import { expect, it } from "vitest";
import { ignoreWarning } from "../../../src/errors.js";
import { namedGrid } from "../../../src/grids/generate/named-grid.js";
import { generateGrid } from "../../../src/pipeline/open/generated-grid.js";

const generate = (name, placing) => generateGrid(name, placing, ignoreWarning);
const boxOf = ({
  names: {
    projected: { x, y },
  },
}) => [x.bounds[0], y.bounds[0], x.bounds.at(-1), y.bounds.at(-1)];

it("covers a box from its corner, in the unit of the CRS", async () => {
  const metres = await generate("5x2km", { toCrs: "EPSG:31370", bbox: [2500, 20000, 21000, 26000] });
  expect([metres.grid.shape, boxOf(metres)]).toEqual([
    [3, 4],
    [2500, 20000, 22500, 26000],
  ]);
  const feet = await generate("304.8m", { toCrs: "EPSG:2222", bbox: [0, 0, 3000, 2000] });
  expect(feet.grid.shape).toEqual([2, 3]);
});

it("takes the source's extent, out to whole pixels", async () => {
  // On this sphere a degree is 100 km.
  const toCrs = `+proj=eqc +R=${18e6 / Math.PI}`;
  const source = namedGrid("1deg", { bbox: [1, -2, 4, 3] });
  expect(boxOf(await generate("200km", { toCrs, source }))).toEqual([0, -2e5, 4e5, 4e5]);
  const { grid } = await generate("100km", { toCrs, source });
  expect(boxOf(await generate("50km", { toCrs, source: grid }))).toEqual([1e5, -2e5, 4e5, 3e5]);
  expect(boxOf(await generate("200km", { source: grid }))).toEqual([0, -2e5, 4e5, 4e5]);
});

it("names pixels that fill a cylindrical map, where whole ones would pass its edge", async () => {
  const toCrs = "EPSG:6933";
  const { message } = await generate("500km", { toCrs, source: namedGrid("30deg") }).catch((error) => error);
  const [, name, bbox] = /--to (\S+) --bbox (\S+)\.$/.exec(message);
  const { grid } = await generate(name, { toCrs, bbox: bbox.split(",").map(Number) });
  expect(grid.signedAreas.reduce((sum, area) => sum + Math.abs(area), 0)).toBeCloseTo(4 * Math.PI, 6);
});

it("lets pixels leave the map where the source is not", async () => {
  const source = namedGrid("10deg", { bbox: [0, 0, 150, 70] });
  const { grid } = await generate("200km", { toCrs: "ESRI:54009", source });
  expect(grid.signedAreas).toContain(0);
});

it("gives steps in degrees a rotated pole or a datum", async () => {
  const toCrs = "+proj=ob_tran +o_proj=longlat +o_lat_p=40 +lon_0=10";
  const { grid } = await generate("2deg", { toCrs, bbox: [0, 0, 2, 4] });
  expect([grid.shape, grid.nodeX[0], grid.nodeY[0]]).toEqual([
    [2, 1],
    expect.closeTo(10),
    expect.closeTo(50),
  ]);
  const { names } = await generate("2.5x2deg", { toCrs: "EPSG:4326" });
  expect(names.mapping.attributes.grid_mapping_name).toBe("latitude_longitude");
});

it.each([
  ["5km", {}, /--to-crs/],
  ["5km", { toCrs: "EPSG:4326" }, /0\.1deg/],
  ["1deg", { toCrs: "EPSG:3035" }, /5km/],
  ["5km", { toCrs: "EPSG:3857", source: namedGrid("30deg") }, /needs --bbox/],
  ["5km", { source: namedGrid("30deg") }, /--to-crs/],
  ["100km", { toCrs: "ESRI:54009", source: namedGrid("30deg") }, /edge of the map\. With --bbox/],
  ["100km", { toCrs: "EPSG:8857", source: namedGrid("ico2") }, /edge of the map/],
  ["100km", { toCrs: "EPSG:3857", source: namedGrid("10deg", { bbox: [160, 0, 200, 10] }) }, /These fit/],
  ["50km", { toCrs: "EPSG:31370", source: namedGrid("30deg") }, /needs --bbox/],
  ["50km", { toCrs: "EPSG:3413", source: namedGrid("30deg") }, /needs --bbox/],
  [
    "5km",
    { toCrs: `+proj=eqc +R=${18e6 / Math.PI}`, bbox: [1, -2, 4, 3] },
    /--bbox 100000,-200000,400000,300000/,
  ],
  ["30m", { toCrs: "EPSG:5070", bbox: [-125, 25, -66, 50] }, /in degrees/],
  ["5km", { toCrs: "EPSG:31370", bbox: [20, 20, 300, 250] }, /units of the CRS\.$/],
  ["5km", { toCrs: "EPSG:3035", bbox: [3, 0, 1, 1] }, /least x and y/],
  ["1m", { toCrs: "EPSG:3035", bbox: [0, 0, 1e6, 1e6] }, /limit/],
])("refuses %s (%#)", (name, placing, message) => expect(generate(name, placing)).rejects.toThrow(message));
