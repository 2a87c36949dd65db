import type { Numbers } from "../../arrays.js";
import { ignoreWarning, PolyregridError, requireKnown } from "../../errors.js";
import type { Box } from "../../geometry/plane-ring.js";
import { cellCentres } from "../cells.js";
import type { PolygonGrid, RectilinearGrid } from "../grid.js";
import { buildMesh } from "../mesh.js";
import { boxContains, parseBox } from "./box.js";
import { countHealpix, healpixCentre, healpixGrid, requireHealpix } from "./healpix.js";
import { degreeGrid, gaussianGrid, regularGrid } from "./lon-lat.js";
import { MAX_MESH_CELLS, parseGridName, parseHealpixName, requireAtMost } from "./names.js";
import { cubedSphere, hexagonsAround, icosahedralTriangles, lonLatOf, type Polyhedron } from "./polyhedra.js";

export interface NamedGridOptions {
  /**
   * West, south, east and north in degrees; east may be less than west, across the antimeridian.
   * Keeps the cells of a lon/lat grid that overlap the box, and those of a mesh whose centres lie in it.
   */
  readonly bbox?: Numbers;
}

/**
 * A global grid by its name, or a part of one.
 *
 * - `1deg`, `2.5x2deg`: lon/lat cells of that width and height, with edges on 180° W and the poles.
 * - `r360x180`, `n32`: CDO's regular and Gaussian grids, with rows from south to north.
 * - `cs24`: an equiangular cubed sphere with 24 × 24 cells a face.
 * - `ico16`: an icosahedron with each edge cut in 16, which gives 20 × 16² triangles.
 * - `hex16`: the 10 × 16² + 2 hexagons and pentagons round the nodes of `ico16`.
 * - `hp32`, `hp32_ring`: HEALPix with 12 × 32² cells of equal area, in nested or in ring order.
 *
 * @example
 * const pacific = namedGrid("0.5deg", { bbox: [120, -30, -80, 30] });
 */
export function namedGrid(name: string, options: NamedGridOptions = {}): RectilinearGrid | PolygonGrid {
  const { family, numbers } = parseGridName(name);
  requireKnown(options, ["bbox"]);
  const box = options.bbox && parseBox(options.bbox);
  const [n, rows] = numbers;
  if (family === "degrees") return degreeGrid(name, n, rows ?? n, box);
  if (family === "healpix") return healpixNamed(name, box);
  if (family === "lengths") {
    const remedy = "Give it as --to, with --to-crs for the projection";
    throw new PolyregridError("bad-option", `${name} is a size of pixels, which needs a CRS. ${remedy}.`);
  }
  if (family === "regular") return regularGrid(name, n, rows, box);
  if (family === "gaussian") return gaussianGrid(name, n, box);
  const size = { cubedSphere: 6 * n * n, triangles: 20 * n * n, hexagons: 10 * n * n + 2 }[family];
  requireAtMost(name, size, MAX_MESH_CELLS, "cells");
  const base = family === "cubedSphere" ? cubedSphere(n) : icosahedralTriangles(n);
  const whole =
    family === "hexagons" ? gridOfPolyhedron(hexagonsAround(base), base.vectors) : gridOfPolyhedron(base);
  return box ? partOf(whole, box, name) : whole;
}

function healpixNamed(name: string, box: Box | undefined): PolygonGrid {
  const healpix = parseHealpixName(name);
  requireHealpix(healpix);
  if (!box) return healpixGrid(healpix, undefined, ignoreWarning);
  const count = countHealpix(healpix);
  requireAtMost(name, count, MAX_MESH_CELLS, "cells");
  const cells = cellsInBox(name, count, (cell) => boxContains(box, ...healpixCentre(healpix, cell)));
  return healpixGrid(healpix, cells, ignoreWarning);
}

function cellsInBox(name: string, count: number, isInside: (cell: number) => boolean): Int32Array {
  const cells = new Int32Array(count).map((_, cell) => cell).filter(isInside);
  if (cells.length > 0) return cells;
  const message = `No cell of ${name} has its centre in the bbox. Use a finer mesh or a larger box.`;
  throw new PolyregridError("bad-option", message);
}

function gridOfPolyhedron({ vectors, corners, slots }: Polyhedron, centres?: Float64Array): PolygonGrid {
  const [nodeX, nodeY] = lonLatOf(vectors);
  const [centreX, centreY] = centres ? lonLatOf(centres) : [];
  const input = { nodeX, nodeY, faces: corners, slots, centreX, centreY };
  return buildMesh({ ...input, startIndex: 0, spherical: true }, ignoreWarning);
}

/** The cells whose centres lie in a box, with only the nodes that they use. */
function partOf(mesh: PolygonGrid, box: Box, name: string): PolygonGrid {
  const { slots, corners = [] } = mesh;
  const { x, y } = cellCentres(mesh);
  const cells = cellsInBox(name, mesh.size, (cell) => boxContains(box, x[cell], y[cell]));
  const nodes: number[] = [];
  const renumbered = new Int32Array(mesh.nodeX.length).fill(-1);
  const faces = Int32Array.from({ length: cells.length * slots }, (_, slot) => {
    const node = corners[cells[Math.floor(slot / slots)] * slots + (slot % slots)];
    if (renumbered[node] < 0) renumbered[node] = nodes.push(node) - 1;
    return renumbered[node];
  });
  const pick = (values: Numbers, indices: Numbers): Float64Array =>
    Float64Array.from(indices, (index) => values[index]);
  const places = { nodeX: pick(mesh.nodeX, nodes), nodeY: pick(mesh.nodeY, nodes) };
  const centres = { centreX: pick(x, cells), centreY: pick(y, cells) };
  return buildMesh({ ...places, ...centres, faces, slots, startIndex: 0, spherical: true }, ignoreWarning);
}
