/**
 * A reduced grid as a UGRID mesh. Its cells are boxes of meridians and parallels, but a mesh's
 * edges are great circles. So each parallel between two rows gets a node at every corner of both rows,
 * and cells on either side use all of these: they tile the sphere exactly, and keep close to the boxes.
 */
import type { Dimension, Variable } from "../../dataset.js";
import { FACE_NODES, LATITUDE, LONGITUDE, NO_NODE, variableOnDemand } from "../../coordinates.js";
import { containerVariable } from "../../variables.js";
import { evenRows, gaussianRows } from "./angles.js";
import { type AngularGrid, type GridVariables, SCAN } from "../field.js";
import { type ReducedRow, reducedRows } from "./reduced-rows.js";
import { rotationOf } from "./rotation.js";

/** Coarser rows get extra nodes at even steps of at most this many degrees. Such an arc strays from the parallel by under 0.01°. */
const LONGEST_ARC = 3;

/** The nodes of one parallel, as rising fractions of the span. */
interface Parallel {
  readonly latitude: number;
  readonly turns: Float64Array;
  readonly firstNode: number;
}

export function reducedMesh(grid: AngularGrid, suffix: string): GridVariables {
  const { rows, origin, span } = reducedRows(grid);
  const leastNodes = Math.ceil(span / LONGEST_ARC);
  const { centres, edges } = grid.gaussian === undefined ? evenRows(grid) : gaussianRows(grid);
  const isWestward = !!(grid.scanning & SCAN.westward);
  const parallels = buildParallels(rows, edges, leastNodes);
  const cell: Dimension = { name: `cell${suffix}`, size: rows.reduce((sum, row) => sum + row.count, 0) };
  const node: Dimension = {
    name: `node${suffix}`,
    size: parallels.reduce((sum, parallel) => sum + parallel.turns.length, 0),
  };
  const slot: Dimension = { name: `corner${suffix}`, size: mostCorners(rows, leastNodes) };
  const [mesh, lon, lat, nodeLon, nodeLat, faces] = [
    "mesh",
    "lon",
    "lat",
    "node_lon",
    "node_lat",
    "cell_nodes",
  ].map((name) => name + suffix);

  const eachCell = (visit: (index: number, row: number, point: number) => void): void => {
    let index = 0;
    rows.forEach(({ first, count }, row) => {
      for (let i = 0; i < count; i++) visit(index++, row, first + (isWestward ? count - 1 - i : i));
    });
  };
  const perCell = (value: (row: number, point: number) => number) => (): Float64Array => {
    const values = new Float64Array(cell.size);
    eachCell((index, row, point) => (values[index] = value(row, point)));
    return values;
  };
  const perNode = (value: (parallel: Parallel, turn: number) => number) => (): Float64Array => {
    const values = new Float64Array(node.size);
    for (const parallel of parallels)
      values.set(
        parallel.turns.map((turn) => value(parallel, turn)),
        parallel.firstNode,
      );
    return values;
  };
  const rotation = grid.southPole && rotationOf(grid.southPole);
  const onEarth = (lons: () => Float64Array, lats: () => Float64Array): (() => Float64Array)[] =>
    [lons, lats].map((own, angle) => () => {
      if (!rotation) return own();
      const y = lats();
      return lons().map((x, i) => rotation.toLonLat(x, y[i])[angle]);
    });
  const [cellLons, cellLats] = onEarth(
    perCell((row, point) => origin + (span * point) / rows[row].circle),
    perCell((row) => centres[row]),
  );
  const [nodeLons, nodeLats] = onEarth(
    perNode((_, turn) => origin + span * turn),
    perNode(({ latitude }) => latitude),
  );
  const connectivity = (): Int32Array => {
    const corners = new Int32Array(cell.size * slot.size).fill(NO_NODE);
    const below = edges[0] < edges[1] ? 0 : 1;
    eachCell((index, row, point) => {
      const [west, east] = [cornerTurn(point, rows[row].circle), cornerTurn(point + 1, rows[row].circle)];
      const next = listNodes(parallels[row + below], west, east, corners, index * slot.size);
      listNodes(parallels[row + 1 - below], east, west, corners, next);
    });
    return corners;
  };

  const variables: Variable[] = [
    containerVariable(mesh, {
      cf_role: "mesh_topology",
      long_name: grid.gaussian
        ? `reduced Gaussian grid N${grid.gaussian}`
        : "reduced longitude-latitude grid",
      topology_dimension: Int32Array.of(2),
      node_coordinates: `${nodeLon} ${nodeLat}`,
      face_coordinates: `${lon} ${lat}`,
      face_node_connectivity: faces,
      face_dimension: cell.name,
    }),
    variableOnDemand(lon, [cell], "float64", LONGITUDE, cellLons),
    variableOnDemand(lat, [cell], "float64", LATITUDE, cellLats),
    variableOnDemand(nodeLon, [node], "float64", LONGITUDE, nodeLons),
    variableOnDemand(nodeLat, [node], "float64", LATITUDE, nodeLats),
    variableOnDemand(faces, [cell, slot], "int32", FACE_NODES, connectivity),
  ];
  return {
    dimensions: [cell],
    variables,
    fieldAttributes: { mesh, location: "face", coordinates: `${lat} ${lon}` },
  };
}

