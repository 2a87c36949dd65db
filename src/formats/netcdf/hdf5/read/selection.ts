/** Selections of an array's values, which are numbered with the last dimension fastest. */
import type { Slab } from "../../../dataset.js";
import { UNDEFINED } from "../codes.js";
import { type Cursor, expect } from "./cursor.js";

/** `count` blocks along a dimension, each `block` long. */
export interface Pattern {
  readonly start: number;
  readonly stride: number;
  readonly count: number;
  readonly block: number;
}

/** One pattern for each dimension, or boxes in rising order, or all of the array. */
export type Selection =
  | { readonly kind: "patterns"; readonly patterns: readonly Pattern[] }
  | { readonly kind: "boxes"; readonly boxes: readonly Slab[] }
  | { readonly kind: "all" };

const [NONE, HYPERSLAB, ALL] = [0, 2, 3];
const IS_REGULAR = 1;

export function parseSelection(fields: Cursor): Selection {
  const [kind, version] = [fields.integer(4), fields.integer(4)];
  if (kind === NONE || kind === ALL) {
    fields.skip(8);
    return kind === ALL ? { kind: "all" } : { kind: "boxes", boxes: [] };
  }
  expect(fields.source, kind === HYPERSLAB && version >= 1 && version <= 3, "a selection of no known kind");
  const flags = version > 1 ? fields.integer(1) : 0;
  const width = version === 3 ? fields.integer(1) : 4 * version;
  const rank = fields.skip([8, 4, 0][version - 1]).integer(4);
  expect(fields.source, rank > 0 && rank * width > 0 && rank <= fields.remaining, "an impossible selection");
  const list = <T>(length: number, item: () => T): T[] => Array.from({ length }, item);
  if (flags & IS_REGULAR) {
    const patterns = list(rank, () => list(4, () => fields.length(width))).map(
      ([start, stride, count, block]) => ({ start, stride, count, block }),
    );
    return { kind: "patterns", patterns };
  }
  const boxes: Slab[] = [];
  for (const count = fields.integer(width); boxes.length < count;) {
    const [start, last] = list(2, () => list(rank, () => fields.integer(width)));
    boxes.push({ start, count: last.map((at, d) => at - start[d] + 1) });
  }
  return { kind: "boxes", boxes };
}

export const isEndless = ({ count, block }: Pattern): boolean => count === UNDEFINED || block === UNDEFINED;

/** How many positions of a pattern come before `end`. */
export function countBefore({ start, stride, count, block }: Pattern, end: number): number {
  if (end <= start) return 0;
  const whole = count === 1 ? 0 : Math.min(count - 1, Math.floor((end - start) / stride));
  return (whole && whole * block) + Math.min(block, end - start - whole * stride);
}

/** The position that is number `k` of a pattern. */
export const positionOf = ({ start, stride, block }: Pattern, k: number): number =>
  start + Math.floor(k / block) * stride + (k % block);

/** A selection as a tree. Each branch takes `length` positions of a dimension, with `below` under each. */
interface Branch {
  readonly pattern: Pattern;
  readonly length: number;
  readonly below?: Tree;
}

export interface Tree {
  readonly branches: readonly Branch[];
  /** The number of values. */
  readonly size: number;
}

const sizeOf = ({ length, below }: Branch): number => length * (below?.size ?? 1);
const treeOf = (branches: readonly Branch[]): Tree => ({
  branches,
  size: branches.reduce((size, branch) => size + sizeOf(branch), 0),
});
const interval = (start: number, block: number): Pattern => ({ start, stride: 1, count: 1, block });

/** An endless pattern ends with the array. A lone value counts as an array of one. */
export function selectionTree(selection: Selection, shape: readonly number[]): Tree {
  if (selection.kind === "boxes") return boxTree(selection.boxes, 0);
  const sizes = shape.length > 0 ? shape : [1];
  const patterns = selection.kind === "all" ? sizes.map((size) => interval(0, size)) : selection.patterns;
  return patterns.reduceRight<Tree | undefined>((below, pattern, d) => {
    const length = isEndless(pattern) ? countBefore(pattern, sizes[d]) : pattern.count * pattern.block;
    return treeOf([{ pattern, length, below }]);
  }, undefined)!;
}

/** Boxes that share a position of a dimension share all their positions in it. */
function boxTree(boxes: readonly Slab[], d: number): Tree {
  const branches: Branch[] = [];
  for (let first = 0, end = 0; first < boxes.length; first = end) {
    const { start, count } = boxes[first];
    while (end < boxes.length && boxes[end].start[d] === start[d]) end++;
    const below = d + 1 < start.length ? boxTree(boxes.slice(first, end), d + 1) : undefined;
    branches.push({ pattern: interval(start[d], count[d]), length: count[d], below });
  }
  return treeOf(branches);
}

/** Selected values that lie side by side: the first one's number in the selection, and its position. */
type VisitRun = (number: number, position: readonly number[], length: number) => void;

/** Which of the positions of a branch to visit, by their numbers within it. */
type Clip = (branch: Branch, d: number, firstNumber: number) => [from: number, to: number];

function forEachClippedRun(
  tree: Tree,
  clip: Clip,
  visit: VisitRun,
  position: number[] = [],
  d = 0,
  number = 0,
): void {
  for (const branch of tree.branches) {
    const { pattern, below } = branch;
    const [from, to] = clip(branch, d, number);
    for (let k = Math.max(from, 0), end = Math.min(to, branch.length); k < end;) {
      position[d] = positionOf(pattern, k);
      const length = below ? 1 : Math.min(end - k, pattern.block - (k % pattern.block));
      if (below) forEachClippedRun(below, clip, visit, position, d + 1, number + k * below.size);
      else visit(number + k, position, length);
      k += length;
    }
    number += sizeOf(branch);
  }
}

export function forEachRunWithin(tree: Tree, { start, count }: Slab, visit: VisitRun): void {
  const clip: Clip = ({ pattern }, d) => [
    countBefore(pattern, start[d]),
    countBefore(pattern, start[d] + count[d]),
  ];
  forEachClippedRun(tree, clip, visit);
}

/** The runs of the values that are numbered from `first` up to `end`. */
export function forEachRunNumbered(tree: Tree, first: number, end: number, visit: VisitRun): void {
  const clip: Clip = ({ below }, _, number) => {
    const size = below?.size ?? 1;
    return [Math.floor((first - number) / size), Math.ceil((end - number) / size)];
  };
  forEachClippedRun(tree, clip, visit);
}
