/** The values under the pointer. */
import type { RegionId } from "../../../../src/grids/grid.js";
import type { FieldInfo } from "../../worker/data.js";
import type { Probe } from "../../worker/picture.js";
import { ignoreStop, viewer } from "../background.js";
import { byId, element } from "../dom.js";
import { formatCover, formatName, formatPlace, formatValue } from "../format.js";

/** What the map's regions and cells stand for. */
interface Subject {
  readonly field?: FieldInfo;
  readonly ids?: readonly RegionId[];
  readonly values?: Float64Array;
  readonly covered?: Int8Array;
  readonly statistic: string;
}

/** In shares of the map's sides. */
export interface Spot {
  readonly x: number;
  readonly y: number;
}

let subject: Subject | undefined;
let spot: Spot | undefined;
let isAsking = false;

export function describeProbes(next: Subject | undefined): void {
  subject = next;
  void refresh();
}

export function pointAt(next: Spot | undefined): void {
  spot = next;
  void refresh();
}

async function refresh(): Promise<void> {
  const readout = byId("readout");
  if (!spot || !(subject?.field ?? subject?.ids)) return void (readout.hidden = true);
  if (isAsking) return;
  const [asked, about] = [spot, subject];
  isAsking = true;
  const probe = await viewer
    .run("probeMap", asked)
    .catch(ignoreStop)
    .finally(() => (isAsking = false));
  if (about === subject) {
    readout.hidden = !probe;
    if (probe) readout.replaceChildren(...linesOf(probe, about));
    readout.style.setProperty("--x", String(asked.x));
    readout.style.setProperty("--y", String(asked.y));
    readout.classList.toggle("below", asked.y < 0.4);
  }
  if (asked !== spot || about !== subject) await refresh();
}

function linesOf(
  { place, spherical, region, value }: Probe,
  { field, ids, values, covered, statistic }: Subject,
): HTMLElement[] {
  const line = (name: string, text: string): HTMLElement =>
    element("p", {}, `${name} `, element("b", {}, text));
  const lines: HTMLElement[] = [];
  if (ids && region !== undefined) lines.push(element("strong", {}, formatName(ids[region])));
  if (values && region !== undefined)
    lines.push(line(statistic, formatValue(values[region], field?.statUnits)));
  const cover = region !== undefined && formatCover(covered?.[region]);
  if (cover) lines.push(element("p", {}, cover));
  if (value !== undefined) lines.push(line("This cell", formatValue(value, field?.units)));
  return [...lines, element("small", {}, formatPlace(place, spherical))];
}
