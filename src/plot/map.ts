/** Paints one map: the cells in their colours, their edges and the coasts. */
import type { Position } from "geojson";
import { Canvas, type Colour, INK, PAPER } from "./canvas.js";
import { NO_CELL, SAMPLES } from "./cell-raster.js";
import type { ColourScale } from "./colour-scale.js";
import { coverOfLines, graticule } from "./lines.js";
import { POLAR_STEP, polarTicks } from "./ticks.js";
import type { View } from "./view.js";

/** A field as it lies on a map. `cells` and `values` have SAMPLES × SAMPLES entries for each pixel. */
export interface MapLayer {
  readonly view: View;
  readonly cells: Int32Array;
  readonly values: Float64Array;
  readonly edges: boolean;
}

/** A cell without a value. Where there is no cell, the map is blank. */
export const MISSING_COLOUR: Colour = [208, 211, 215];

/** Lines are white on colours with less brightness than this, and otherwise black. */
const DARK = 112;
/** Edges tint a map by at most this share, so that those of a fine mesh do not hide its values. */
const EDGE_INK = 0.07;
/** The coastlines are good to a few kilometres, and would mislead at more pixels a degree than this. */
const FINEST_COAST = 1000;

export function paintMap(layer: MapLayer, scale: ColourScale, coastlines: readonly Position[][]): Canvas {
  const { view } = layer;
  const canvas = paintCells(layer, scale);
  const cover = layer.edges ? coverOfEdges(view, layer.cells) : new Float32Array(view.width * view.height);
  const stroke = (lines: readonly Position[][], opacity: number): void =>
    coverOfLines(lines, view).forEach((share, at) => (cover[at] = Math.max(cover[at], opacity * share)));
  if (view.kind === "polar") stroke(graticule(POLAR_STEP, polarTicks(view).parallels), 0.3);
  if (view.kind !== "plane" && view.period / 360 < FINEST_COAST) stroke(coastlines, layer.edges ? 0.7 : 0.85);
  cover.forEach((share, at) => {
    if (share === 0) return;
    const [red, green, blue] = canvas.pixels.subarray(3 * at, 3 * at + 3);
    const ink = 0.3 * red + 0.59 * green + 0.11 * blue < DARK ? PAPER : INK;
    canvas.blend(at % view.width, Math.floor(at / view.width), ink, ink === PAPER ? 0.8 * share : share);
  });
  return canvas;
}

function paintCells({ view, cells, values }: MapLayer, scale: ColourScale): Canvas {
  const { width, height } = view;
  const sums = new Uint16Array(3 * width * height);
  for (let row = 0, at = 0; row < height * SAMPLES; row++) {
    for (let column = 0; column < width * SAMPLES; column++, at++) {
      const value = values[at];
      const colour =
        cells[at] === NO_CELL ? PAPER : Number.isNaN(value) ? MISSING_COLOUR : scale.colourOf(value);
      const pixel = 3 * (Math.floor(row / SAMPLES) * width + Math.floor(column / SAMPLES));
      for (let k = 0; k < 3; k++) sums[pixel + k] += colour[k];
    }
  }
  const canvas = new Canvas(width, height);
  sums.forEach((sum, k) => (canvas.pixels[k] = sum / SAMPLES ** 2));
  return canvas;
}

/** An edge is where two samples show different cells, so it can never streak across the map. */
function coverOfEdges(view: View, cells: Int32Array): Float32Array {
  const cover = new Float32Array(view.width * view.height);
  const width = view.width * SAMPLES;
  let [onEdges, onCells] = [0, 0];
  cells.forEach((cell, at) => {
    const column = at % width;
    const differs =
      (column > 0 && cells[at - 1] !== cell) ||
      (column < width - 1 && cells[at + 1] !== cell) ||
      (at >= width && cells[at - width] !== cell) ||
      (at + width < cells.length && cells[at + width] !== cell);
    if (cell !== NO_CELL) onCells++;
    if (!differs) return;
    onEdges++;
    cover[Math.floor(at / width / SAMPLES) * view.width + Math.floor(column / SAMPLES)] += 1 / SAMPLES ** 2;
  });
  const opacity = Math.min(0.8, (EDGE_INK * onCells) / (onEdges || 1));
  return cover.map((share) => opacity * share);
}
