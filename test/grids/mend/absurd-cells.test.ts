import { describe, expect, it } from "vitest";
import { createProjection } from "../../../src/crs/crs.js";
import { curvilinear, mesh, namedGrid, voronoi } from "../../../src/index.js";
import { built, cornersOf, expectClose, steps, sum, table } from "../../support/grids.js";
import { someOf } from "../../support/sweep.js";

const areasOf = (grid) => Array.from(grid.signedAreas, Math.abs);

/** Flat centres and corners of a lattice, where `place(j, i)` is the longitude and latitude of a node. */
function lattice(ny, nx, place) {
  const [lon, lat] = [0, 1].map((k) => table(ny, nx, (j, i) => place(j + 0.5, i + 0.5)[k]).flat());
  const [lonBounds, latBounds] = [0, 1].map((k) => cornersOf(ny, nx, (j, i) => place(j, i)[k]).flat(2));
  return { lon, lat, lonBounds, latBounds };
}

const [NY, NX] = [36, 72];
const { toLonLat } = createProjection("+proj=laea +lat_0=90 +R=6371007.2");
/** Each with the error in a rebuilt cell's area that its curvature allows. */
const PLACES = [
  ["a globe", (j, i) => [5 * i, 5 * j - 90], 1e-9],
  ["a sheared box", (j, i) => [170 + 0.3 * i + 0.05 * j, 30 + 0.2 * j - 0.02 * i], 1e-9],
  ["a stretched box", (j, i) => [20 + 10 * 1.02 ** i, -60 + 10 * 1.03 ** j], 0.03],
  ["a polar cap", (j, i) => toLonLat((i - 30.3) * 5e4, (j - 13.6) * 5e4), 0.05],
];
const FORMS = [
  ["rows", (cells) => built(curvilinear, { ...cells, shape: [NY, NX] })],
  ["a list", (cells) => built(mesh, { ...cells, cornersPerFace: 4 })],
];
const box = (south, north, west, east) => (j, i) => j >= south && j < north && i >= west && i < east;
const either =
  (...parts) =>
  (j, i) =>
    parts.some((part) => part(j, i));
const isLand = either(
  box(14, 20, 24, 36),
  // Blocks in steps, two round a strait, a thin strip, and blocks on the borders.
  ...[box(5, 10, 5, 10), box(10, 15, 10, 20), box(15, 20, 15, 20)],
  ...[box(8, 14, 40, 56), box(15, 22, 40, 56)],
  box(24, 25, 10, 30),
  ...[box(0, 4, 20, 30), box(20, 26, 0, 5), box(30, 34, 66, 72)],
);
const ROWS_AND_COLUMNS = steps(NY).flatMap((j) => steps(NX).map((i) => [j, i]));
const NODES = [
  [0, 0],
  [0, 1],
  [1, 1],
  [1, 0],
];

function expectAreas(grid, sound, isLand, tolerance) {
  const [got, expected] = [areasOf(grid), areasOf(sound)];
  const wrong = ROWS_AND_COLUMNS.filter(([j, i], cell) =>
    isLand(j, i) ? got[cell] !== 0 : !(Math.abs(got[cell] / expected[cell] - 1) <= tolerance),
  );
  expect(wrong).toEqual([]);
}

