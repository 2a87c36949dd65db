/** Pointing, zooming and panning, by mouse, finger or keyboard. */
import { byId } from "../dom.js";
import { moveZoom, resetZoom } from "./map.js";
import { pointAt, type Spot } from "./readout.js";

const ARROWS: Record<string, readonly [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const ZOOM_KEYS: Record<string, number> = { "+": 2, "=": 2, "-": 0.5 };
/** Pixels that an arrow moves the cross, and that a pointer must move to drag. */
const [STRIDE, DRAG] = [8, 5];

export function listenForView(repaint: () => void): void {
  const map = byId("map");
  const move = (by: number, right = 0, down = 0): void => {
    moveZoom(by, right, down);
    repaint();
  };
  const zoomAt = (by: number, { x, y }: Spot): void =>
    move(by, (x - 0.5) * map.clientWidth, (y - 0.5) * map.clientHeight);
  byId("zoom-in").onclick = () => move(2);
  byId("zoom-out").onclick = () => move(0.5);
  byId("zoom-whole").onclick = () => {
    resetZoom();
    repaint();
  };
  listenToPointer(map, move, zoomAt);
  listenToKeys(map, move, zoomAt);

  let width = byId("stage").clientWidth;
  new ResizeObserver(([{ target }]) => {
    if (target.clientWidth !== width) repaint();
    width = target.clientWidth;
  }).observe(byId("stage"));
}

type Move = typeof moveZoom;
type ZoomAt = (by: number, spot: Spot) => void;

function listenToPointer(map: HTMLElement, move: Move, zoomAt: ZoomAt): void {
  const spotOf = ({ clientX, clientY }: MouseEvent): Spot => {
    const { left, top, width, height } = map.getBoundingClientRect();
    return { x: (clientX - left) / width, y: (clientY - top) / height };
  };
  let start: PointerEvent | undefined;
  const dragOf = ({ clientX, clientY }: PointerEvent): number[] | undefined => {
    const shift = start && [clientX - start.clientX, clientY - start.clientY];
    return shift && Math.hypot(...shift) > DRAG ? shift : undefined;
  };
  map.onpointerdown = (event) => {
    if (event.button !== 0) return;
    map.setPointerCapture((start = event).pointerId);
    pointAt(spotOf(event));
  };
  map.onpointermove = (event) => {
    const shift = dragOf(event);
    if (shift) byId("canvas").style.translate = `${shift[0]}px ${shift[1]}px`;
    pointAt(shift ? undefined : spotOf(event));
  };
  map.onpointerup = (event) => {
    const shift = dragOf(event);
    if (shift) move(1, -shift[0], -shift[1]);
    else byId("canvas").style.translate = "";
    start = undefined;
  };
  map.onpointercancel = () => {
    byId("canvas").style.translate = "";
    start = undefined;
  };
  // A finger leaves as soon as it is lifted.
  map.onpointerleave = ({ pointerType }) => pointerType !== "touch" && pointAt(undefined);
  map.ondblclick = (event) => zoomAt(2, spotOf(event));
}

function listenToKeys(map: HTMLElement, move: Move, zoomAt: ZoomAt): void {
  let cross: Spot = { x: 0.5, y: 0.5 };
  const place = (spot: Spot): void => {
    pointAt((cross = spot));
    Object.assign(byId("cross").style, { left: `${100 * spot.x}%`, top: `${100 * spot.y}%` });
  };
  map.onfocus = () => map.matches(":focus-visible") && place(cross);
  map.onblur = () => pointAt(undefined);
  map.onkeydown = (event) => {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey || !(key in ARROWS || key in ZOOM_KEYS)) return;
    event.preventDefault();
    if (key in ZOOM_KEYS) return zoomAt(ZOOM_KEYS[key], cross);
    const [right, down] = ARROWS[key].map((sign) => sign * STRIDE * (event.shiftKey ? 8 : 1));
    const [x, y] = [cross.x + right / map.clientWidth, cross.y + down / map.clientHeight];
    if (Math.min(x, y) > 0 && Math.max(x, y) < 1) place({ x, y });
    else move(1, (Math.sign(right) * map.clientWidth) / 4, (Math.sign(down) * map.clientHeight) / 4);
  };
}
