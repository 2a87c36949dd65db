/** Memory for the results of tasks, which is used again because fresh memory is slow to fill. */
import { product, sharedBuffer } from "../../arrays.js";
import { ARRAY_CLASSES, type Slab, type Values } from "../../formats/dataset.js";
import { bytesPerValue } from "../../formats/variables.js";
import type { ComputedVariable } from "../slabs/driver.js";

/** Tasks take these in turn, so there must be one more than the results that may wait. */
export type ResultRooms = readonly ArrayBufferLike[];

export const createRooms = (count: number, bytes: number): ResultRooms =>
  Array.from({ length: count }, () => sharedBuffer(bytes));

/** Only the variable that sets off a pass is computed in place. The others of a task come with it. */
export const roomNeeded = ({ type, pass }: ComputedVariable, { count }: Slab): number =>
  pass === undefined || type === "string" ? 0 : product(count) * bytesPerValue(type);

/** The array for the first result of a task, if it has a use for one. */
export function roomFor(
  rooms: ResultRooms,
  task: number,
  variable: ComputedVariable,
  slab: Slab,
): Values | undefined {
  if (rooms.length === 0 || roomNeeded(variable, slab) === 0) return undefined;
  const room = rooms[task % rooms.length] as ArrayBuffer;
  return new ARRAY_CLASSES[variable.type as "float32"](room, 0, product(slab.count));
}