describe.each(someOf(FORMS, 2))("in %s", (_, build) => {
  describe.each(someOf(PLACES, 2))("of %s", (_, place, tolerance) => {
    const sound = build(lattice(NY, NX, place));

    it("sound cells give no warning, in float32 too", () => {
      const rounded = lattice(NY, NX, (j, i) => place(j, i).map(Math.fround));
      expect([sound.codes, build(rounded).codes]).toEqual([[], []]);
    });

    it("sound cells give no warning beside missing centres", () => {
      const cells = lattice(NY, NX, place);
      for (const cell of steps(NY * NX))
        if (Math.sin(cell ** 2) > 0.5) cells.lon[cell] = cells.lat[cell] = NaN;
      expect(build(cells).codes).toEqual([]);
    });

    it("the coasts of land with missing centres are rebuilt", () => {
      const cells = lattice(NY, NX, place);
      const touchesLand = (j, i) => NODES.some(([dj, di]) => isLand(j - dj, i - di));
      ROWS_AND_COLUMNS.forEach(([j, i], cell) => {
        if (isLand(j, i)) cells.lon[cell] = cells.lat[cell] = NaN;
        NODES.forEach(([dj, di], k) => {
          if (!touchesLand(j + dj, i + di)) return;
          const pull = isLand(j, i) ? 1 : 0.6;
          cells.lonBounds[4 * cell + k] = (1 - pull) * cells.lonBounds[4 * cell + k] + pull * 296;
          cells.latBounds[4 * cell + k] = (1 - pull) * cells.latBounds[4 * cell + k] + pull * -77;
        });
      });
      const { grid, codes } = build(cells);
      expectAreas(grid, sound.grid, isLand, tolerance);
      expect(codes).toEqual(["absurd-cells", "empty-cells"]);
    });

    it("a first row that reaches the last is rebuilt", () => {
      const cells = lattice(NY, NX, place);
      for (const i of steps(NX)) [cells.lonBounds[4 * i], cells.latBounds[4 * i]] = place(NY - 1, i);
      const { grid, warnings } = build(cells);
      expectAreas(grid, sound.grid, () => false, tolerance);
      expect(warnings).toMatchObject([{ code: "absurd-cells", count: NX, firstIndex: 0 }]);
    });

    it("a cell that is blown up about its centre is rebuilt", () => {
      const cells = lattice(NY, NX, place);
      NODES.forEach(([dj, di], k) => {
        const slot = 4 * (20 * NX + 20) + k;
        [cells.lonBounds[slot], cells.latBounds[slot]] = place(15 + 11 * dj, 15 + 11 * di);
      });
      expectAreas(build(cells).grid, sound.grid, () => false, 1e-9);
    });
  });

  describe.each([
    ["a globe", (j, i) => [5 * i, 5 * j - 90]],
    ["a box", (j, i) => [100 + i, 20 + j]],
  ])("of %s", (_, place) => {
    it.each(
      someOf(
        [
          ["a block", box(4, 9, 28, 40)],
          ["one cell", box(6, 7, 30, 31)],
          ["a row", box(6, 7, 30, 40)],
          ["a column", box(3, 9, 30, 31)],
          ["a block near the equator", box(13, 16, 28, 40)],
        ],
        2,
      ),
    )("corners midway to the zeroed centres of %s are rebuilt", (_, isLand) => {
      const cells = lattice(NY, NX, place);
      const sound = build(cells).grid;
      const centre = (j, i) => (isLand(j, i) ? [0, 0] : place(j + 0.5, i + 0.5));
      ROWS_AND_COLUMNS.forEach(([j, i], cell) => {
        [cells.lon[cell], cells.lat[cell]] = centre(j, i);
        NODES.forEach(([dj, di], k) => {
          cells.lonBounds[4 * cell + k] = (centre(j, i)[0] + centre(j, i + 2 * di - 1)[0]) / 2;
          cells.latBounds[4 * cell + k] = (centre(j, i)[1] + centre(j + 2 * dj - 1, i)[1]) / 2;
        });
      });
      expectAreas(build(cells).grid, sound, isLand, 1e-9);
    });
  });

  describe.each([
    ["far from", (j, i) => [100.3 + i + 0.1 * j, j - 19.6]],
    ["round", (j, i) => [i - 37.7 + 0.1 * j, j - 17.6]],
  ])("of a ragged coast %s the origin", (_, place) => {
    const sound = areasOf(build(lattice(NY, NX, place)).grid);

    it.each(
      someOf(
        [
          ["north-east corners are zeroed", 0.25, 0, [[1, 1]]],
          ["north-east corners are zeroed", 0.4, 0, [[1, 1]]],
          ["north-east corners are missing", 0.25, NaN, [[1, 1]]],
          ["corners are all zeroed", 0.15, 0, NODES],
        ],
        3,
      ),
    )("every sea cell has its area if the land's %s, at a share of %d", (_, share, dummy, spoilt) => {
      const isLand = (j, i) =>
        Math.abs((43758.5453 * Math.sin(12.9898 * j + 78.233 * i + share)) % 1) < share;
      const isSpoilt = (j, i) =>
        j % 1 ? isLand(j - 0.5, i - 0.5) : spoilt.some(([dj, di]) => isLand(j - dj, i - di));
      const { grid } = build(lattice(NY, NX, (j, i) => (isSpoilt(j, i) ? [dummy, dummy] : place(j, i))));
      const wrong = areasOf(grid).flatMap((area, cell) => {
        const excess = area / sound[cell] - 1;
        // Land may be emptied, but must not spread over the sea.
        return (isLand(...ROWS_AND_COLUMNS[cell]) ? excess : Math.abs(excess)) < 1e-3 ? [] : [cell];
      });
      expect(wrong).toEqual([]);
    });
  });

  it.each(PLACES)("one stray in %s with centres at corners leaves the other cells alone", (_, place) => {
    const cells = lattice(NY, NX, place);
    const [lon, lat] = [cells.lonBounds, cells.latBounds].map((all) => all.filter((_, k) => k % 4 === 0));
    [cells.lonBounds[4 * 1000 + 2], cells.latBounds[4 * 1000 + 2]] = place(30, 30);
    const { warnings } = build({ ...cells, lon, lat });
    expect(warnings).toMatchObject([{ code: "absurd-cells", count: 1, firstIndex: 1000 }]);
  });

  it("abrupt refinement is believed, wherever the centres are given", () => {
    const edge = (k) => (k < 10 ? k : k < 25 ? 10 + (k - 10) / 40 : k - 14.625);
    const cells = lattice(NY, NX, (j, i) => [edge(i), edge(j)]);
    const [lon, lat] = [cells.lonBounds, cells.latBounds].map((all) => all.filter((_, k) => k % 4 === 0));
    const zeros = lon.map(() => 0);
    for (const centres of [{}, { lon, lat }, { lon: zeros, lat: zeros }, { lon: undefined, lat: undefined }])
      expect(build({ ...cells, ...centres }).codes).toEqual([]);
  });

  it("edges midway between centres are believed where the spacing jumps", () => {
    const centre = (k) => (k < 10 ? k : k < 25 ? 10 + (k - 10) / 40 : k - 14.625);
    const edge = (k) => (k % 1 ? centre(k - 0.5) : (centre(k - 1) + centre(k)) / 2);
    const cells = lattice(NY, NX, (j, i) => [edge(i), edge(j)]);
    expect(build(cells).codes).toEqual([]);
    expect(built(curvilinear, { lon: cells.lon, lat: cells.lat, shape: [NY, NX] }).codes).toEqual([]);
  });

  it("a first row that is drawn out to the pole is believed", () => {
    expect(build(lattice(NY, NX, (j, i) => [5 * i, j === 0 ? -90 : j - 50])).codes).toEqual([]);
  });
});

