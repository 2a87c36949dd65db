/** The picture, its labels, and the part of the world that it shows. */
import type { Tick } from "../../../../src/plot/ticks.js";
import type { Zoom } from "../../worker/framing.js";
import type { MapOrder, Picture } from "../../worker/picture.js";
import { viewer } from "../background.js";
import { byId, element } from "../dom.js";
import { showLegend } from "./legend.js";

interface Captions {
  readonly title: string;
  readonly subtitle?: string;
  readonly legend?: string;
}

/** A pixel takes nine samples, of 28 bytes each. */
const MOST_PIXELS = 700_000;
const MOST_ZOOM = 4096;
/** In pixels. The rest is the heading above the map, and the legend, a slider and the status below it. */
const [LEAST_HEIGHT, REST_OF_PAGE] = [320, 390];
const WHOLE: Zoom = { factor: 1, x: 0.5, y: 0.5 };

let zoom = WHOLE;
let shown: Picture | undefined;

export const resetZoom = (): void => void (zoom = WHOLE);

/** Magnifies about a point, which is given in pixels from the map's middle, or with a factor of 1 moves there. */
export function moveZoom(by: number, right: number, down: number): void {
  if (!shown) return;
  const { factor, x, y } = zoom;
  const next = Math.max(1, Math.min(MOST_ZOOM, factor * by));
  const share = by === 1 ? 1 / factor : 1 / factor - 1 / next;
  zoom =
    by < 1 && next === 1
      ? WHOLE
      : {
          factor: next,
          x: x + (share * right) / shown.whole.width,
          y: y + (share * down) / shown.whole.height,
        };
}

export async function showMap(
  content: Pick<MapOrder, "job" | "position" | "byRegion">,
  captions: Captions,
): Promise<void> {
  const stage = byId("stage");
  const room = {
    width: stage.clientWidth,
    height: Math.round(Math.min(stage.clientWidth, Math.max(LEAST_HEIGHT, innerHeight - REST_OF_PAGE))),
  };
  const density = Math.min(devicePixelRatio, Math.sqrt(MOST_PIXELS / (room.width * room.height)));
  const asked = zoom;
  shown = await viewer.run("drawMap", { ...content, room, density, zoom });
  if (zoom === asked && zoom !== WHOLE) zoom = shown.zoom;

  const { image, width, height, ticks, legend } = shown;
  const canvas = Object.assign(byId<HTMLCanvasElement>("canvas"), {
    width: image.width,
    height: image.height,
  });
  canvas.getContext("2d")!.putImageData(image, 0, 0);
  canvas.style.translate = "";
  Object.assign(byId("map").style, { width: `${width}px`, aspectRatio: `${width} / ${height}` });
  byId("map").classList.toggle("zoomed", zoom.factor > 1);
  byId("ticks").replaceChildren(
    ...ticks[0].map(labelAt("left", width)),
    ...ticks[1].map(labelAt("top", height)),
  );
  byId("title").textContent = captions.title;
  byId("subtitle").textContent = captions.subtitle ?? "";
  showLegend(legend, captions.legend);
}

const labelAt =
  (side: "left" | "top", length: number) =>
  ({ at, label }: Tick): HTMLElement => {
    const tick = element("span", { className: `from-${side}` }, label);
    tick.style[side] = `${(100 * at) / length}%`;
    return tick;
  };
