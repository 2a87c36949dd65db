import type { Floats } from "../../../arrays.js";
import { unpackVariable } from "../../../conventions/unpack.js";
import { FORMULAS } from "../../../conventions/vertical/formulas.js";
import { columnEdges, type ColumnLayers } from "../../../conventions/vertical/layers.js";
import type { Dataset, Slab, Variable } from "../../../formats/dataset.js";
import { IntervalIndex } from "../../../methods/conservative/intervals.js";
import { gatherStrided, permute, stridesOf } from "../../../reduce/permute.js";
import { createReducer } from "../../../reduce/reducer.js";
import type { Statistics } from "../../../reduce/statistics.js";
import { RowBuilder } from "../../../sparse/row-builder.js";
import type { Weights } from "../../../weights/weights.js";
import { addLinearRow } from "../../slabs/axis/linear.js";
import { lineWeights } from "../../slabs/axis/map.js";
import { mostValues, TILE_VALUES, tileShape } from "../../slabs/axis/tiles.js";
import type { Computation } from "../../slabs/driver.js";
import { outerAndInner, tileWithin, withRange } from "../../slabs/slabs.js";
import { type LevelScale, scaleOf, slackOf } from "./at.js";
import { columnSlopes } from "./column-slopes.js";
import type { LevelsStep } from "./plan.js";

/** Layers in one block-diagonal matrix: few enough for it to stay in the processor's cache. */
const LAYERS_AT_ONCE = 2 ** 14;
/** Finding a layer's overlaps costs about as much as reading this many values. */
const OVERLAP_COST = 8;

/** A term's value in each column of a tile of a field, whose dimension `d` is the levels. */
async function readColumnTerm(term: Variable, field: Variable, tile: Slab, d: number): Promise<Float64Array> {
  const places = term.dimensions.map((name, t) =>
    term.shape[t] === 1 ? -1 : field.dimensions.indexOf(name),
  );
  const count = places.map((place) => tile.count[place] ?? 1);
  const values = await unpackVariable(term).read({
    start: places.map((place) => tile.start[place] ?? 0),
    count,
  });
  const strides = stridesOf(count);
  const along = tile.count.map((_, k) => strides[places.indexOf(k)] ?? 0);
  return gatherStrided(new Float64Array(values), tile.count.with(d, 1), along);
}

/** Adds the rows of one column, from its layers' edges, and fills in the lengths of those layers. */
type ColumnRows = (rows: RowBuilder, edges: Float64Array, lengths: Float64Array, first: number) => void;

function overlapRows(levels: number, targetLower: Float64Array, targetUpper: Float64Array): ColumnRows {
  const [lower, upper] = [new Float64Array(levels), new Float64Array(levels)];
  const index = new IntervalIndex();
  return (rows, edges, lengths, first) => {
    for (let k = 0; k < levels; k++) {
      lower[k] = Math.min(edges[2 * k], edges[2 * k + 1]);
      upper[k] = Math.max(edges[2 * k], edges[2 * k + 1]);
      lengths[first + k] = upper[k] - lower[k] || 0;
    }
    index.load(lower, upper, levels, first);
    for (let t = 0; t < targetLower.length; t++) index.addRow(rows, targetLower[t], targetUpper[t]);
  };
}

function linearRows(levels: number, targets: Float64Array, interpolation: LevelScale): ColumnRows {
  const [points, scale] = [new Float64Array(levels), scaleOf(interpolation)];
  const places = targets.map(scale);
  const slacks = places.map(slackOf(interpolation));
  return (rows, edges, lengths, first) => {
    for (let k = 0; k < levels; k++) points[k] = scale(edges[2 * k]);
    lengths.fill(1, first, first + levels);
    for (let t = 0; t < places.length; t++) addLinearRow(rows, points, places[t], slacks[t], first);
  };
}

