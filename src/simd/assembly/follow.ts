// The method of overlap/follow/, for the small cells that make up nearly all of a large mesh. Short edges
// let series stand in for trigonometry, and a small dense window for the sort. A cell that is long, near a
// pole or on the seam, or has an edge that bulges into another row, is left to the general code.
import {
  addEntry,
  AREAS,
  at,
  intAt,
  LATS,
  LONS,
  MAX_ENTRIES,
  MAX_SLOTS,
  NOISE,
  put,
  putInt,
  RADIANS,
  ROW_ENDS,
  sinCos,
  smallAngle,
} from "./block";

/** Up to this step in longitude, in degrees, the series here are exact to rounding. */
const MAX_STEP: f64 = 3;
/** Beyond this latitude, differences of sines lose digits. */
const MAX_LATITUDE: f64 = 86;
const MAX_WINDOW = 256;

/** For each corner: its longitude, the sine and cosine of its latitude, its column and row. */
const CORNER: usize = 48;
const CORNERS = memory.data((MAX_SLOTS + 1) * 48, 16);
/** For each cell of the window: the area east of the outline, and the height that the outline covers. */
const WINDOW = memory.data(MAX_WINDOW * 16, 16);

// The lattice, as in overlap/follow/lattice.ts.
let columnEdges: usize, columnCells: usize, columnCount: i32;
let rowEdges: usize, rowCells: usize, rowCount: i32, parallels: usize, heights: usize;
let columnsFall: bool, rowsFall: bool;
let stride: i32, firstWanted: i32, lastWanted: i32;

export function setColumns(edges: usize, cells: usize, count: i32, falling: bool, rowLength: i32): void {
  columnsFall = falling;
  columnEdges = edges;
  columnCells = cells;
  columnCount = count;
  stride = rowLength;
}

export function setRows(
  edges: usize,
  cells: usize,
  count: i32,
  falling: bool,
  trig: usize,
  sizes: usize,
  first: i32,
  last: i32,
): void {
  rowsFall = falling;
  rowEdges = edges;
  rowCells = cells;
  rowCount = count;
  parallels = trig;
  heights = sizes;
  firstWanted = first;
  lastWanted = last;
}

// The window of the current cell, the level from which its heights are measured, and the last strips found.
let west: i32, east: i32, south: i32, north: i32, level: f64, shift: f64;
let columnHint = 0,
  rowHint = 0;
let entries = 0;

/** Writes the rows of the cells from `first` on, and returns the first cell that it leaves. */
export function follow(first: i32, count: i32, slots: i32): i32 {
  entries = 0;
  for (let cell = first; cell < count; cell++) {
    if (at(AREAS, cell) != 0 && !followCell(cell, slots)) return cell;
    putInt(ROW_ENDS, cell, entries);
  }
  return count;
}

function followCell(cell: i32, slots: i32): bool {
  if (entries > MAX_ENTRIES - MAX_WINDOW || !locateCorners(cell, slots)) return false;
  const end = CORNERS + <usize>slots * CORNER;
  const area = at(AREAS, cell);
  const size = (east - west + 1) * (north - south + 1);
  if (size > MAX_WINDOW) return false;
  if (size == 1 || north < firstWanted || south > lastWanted) {
    if (!staysInRows(end)) return false;
    if (size == 1) addCell(south, west, abs(area), 0);
    return true;
  }
  level = load<f64>(CORNERS, 16);
  for (let k: usize = 0; k < <usize>size; k++) v128.store(WINDOW + (k << 4), f64x2.splat(0));
  for (let corner = CORNERS; corner < end; corner += CORNER) {
    if (!followEdge(corner, corner + CORNER)) return false;
  }
  sweep(area);
  return true;
}

function findStrip(edges: usize, count: i32, value: f64, hint: i32): i32 {
  // The hint's neighbours are tried without a branch, which could not be predicted.
  const near = min(
    max(hint + <i32>(value >= at(edges, hint + 1)) - <i32>(value < at(edges, hint)), 0),
    count - 1,
  );
  if (value >= at(edges, near) && value < at(edges, near + 1)) return near;
  let low = near > 2 && value >= at(edges, near - 3) ? near - 3 : 0;
  let high = near + 3 < count && value < at(edges, near + 4) ? near + 3 : count - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    const above = value >= at(edges, middle);
    low = select(middle, low, above);
    high = select(high, middle - 1, above);
  }
  return low;
}

