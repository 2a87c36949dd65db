/** Clips convex cells on the sphere in WebAssembly, and hands the others to the general kernel. */
import { type CellBlock, createCellBlock } from "../../grids/cell-block.js";
import { type AddCells, rowCopier } from "../block-rows.js";
import type { Clipping } from "./kernel.js";
import { WindowSearch } from "./search.js";

export function convexKernel(
  clipping: Clipping,
  general: AddCells,
  wantedColumns?: Uint8Array,
): AddCells | undefined {
  const grid = "slots" in clipping.shapes ? clipping.shapes : undefined;
  const block = grid && createCellBlock(grid, grid.size);
  if (!grid || !block) return undefined;
  const { prepare, endOfGroup, clipGroup } = block.routines;
  const loadCandidates = candidateLoader(block, clipping, wantedColumns);
  const copyRows = rowCopier(block);
  const full = block.constant("MAX_ENTRIES") - block.constant("MAX_GROUP") * block.constant("MAX_CANDIDATES");
  return (from, to, wanted, out, endRow) => {
    for (let first = from; first < to; first += block.capacity) {
      const count = Math.min(block.capacity, to - first);
      block.load(grid, first, count, wanted);
      prepare(count, grid.slots);
      let copied = 0;
      for (let next = 0, entries = 0; next < count;) {
        const end = endOfGroup(next, count);
        const candidates = end > next && entries <= full ? loadCandidates() : -1;
        entries = candidates < 0 ? -1 : clipGroup(next, end, candidates, entries);
        if (entries < 0) {
          copyRows(copied, next, out);
          copied = Math.max(end, next + 1);
          general(first + next, first + copied, wanted, out, endRow);
          entries = 0;
        }
        next = Math.max(end, next + 1);
      }
      copyRows(copied, count, out);
    }
  };
}

/** Returns a function that copies in the windows near the current group, and counts them: -1 for too many. */
function candidateLoader(
  block: CellBlock,
  { windows, windowAreas }: Clipping,
  wantedColumns?: Uint8Array,
): () => number {
  const { records, planes, boxes } = windows;
  const search = new WindowSearch(windows, true);
  const [group, toBoxes, toAreas, toPlanes] = [
    "GROUP_BOX",
    "CANDIDATE_BOXES",
    "CANDIDATE_AREAS",
    "PLANES",
  ].map((name) => block.floats(name));
  const toRecords = block.integers("CANDIDATES");
  const maxCandidates = block.constant("MAX_CANDIDATES");
  const planeRoom = 3 * block.constant("MAX_PLANES");
  return () => {
    if (group[0] > group[2]) return 0;
    const order = search.find(group[0], group[1], group[2], group[3]);
    if (search.count > maxCandidates) return -1;
    let count = 0;
    for (let k = 0, end = 0; k < search.count; k++) {
      const window = search.windows[order[k]];
      const cell = records[3 * window];
      if (wantedColumns !== undefined && !wantedColumns[cell]) continue;
      const last = records[3 * window + 5];
      if (end + last - records[3 * window + 2] > planeRoom) return -1;
      for (let at = records[3 * window + 2]; at < last; at++) toPlanes[end++] = planes[at];
      toBoxes[4 * count] = boxes[4 * window] + search.shifts[order[k]];
      toBoxes[4 * count + 1] = boxes[4 * window + 1];
      toBoxes[4 * count + 2] = boxes[4 * window + 2] + search.shifts[order[k]];
      toBoxes[4 * count + 3] = boxes[4 * window + 3];
      toAreas[count] = windowAreas[cell];
      toRecords[4 * count] = cell;
      toRecords[4 * count + 1] = records[3 * window + 1];
      toRecords[4 * count + 2] = end;
      toRecords[4 * count++ + 3] = window;
    }
    return count;
  };
}
