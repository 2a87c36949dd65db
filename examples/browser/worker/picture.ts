/** Paints the map with the code of `plot`, and says what lies under the pointer. */
import { mesh } from "topojson-client";
import coastlines from "../../../meshes/coastlines.topojson?raw";
import type { Runtime } from "../../../src/pipeline/runtime.js";
import { NO_CELL, SAMPLES } from "../../../src/plot/cell-raster.js";
import { colourScale } from "../../../src/plot/colour-scale.js";
import type { Size } from "../../../src/plot/frame.js";
import { paintMap } from "../../../src/plot/map.js";
import { sideTicks, type Tick } from "../../../src/plot/ticks.js";
import { magnified, type View } from "../../../src/plot/view.js";
import type { Job } from "../job.js";
import { fieldKey, openField } from "./data.js";
import { wholeView, type Zoom, zoomedView } from "./framing.js";
import { Latest } from "./latest.js";
import { cellsOn, drawable, valuesOf } from "./layers.js";
import { type Legend, legendOf } from "./legend.js";
import { openRegions, regionsKey } from "./regions.js";

export interface MapOrder {
  /** With only those files that could be opened. */
  readonly job: Job;
  /** The time and level. */
  readonly position: readonly number[];
  /** The regions' values, if they are to be shown in place of the data. */
  readonly byRegion?: Float64Array;
  readonly room: Size;
  /** Pixels of the picture for each of the room's. */
  readonly density: number;
  readonly zoom: Zoom;
}

export interface Picture extends Size {
  readonly image: ImageData;
  /** Absent if no value shows. */
  readonly legend?: Legend;
  readonly ticks: readonly (readonly Tick[])[];
  readonly zoom: Zoom;
  /** The size of the whole view, of which a zoom's place is a share. */
  readonly whole: Size;
}

export interface Probe {
  /** Longitude and latitude, or x and y. */
  readonly place: readonly number[];
  readonly spherical: boolean;
  readonly region?: number;
  /** That of the data's cell, if there is one. */
  readonly value?: number;
}

const COASTS = mesh(JSON.parse(coastlines)).coordinates;
/** At more pixels a degree, the coasts are too crude to lie beside the outlines of regions. */
const FINEST_COAST = 300;

const framed = new Latest<View>();
const located = new Latest<Record<"regions" | "cells", Int32Array>>();
const gathered = new Latest<Float64Array | undefined>();
let shown: { view: View; regions: Int32Array; cells: Int32Array; data?: Float64Array } | undefined;

export async function drawMap(order: MapOrder, runtime: Runtime): Promise<Picture> {
  const { job, position, byRegion, room, density } = order;
  const field = job.data && (await openField(job, runtime));
  const [source, target] = [
    drawable(field?.found.grid),
    job.regions && (await openRegions(job, runtime)).grid,
  ];
  const key = [fieldKey(job), regionsKey(job), room];
  const whole = await framed.get(key, () => wholeView(room, source, target));
  const { view: inRoom, zoom } = zoomedView(whole, room, order.zoom);
  const [width, height] = [inRoom.width, inRoom.height].map((side) => Math.round(side * density));
  const view = { ...magnified(inRoom, density), width, height };
  const samples = magnified(view, SAMPLES);
  const { regions, cells } = await located.get([key, zoom, density], async () => ({
    regions: await cellsOn(samples, target),
    cells: await cellsOn(samples, source),
  }));
  const data = await gathered.get(
    [key, zoom, density, position],
    async () => field && valuesOf(field, position, cells),
  );
  shown = { view: samples, regions, cells, data };

  const values = byRegion || !data ? new Float64Array(cells.length).fill(NaN) : data;
  if (byRegion)
    for (let at = 0; at < values.length; at++)
      if (regions[at] !== NO_CELL) values[at] = byRegion[regions[at]];
  // The data outside all regions count as one more region, so that only the regions get edges.
  const outside = target?.size ?? 0;
  const areas = byRegion
    ? regions
    : regions.map((region, at) => (region === NO_CELL && cells[at] !== NO_CELL ? outside : region));
  const scale = colourScale([values]);
  const layer = { view, cells: areas, values, edges: target !== undefined };
  return {
    width: inRoom.width,
    height: inRoom.height,
    image: imageOf(paintMap(layer, scale, inRoom.period / 360 < FINEST_COAST ? COASTS : []).pixels, view),
    legend: legendOf(layer, scale),
    ticks: view.kind === "polar" ? [[], []] : [0, 1].map((side) => sideTicks(inRoom, side)),
    zoom,
    whole: { width: whole.width, height: whole.height },
  };
}

function imageOf(colours: Uint8ClampedArray, { width, height }: Size): ImageData {
  const image = new ImageData(width, height);
  const { data } = image;
  data.fill(255);
  for (let from = 0, to = 0; from < colours.length; to++)
    for (let k = 0; k < 3; k++) data[to++] = colours[from++];
  return image;
}

/** At a place on the last map, in shares of its sides. */
export function probeMap({ x, y }: { readonly x: number; readonly y: number }): Probe | undefined {
  if (!shown || !(x >= 0 && x < 1 && y >= 0 && y < 1)) return undefined;
  const { view, regions, cells, data } = shown;
  const place = new Float64Array(2);
  view.fromPixel(x * view.width, y * view.height, place);
  const at = Math.floor(y * view.height) * view.width + Math.floor(x * view.width);
  return {
    place: [...place],
    spherical: view.kind !== "plane",
    region: regions[at] === NO_CELL ? undefined : regions[at],
    value: cells[at] === NO_CELL ? undefined : data?.[at],
  };
}