describe("in rows", () => {
  const place = PLACES[1][1];
  const build = FORMS[0][1];
  const sound = build(lattice(NY, NX, place)).grid;
  const strayAt = (far) => (j, i) => (j === 9 && i >= 5 && i <= 9 ? far : place(j, i));
  const whole = (cells) => expectClose(areasOf(build(cells).grid), areasOf(sound), 1e-9);

  it.each([NaN, 1e20, 0])("corners of %d are rebuilt", (dummy) =>
    whole(lattice(NY, NX, strayAt([dummy, dummy]))),
  );

  it("shared nodes that stray are rebuilt, with or without centres", () => {
    const { lon, lat } = lattice(NY, NX, place);
    const [lonBounds, latBounds] = [0, 1].map((k) =>
      table(NY + 1, NX + 1, (j, i) => strayAt([185, 36])(j, i)[k]).flat(),
    );
    whole({ lon, lat, lonBounds, latBounds });
    whole({ lonBounds, latBounds });
  });

  it.each([NaN, 0])("centres alone give cells to a strait and a coast beside centres of %d", (dummy) => {
    const isLand = either(box(8, 14, 40, 56), box(15, 22, 40, 56), box(3, 9, 10, 11));
    const centres = lattice(NY, NX, (j, i) => (isLand(j, i) ? [dummy, dummy] : [100 + i / 8, 10 + j / 8]));
    const whole = lattice(NY, NX, (j, i) => [100 + i / 8, 10 + j / 8]);
    const { grid } = build({ lon: centres.lon, lat: centres.lat });
    const sea = (areas) => areas.filter((_, cell) => !isLand(...ROWS_AND_COLUMNS[cell]));
    expectClose(sea(areasOf(grid)), sea(areasOf(build(whole).grid)), 1e-3);
  });

  it("centres that are the means of stray corners are not followed", () => {
    const { lonBounds, latBounds } = lattice(NY, NX, strayAt([200, 36]));
    const means = (bounds) => steps(NY * NX).map((cell) => sum(bounds.slice(4 * cell, 4 * cell + 4)) / 4);
    whole({ lon: means(lonBounds), lat: means(latBounds), lonBounds, latBounds });
  });
});