/** The western corner of a point's cell. Equal fractions give equal numbers, since one division rounds them. */
const cornerTurn = (point: number, circle: number): number => (2 * point - 1) / (2 * circle);

/** The rows, as counts round the circle, whose corners lie on the parallel before `rows[edge]`. */
function circlesAt(rows: readonly ReducedRow[], edge: number, leastNodes: number): number[] {
  const circles = [rows[edge - 1], rows[edge]].filter((row) => row?.count > 0).map((row) => row.circle);
  return [...new Set(Math.max(...circles) < leastNodes ? [...circles, leastNodes] : circles)];
}

function buildParallels(rows: readonly ReducedRow[], edges: Float64Array, leastNodes: number): Parallel[] {
  let nodeCount = 0;
  return Array.from(edges, (latitude, edge) => {
    const turns = Math.abs(latitude) === 90 ? Float64Array.of(0) : turnsAt(rows, edge, leastNodes);
    const firstNode = nodeCount;
    nodeCount += turns.length;
    return { latitude, turns, firstNode };
  });
}

function turnsAt(rows: readonly ReducedRow[], edge: number, leastNodes: number): Float64Array {
  const sides = [rows[edge - 1], rows[edge]].filter((row) => row?.count > 0);
  const west = Math.min(...sides.map((row) => cornerTurn(row.first, row.circle)));
  const east = Math.max(...sides.map((row) => cornerTurn(row.first + row.count, row.circle)));
  const turns: number[] = [];
  for (const circle of sides.length > 0 ? circlesAt(rows, edge, leastNodes) : []) {
    for (let point = Math.floor(west * circle); cornerTurn(point, circle) <= east; point++) {
      if (cornerTurn(point, circle) >= west) turns.push(cornerTurn(point, circle));
    }
  }
  return Float64Array.from(turns)
    .sort()
    .filter((turn, i, sorted) => turn !== sorted[i - 1]);
}

/** An upper limit: a cell's own corners, and as many of every other row's as fit between them. */
function mostCorners(rows: readonly ReducedRow[], leastNodes: number): number {
  const along = (own: number, edge: number): number =>
    circlesAt(rows, edge, leastNodes).reduce(
      (sum, circle) => sum + (circle === own ? 0 : Math.ceil(circle / own)),
      2,
    );
  return rows.reduce(
    (most, { circle, count }, row) =>
      count > 0 ? Math.max(most, along(circle, row) + along(circle, row + 1)) : most,
    0,
  );
}

/** Writes the nodes of a parallel from one corner to another, either way, and returns the next free slot. */
function listNodes(parallel: Parallel, from: number, to: number, corners: Int32Array, at: number): number {
  const [start, end] = [nodeAt(parallel, from), nodeAt(parallel, to)];
  const step = end < start ? -1 : 1;
  for (let node = start; node !== end + step; node += step) corners[at++] = node;
  return at;
}

function nodeAt({ turns, firstNode }: Parallel, turn: number): number {
  let low = 0;
  for (let high = turns.length - 1; low < high;) {
    const middle = (low + high) >>> 1;
    if (turns[middle] < turn) low = middle + 1;
    else high = middle;
  }
  return firstNode + low;
}
