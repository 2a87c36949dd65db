/** Lays out maps with their titles and axes above one colour bar. */
import { Canvas, FAINT_INK } from "./canvas.js";
import { NO_CELL } from "./cell-raster.js";
import { type ColourScale, colourScale } from "./colour-scale.js";
import type { Size } from "./frame.js";
import { readCoastlines } from "./lines.js";
import { type MapLayer, MISSING_COLOUR, paintMap } from "./map.js";
import { createWriter, type Write } from "./text.js";
import { numberTicks, polarTicks, sideTicks } from "./ticks.js";

export interface Panel extends MapLayer {
  readonly title: string;
  readonly subtitle: string;
}

/** The room round each map, and for the colour bar below them all, in pixels. */
const MARGIN = { left: 84, right: 36, top: 78, bottom: 30 };
const FOOTER = 92;
const BAR = { width: 560, height: 16 };
/** A narrow map still needs room for its title and the colour bar. */
const NARROWEST = 720;
const TICK = 5;
const LABEL = { size: 14, colour: FAINT_INK };

/** The largest that each of so many maps may be. */
export const roomForMaps = (count: number): Size =>
  count === 1 ? { width: 1200, height: 760 } : { width: 720, height: 560 };

export function drawFigure(
  panels: readonly Panel[],
  legend: string,
  range?: readonly [number, number],
): Canvas {
  const columns = Math.min(panels.length, 2);
  const mapWidth = Math.max(NARROWEST, ...panels.map(({ view }) => view.width));
  const width = MARGIN.left + mapWidth + MARGIN.right;
  const height = MARGIN.top + Math.max(...panels.map(({ view }) => view.height)) + MARGIN.bottom;
  const bottom = Math.ceil(panels.length / columns) * height;
  const canvas = new Canvas(columns * width, bottom + FOOTER);
  const write = createWriter(canvas);
  const scale = colourScale(
    panels.map(({ values }) => values),
    range,
  );
  const coastlines = readCoastlines();

  panels.forEach((panel, k) => {
    const left = (k % columns) * width + MARGIN.left;
    const top = Math.floor(k / columns) * height + MARGIN.top;
    const heading = { anchor: 0.5, maxWidth: mapWidth };
    write(panel.title, left + mapWidth / 2, top - 42, { ...heading, size: 22, bold: true });
    write(panel.subtitle, left + mapWidth / 2, top - 17, { ...heading, size: 15, colour: FAINT_INK });
    const mapLeft = left + Math.floor((mapWidth - panel.view.width) / 2);
    drawAxes(canvas, write, panel, mapLeft, top);
    canvas.paste(paintMap(panel, scale, coastlines), mapLeft, top);
  });

  const barLeft = (canvas.width + MARGIN.left - MARGIN.right - BAR.width) >> 1;
  drawBar(canvas, write, scale, barLeft, bottom + 14);
  write(legend, barLeft + BAR.width / 2, bottom + 76, { size: 16, anchor: 0.5, maxWidth: NARROWEST });
  if (panels.some(hasMissing)) {
    canvas.fillBox(barLeft + BAR.width + 44, bottom + 14, 28, BAR.height, MISSING_COLOUR);
    write("missing", barLeft + BAR.width + 64, bottom + 52, { ...LABEL, anchor: 0.5 });
  }
  return canvas;
}

const hasMissing = ({ cells, values }: Panel): boolean =>
  values.some((value, at) => Number.isNaN(value) && cells[at] !== NO_CELL);

function drawAxes(canvas: Canvas, write: Write, { view }: Panel, left: number, top: number): void {
  canvas.fillBox(left - 1, top - 1, view.width + 2, view.height + 2, FAINT_INK);
  const ticks =
    view.kind === "polar" ? polarTicks(view) : { bottom: sideTicks(view, 0), left: sideTicks(view, 1) };
  for (const { at, label } of ticks.bottom) {
    canvas.fillBox(left + Math.round(at), top + view.height, 1, TICK + 1, FAINT_INK);
    write(label, left + at, top + view.height + TICK + 17, { ...LABEL, anchor: 0.5 });
  }
  for (const { at, label } of ticks.left) {
    canvas.fillBox(left - TICK - 1, top + Math.round(at), TICK, 1, FAINT_INK);
    write(label, left - TICK - 5, top + at + 5, { ...LABEL, anchor: 1 });
  }
}

function drawBar(canvas: Canvas, write: Write, scale: ColourScale, left: number, top: number): void {
  const { low, high, beyond, colourOf } = scale;
  const { width, height } = BAR;
  for (let x = 0; x < width; x++) {
    canvas.fillBox(left + x, top, 1, height, colourOf(low + ((high - low) * (x + 0.5)) / width));
  }
  // A pointed end says that the values go on.
  for (let step = 0; step < height / 2; step++) {
    const [y, tall] = [top + step, height - 2 * step];
    if (beyond[0]) canvas.fillBox(left - 2 * step - 2, y, 2, tall, colourOf(low));
    if (beyond[1]) canvas.fillBox(left + width + 2 * step, y, 2, tall, colourOf(high));
  }
  for (const { at, label } of numberTicks(low, high, width, 90)) {
    canvas.fillBox(left + Math.min(width - 1, Math.round(at)), top + height, 1, TICK, FAINT_INK);
    write(label, left + at, top + height + TICK + 17, { ...LABEL, anchor: 0.5 });
  }
}