/** Fills the corners, with the first again at the end, and the window. */
function locateCorners(cell: i32, slots: i32): bool {
  const seam = at(columnEdges, 0);
  let previous = at(LONS, (cell + 1) * slots - 1);
  shift = 360 * floor((previous - seam) / 360);
  let column = columnHint,
    row = rowHint;
  let left = columnCount,
    right = 0,
    bottom = rowCount,
    top = 0;
  let corner = CORNERS;
  for (let slot = cell * slots, end = slot + slots; slot < end; slot++, corner += CORNER) {
    const lon = at(LONS, slot);
    const lat = at(LATS, slot);
    if (
      abs(lon - previous) > MAX_STEP ||
      abs(lat) > MAX_LATITUDE ||
      lon - shift < seam ||
      lon - shift >= seam + 360
    )
      return false;
    previous = lon;
    column = findStrip(columnEdges, columnCount, lon - shift, column);
    row = findStrip(rowEdges, rowCount, lat, row);
    store<f64>(corner, lon);
    v128.store(corner, sinCos(lat), 16);
    store<i32>(corner, column, 32);
    store<i32>(corner, row, 36);
    left = min(left, column);
    right = max(right, column);
    bottom = min(bottom, row);
    top = max(top, row);
  }
  for (let part: usize = 0; part < CORNER; part += 16) v128.store(corner + part, v128.load(CORNERS + part));
  columnHint = column;
  rowHint = row;
  west = left;
  east = right;
  south = bottom;
  north = top;
  return true;
}

/** The sine and the cosine of a small angle in radians. */
function smallSinCos(angle: f64): v128 {
  const square = f64x2.splat(angle * angle);
  let series = f64x2(1.0 / 362880, 1.0 / 40320);
  series = f64x2.add(f64x2(-1.0 / 5040, -1.0 / 720), f64x2.mul(square, series));
  series = f64x2.add(f64x2(1.0 / 120, 1.0 / 24), f64x2.mul(square, series));
  series = f64x2.add(f64x2(-1.0 / 6, -1.0 / 2), f64x2.mul(square, series));
  return f64x2.mul(f64x2(angle, 1), f64x2.add(f64x2.splat(1), f64x2.mul(square, series)));
}

/** Whether an edge that peaks between its ends stays within their one row. */
function peakIsHarmless(from: usize, to: usize, sinSpan: f64, northward: f64): bool {
  const row = load<i32>(from, 36);
  const sine = load<f64>(from, 16),
    cosine = load<f64>(from, 24);
  const across = load<f64>(to, 24) * sinSpan;
  const peak = copysign(
    sqrt(sine * sine + (cosine * cosine * northward * northward) / (northward * northward + across * across)),
    northward,
  );
  return row == load<i32>(to, 36) && peak >= at(parallels, 2 * row) && peak <= at(parallels, 2 * row + 2);
}

function staysInRows(end: usize): bool {
  for (let from = CORNERS; from < end; from += CORNER) {
    const to = from + CORNER;
    const span = smallSinCos((load<f64>(to) - load<f64>(from)) * RADIANS);
    const up = load<f64>(from, 24) * load<f64>(to, 16),
      down = load<f64>(from, 16) * load<f64>(to, 24);
    const northward = up - down * f64x2.extract_lane(span, 1);
    const peaks = northward * (up * f64x2.extract_lane(span, 1) - down) < 0;
    if (peaks && !peakIsHarmless(from, to, f64x2.extract_lane(span, 0), northward)) return false;
  }
  return true;
}

/**
 * Adds the piece between two points, each an offset in radians with the sine and cosine of a latitude.
 * The area between an arc and the equator is 2 atan(m tan(step / 2)), with m as below.
 */
function addPiece(cell: usize, toEast: f64, x0: f64, z0: f64, r0: f64, x1: f64, z1: f64, r1: f64): void {
  const step = x1 - x0;
  const m = (z0 + z1) / (1 + r0 * r1 + z0 * z1);
  const mm = m * m,
    square = step * step;
  const series =
    1.0 / 12 + square * ((2 - 3 * mm) * (1.0 / 240) + square * (17 - mm * (60 - 45 * mm)) * (1.0 / 20160));
  const under = step * (m - level + m * (1 - mm) * square * series);
  const area = (toEast - x0) * (z0 - level) - (toEast - x1) * (z1 - level) - under;
  v128.store(cell, f64x2.add(v128.load(cell), f64x2(area, z0 - z1)));
}