describe("in a list of other cells", () => {
  const listOf = ({ nodeX, nodeY, corners, slots, centreX, centreY }) => ({
    lon: centreX,
    lat: centreY,
    lonBounds: Array.from(corners, (node) => nodeX[node]),
    latBounds: Array.from(corners, (node) => nodeY[node]),
    cornersPerFace: slots,
  });

  it.each(["ico12", "hex12", "cs12"])("a stray corner of %s goes back to its node", (name) => {
    const sound = namedGrid(name);
    const cells = listOf(sound);
    for (const cell of [77, 300, 555]) cells.lonBounds[cell * sound.slots + 1] += 70;
    const { grid, codes } = built(mesh, cells);
    expect(codes).toEqual(["absurd-cells"]);
    expectClose(areasOf(grid), areasOf(sound));
  });

  it("the lopsided Voronoi cells round a cluster are believed", () => {
    const spread = (k) => steps(600).map((n) => (n < 400 ? 0.01 : 20) * Math.sin(k * n * n));
    expect(built(mesh, listOf(voronoi({ lon: spread(12.9898), lat: spread(78.233) }))).codes).toEqual([]);
  });

  it("a missing corner that is no padding goes back to its node", () => {
    const cells = lattice(NY, NX, PLACES[1][1]);
    const sound = FORMS[1][1](cells).grid;
    cells.lonBounds[4 * 500 + 1] = NaN;
    expect(areasOf(FORMS[1][1](cells).grid)).toEqual(areasOf(sound).map((area) => expect.closeTo(area, 15)));
  });

  it("a cell that has no place is emptied", () => {
    const [xBounds, yBounds] = [(_, i) => i, (j) => j].map((at) => cornersOf(9, 9, at).flat());
    [xBounds[7], yBounds[7]] = [
      [0.2, 8.5, 8.5, 0.2],
      [3.2, 3.2, 4.1, 4.1],
    ];
    const { grid, codes, warnings } = built(mesh, { xBounds, yBounds });
    expect(warnings[0].message).toContain("any values in them are left out");
    expect(codes).toEqual(["absurd-cells", "empty-cells"]);
    expect(sum(areasOf(grid))).toBe(80);
  });
});