/** Builds the weights of a run of columns as one matrix, with a block for each. */
function createColumnWeigher(
  layers: ColumnLayers,
  targetLower: Float64Array,
  targetUpper: Float64Array,
  { interpolation, method, unbounded }: Pick<LevelsStep, "interpolation" | "method" | "unbounded">,
): (values: Readonly<Record<string, Float64Array>>, from: number, to: number) => Weights {
  const levels = layers.edges.length / 6;
  const edges = new Float64Array(2 * levels);
  const rows = new RowBuilder();
  const addRows = interpolation
    ? linearRows(levels, targetLower, interpolation)
    : overlapRows(levels, targetLower, targetUpper);
  const lengths = targetUpper.map((upper, t) => (interpolation ? 1 : upper - targetLower[t]));
  const given = Object.entries(layers.columnTerms);
  const terms = Object.fromEntries(FORMULAS[layers.formula].columnTerms.map((term) => [term, 0]));

  return (values, from, to) => {
    const sourceLengths = new Float64Array((to - from) * levels);
    const targetLengths = new Float64Array((to - from) * targetLower.length);
    const allEdges = method === "second-order" ? new Float64Array(2 * sourceLengths.length) : undefined;
    rows.clear();
    for (let column = 0; column < to - from; column++) {
      for (const [term, { scale }] of given) terms[term] = scale * values[term][from + column];
      columnEdges(layers, terms, edges);
      allEdges?.set(edges, column * edges.length);
      targetLengths.set(lengths, rows.rowCount);
      addRows(rows, edges, sourceLengths, column * levels);
    }
    const overlaps = rows.view(sourceLengths.length);
    const target = { lower: targetLower, upper: targetUpper };
    const slopes = allEdges && { bounded: !unbounded, ...columnSlopes(overlaps, allEdges, levels, target) };
    return lineWeights(overlaps, sourceLengths, targetLengths, slopes);
  };
}

/** Resamples dimension `d` of a field whose layers differ from column to column. */
export function alongColumns(
  dataset: Dataset,
  field: Variable,
  d: number,
  layers: ColumnLayers,
  step: LevelsStep,
  statistics: Statistics,
  slabBytes: number,
): Computation {
  const { target, downwards } = step;
  const source = unpackVariable(field);
  const levels = field.shape[d];
  const [lower, upper] = downwards
    ? [target.upper.map((z) => -z), target.lower.map((z) => -z)]
    : [target.lower, target.upper];

  async function reduceTile(tile: Slab, outputs: Floats[]): Promise<void> {
    const { outer, inner } = outerAndInner(tile, d);
    const [first, count] = [tile.start[d], tile.count[d]];
    const terms: Record<string, Float64Array> = {};
    for (const [term, { name }] of Object.entries(layers.columnTerms)) {
      terms[term] = await readColumnTerm(dataset.variables.get(name)!, field, tile, d);
    }
    const values = permute(
      await source.read(withRange(tile, d, [0, levels])),
      [outer, levels, inner],
      [0, 2, 1],
    );
    const byColumn = outputs.map((output) => output.slice());
    const weigh = createColumnWeigher(
      layers,
      lower.subarray(first, first + count),
      upper.subarray(first, first + count),
      step,
    );
    const atOnce = Math.ceil(LAYERS_AT_ONCE / Math.max(levels, count));
    for (let from = 0; from < outer * inner; from += atOnce) {
      const to = Math.min(from + atOnce, outer * inner);
      createReducer(weigh(terms, from, to), statistics).reduce(
        { values: values.subarray(from * levels, to * levels) },
        byColumn.map((results) => results.subarray(from * count, to * count)),
      );
    }
    byColumn.forEach((results, s) => permute(results, [outer, inner, count], [0, 2, 1], outputs[s]));
  }

  return {
    stored: field,
    stats: statistics.stats,
    shape: field.shape.with(d, target.size),
    chunks: (field.chunks ?? field.shape.map(() => 1)).with(d, target.size),
    cost: (OVERLAP_COST * levels) / target.size,
    cut(slab) {
      const most = mostValues(source, slabBytes / 2) / levels;
      const tiles = tileWithin(slab, tileShape(slab, d, field.chunks, TILE_VALUES / levels, most));
      return tiles.map((tile) => ({ slab: tile, compute: (outputs) => reduceTile(tile, outputs) }));
    },
  };
}