function followEdge(from: usize, to: usize): bool {
  const lon = load<f64>(from);
  const span = (load<f64>(to) - lon) * RADIANS;
  const zA = load<f64>(from, 16),
    rA = load<f64>(from, 24),
    zB = load<f64>(to, 16),
    rB = load<f64>(to, 24);
  const trig = smallSinCos(span);
  const sinSpan = f64x2.extract_lane(trig, 0),
    cosSpan = f64x2.extract_lane(trig, 1);
  const up = rA * zB,
    down = zA * rB;
  const northward = up - down * cosSpan;
  if (northward * (up * cosSpan - down) < 0 && !peakIsHarmless(from, to, sinSpan, northward)) return false;

  // Along the edge, tan(latitude) × scale = start × cos(offset) + northward × sin(offset).
  const scale = rA * rB * sinSpan,
    start = down * sinSpan;
  const endColumn = load<i32>(to, 32),
    endRow = load<i32>(to, 36);
  let column = load<i32>(from, 32),
    row = load<i32>(from, 36);
  const eastStep = endColumn > column ? 1 : -1,
    northStep = endRow > row ? 1 : -1;
  const width = east - west + 1;
  let offset: f64 = 0,
    sine = zA,
    cosine = rA;
  while (column != endColumn || row != endRow) {
    const cell = WINDOW + ((<usize>((row - south) * width + column - west)) << 4);
    const toEast = (at(columnEdges, column + 1) + shift - lon) * RADIANS;
    const parallel = 2 * (row + <i32>(northStep > 0));
    let next = span,
      nextSine = zB,
      nextCosine = rB;
    if (column != endColumn) {
      next = eastStep > 0 ? toEast : (at(columnEdges, column) + shift - lon) * RADIANS;
      const turned = f64x2.mul(smallSinCos(next), f64x2(northward, start));
      const tangent = f64x2.extract_lane(turned, 0) + f64x2.extract_lane(turned, 1);
      const unit = copysign(1 / sqrt(tangent * tangent + scale * scale), scale);
      nextSine = tangent * unit;
      nextCosine = scale * unit;
    }
    if (row != endRow && (column == endColumn || <f64>northStep * (nextSine - at(parallels, parallel)) > 0)) {
      nextSine = at(parallels, parallel);
      nextCosine = at(parallels, parallel + 1);
      // A quadratic in the tangent of half the offset.
      const a = start * nextCosine,
        b = northward * nextCosine,
        c = scale * nextSine;
      const half = (c - a) / (b + copysign(sqrt(max(0.0, b * b - (c - a) * (c + a))), b));
      const found = half == half ? 2 * smallAngle(half) : offset;
      next = min(max(found, min(offset, next)), max(offset, next));
      row += northStep;
    } else {
      column += eastStep;
    }
    addPiece(cell, toEast, offset, sine, cosine, next, nextSine, nextCosine);
    offset = next;
    sine = nextSine;
    cosine = nextCosine;
  }
  const cell = WINDOW + ((<usize>((row - south) * width + column - west)) << 4);
  addPiece(cell, (at(columnEdges, column + 1) + shift - lon) * RADIANS, offset, sine, cosine, span, zB, rB);
  return true;
}

function widthOf(column: i32): f64 {
  return (at(columnEdges, column + 1) - at(columnEdges, column)) * RADIANS;
}

function addCell(row: i32, column: i32, area: f64, limit: f64): void {
  const j = intAt(rowCells, row),
    i = intAt(columnCells, column);
  if ((i | j) >= 0)
    entries = addEntry(entries, j * stride + i, area, limit, widthOf(column) * at(heights, row));
}

/** Fills the interior by running sums, and adds the window's cells in the order of their numbers. */
function sweep(signedArea: f64): void {
  const side = copysign<f64>(1, signedArea),
    limit = NOISE * sqrt(abs(signedArea));
  const width = east - west + 1;
  for (let k = 0; k <= north - south; k++) {
    const row = rowsFall ? north - k : south + k;
    const line = WINDOW + ((<usize>((row - south) * width)) << 4);
    let cover: f64 = 0;
    for (let i = 0; i < width; i++) {
      put(line, 2 * i, side * (at(line, 2 * i) + widthOf(west + i) * cover));
      cover += at(line, 2 * i + 1);
    }
    for (let n = 0; n < width; n++) {
      const i = columnsFall ? width - 1 - n : n;
      addCell(row, west + i, at(line, 2 * i), limit);
    }
  }
}
