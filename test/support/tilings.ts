/** Random sets of cells of every kind that tile the sphere or the unit square, as rings of [x, y]. */
import fc from "fast-check";
import { buildCurvilinear } from "../../src/grids/curvilinear.js";
import { boxes, districts, polygons, randomFrom, steps } from "./weights.js";

const RADIANS = Math.PI / 180;

/** Edges from `from` to `to`. Even ones put corners on each other's lines, which is the hard case. */
function edges(random, from, to, count, even) {
  const jitter = (edge, i) =>
    even || i === 0 || i === count ? edge : edge + ((random() - 0.5) * 0.8 * (to - from)) / count;
  return steps(from, to, count).map(jitter);
}

function tilt([lon, lat], angle) {
  if (angle === 0) return [lon, lat];
  const [x, y, z] = [
    Math.cos(lat * RADIANS) * Math.cos(lon * RADIANS),
    Math.cos(lat * RADIANS) * Math.sin(lon * RADIANS),
    Math.sin(lat * RADIANS),
  ];
  const [u, w] = [x * Math.cos(angle) + z * Math.sin(angle), z * Math.cos(angle) - x * Math.sin(angle)];
  return [Math.atan2(y, u) / RADIANS, Math.atan2(w, Math.hypot(u, y)) / RADIANS];
}

/** Quads, each kept whole, cut into two triangles, or cut into a dart and a convex quad. */
function cut(quads, random, ways, place) {
  const rings = quads.flatMap(([a, b, c, d]) => {
    const way = ways[Math.floor(random() * ways.length)];
    const inner = [0, 1].map((k) => 0.55 * b[k] + 0.15 * (a[k] + c[k] + d[k]));
    if (way === "triangles")
      return [
        [a, b, c],
        [a, c, d],
      ];
    return way === "darts"
      ? [
          [a, b, c, inner],
          [a, inner, c, d],
        ]
      : [[a, b, c, d]];
  });
  return rings.map((ring) => ring.map(place));
}

const quadsOf = (nodes) =>
  nodes
    .slice(1)
    .flatMap((row, j) => row.slice(1).map((_, i) => [nodes[j][i], nodes[j][i + 1], row[i + 1], row[i]]));

function tiling({ kind, seed, nx, ny, even, tilted }, spherical) {
  const random = randomFrom(seed);
  const west = !spherical ? 0 : even ? [-180, 0, -30][seed % 3] : Math.round(random() * 720 - 360) / 2;
  const x = edges(random, west, spherical ? west + 360 : 1, nx, even);
  const y = spherical ? edges(random, -90, 90, ny, even) : edges(random, 0, 1, ny, even);
  // `shift` moves longitudes by whole turns, and `flip` reverses the winding or the direction of an axis.
  if (kind === "rectilinear")
    return (shift = 0) =>
      boxes(
        x.map((edge) => edge + shift),
        seed % 2 ? y : y.toReversed(),
        spherical,
      );

  const nodes = y.map((north) => x.map((east) => [east, north]));
  const angle = tilted && spherical && kind !== "regions" ? random() * Math.PI : 0;
  // The same place must have the same numbers, at the seam and at the poles.
  const place = ([east, north]) =>
    !spherical || kind === "regions"
      ? [east, north]
      : tilt([Math.abs(north) === 90 && angle ? 0 : east === west + 360 ? west : east, north], angle);
  if (kind === "curvilinear") {
    const [xs, ys] = [0, 1].map((k) => nodes.flat().map((node) => place(node)[k]));
    return (shift = 0) =>
      buildCurvilinear(
        { shape: [ny, nx], xBounds: xs.map((east) => east + shift), yBounds: ys, spherical },
        () => {},
      );
  }
  // Polar quads are triangles already, and an inner point might leave their arcs.
  const quads = quadsOf(nodes);
  const isPolar = (quad) => spherical && kind === "mesh" && quad.some(([, north]) => Math.abs(north) === 90);
  const rings = [
    ...cut(quads.filter(isPolar), random, ["whole"], place),
    ...cut(
      quads.filter((quad) => !isPolar(quad)),
      random,
      ["whole", "triangles", "darts"],
      place,
    ),
  ];
  return (shift = 0, flip = false) => {
    const moved = rings.map((ring, cell) => {
      const towardsZero = ring[0][0] > 0 ? -Math.abs(shift) : Math.abs(shift);
      return (flip && cell % 2 ? ring.toReversed() : ring).map(([east, north]) => [
        east + towardsZero,
        north,
      ]);
    });
    return kind === "mesh"
      ? polygons(moved, spherical)
      : districts(
          moved.map((ring) => [[[...ring, ring[0]]]]),
          spherical,
        );
  };
}

export const KINDS = ["rectilinear", "curvilinear", "mesh", "regions"];

/** Gives a function that builds the grid, and can do so with another winding and longitude range. */
export const tilings = (kind, spherical, tilted = fc.boolean()) =>
  fc
    .record({
      kind: fc.constant(kind),
      seed: fc.nat(),
      nx: fc.integer({ min: 8, max: 14 }),
      ny: fc.integer({ min: 4, max: 7 }),
      even: fc.boolean(),
      tilted,
    })
    .map((recipe) => Object.assign(tiling(recipe, spherical), { toString: () => JSON.stringify(recipe) }));
