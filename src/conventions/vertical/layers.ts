import type { Warn } from "../../errors.js";
import type { Dataset, Variable } from "../../formats/dataset.js";
import { textAttribute } from "../../formats/variables.js";
import { boundsNameOf, findVerticalCoordinates, formulaHolder, formulaTerms } from "./axis.js";
import { type Formula, FORMULAS, limitsOf, type Terms, type Triple } from "./formulas.js";
import { badLevels, findTerms, formulaOf, readTerm, type Term } from "./terms.js";
import { scaleToUnitsOf } from "./units.js";

/** Layers whose edges differ from column to column, as plain data. */
export interface ColumnLayers {
  /** An index into `FORMULAS`. */
  readonly formula: number;
  /** For each layer, the level's three numbers at one edge and then at the other. */
  readonly edges: Float64Array;
  /** Set if the edges are only midway between levels. */
  readonly inferred: boolean;
  readonly columnTerms: Readonly<Record<string, Term>>;
  /** The variables that describe the old levels. */
  readonly describedBy: readonly string[];
}

/** Terms at `count` points, `perLevel` of which belong to each level. */
interface Samples {
  readonly terms: Record<string, Term>;
  readonly count: number;
  readonly perLevel: 1 | 2;
  readonly owner?: string;
}

async function readTriples(
  dataset: Dataset,
  formula: Formula,
  { terms, count, perLevel }: Samples,
): Promise<Triple[]> {
  const constants: Record<string, number> = {};
  for (const term of formula.constants ?? []) {
    constants[term] = term in terms ? (await readTerm(dataset, terms[term], 1))[0] : NaN;
  }
  const arrays = await Promise.all(formula.levelTerms.map((term) => readTerm(dataset, terms[term], count)));
  return Array.from({ length: count }, (_, i) => {
    const values = Object.fromEntries(formula.levelTerms.map((term, t) => [term, arrays[t][i]]));
    return formula.level({ ...constants, ...values }, Math.floor(i / perLevel));
  });
}

/** The level terms under other names, if all of those exist with this shape. */
function termsNamed(
  dataset: Dataset,
  { levelTerms, dimensionless }: Formula,
  terms: Record<string, Term>,
  shape: readonly number[],
  rename: (term: string, variable: Variable) => string | undefined,
): Record<string, Term> | undefined {
  const names = levelTerms.map((term) => rename(term, dataset.variables.get(terms[term].name)!) ?? "");
  if (names.some((name) => dataset.variables.get(name)?.shape.join() !== shape.join())) return undefined;
  const termOf = (term: string, name: string): Term => {
    const [from, to] = [name, terms[term].name].map((one) => dataset.variables.get(one)!);
    const factor = dimensionless.includes(term) ? 1 : (scaleToUnitsOf(from, to) ?? 1);
    return { name, scale: factor * terms[term].scale };
  };
  return { ...terms, ...Object.fromEntries(levelTerms.map((term, t) => [term, termOf(term, names[t])])) };
}

/** Where the file gives the terms at the layers' edges: as bounds, or as levels of their own. */
function findEdgeTerms(
  dataset: Dataset,
  coordinate: Variable,
  formula: Formula,
  terms: Record<string, Term>,
  size: number,
): Samples | undefined {
  const bounds = dataset.variables.get(boundsNameOf(coordinate));
  const ofBounds = bounds ? formulaTerms(bounds) : {};
  const boundsName = (term: string, variable: Variable): string | undefined =>
    ofBounds[term] ?? boundsNameOf(variable);
  const pairs = termsNamed(dataset, formula, terms, [size, 2], boundsName);
  if (pairs) return { terms: pairs, count: 2 * size, perLevel: 2, owner: bounds?.name };

  const nameOf = (variable: Variable): string | undefined => textAttribute(variable, "standard_name");
  const siblings = findVerticalCoordinates(dataset).filter(
    (v) => v !== coordinate && nameOf(v) === nameOf(coordinate),
  );
  for (const other of siblings) {
    const names = formulaTerms(other);
    const between = termsNamed(dataset, formula, terms, [size + 1], (term) => names[term]);
    const nsigma = dataset.variables.has(names.nsigma) && { nsigma: { name: names.nsigma, scale: 1 } };
    if (between) return { terms: { ...between, ...nsigma }, count: size + 1, perLevel: 1, owner: other.name };
  }
  // CAM, ECHAM and CDO pair hyam and hybm with hyai and hybi, and do not always say so.
  const usual = termsNamed(dataset, formula, terms, [size + 1], (_, { name }) =>
    name.replace(/^(hy[ab])m$/, "$1i"),
  );
  return usual && { terms: usual, count: size + 1, perLevel: 1 };
}

function midway(levels: readonly Triple[]): Triple[] {
  const towards = (a: Triple, b: Triple, share: number): Triple =>
    a.map((x, i) => x + share * (b[i] - x)) as Triple;
  const inner = levels.slice(1).map((level, k) => towards(levels[k], level, 0.5));
  return [towards(levels[0], levels[1], -0.5), ...inner, towards(levels.at(-1)!, levels.at(-2)!, -0.5)];
}

const middlesOf = (pairs: readonly Triple[]): Triple[] =>
  pairs.flatMap((edge, e) => (e % 2 ? [] : [edge.map((x, i) => (x + pairs[e + 1][i]) / 2) as Triple]));

/** CESM2 lists the bounds of its terms from the ground up, and the terms and the data from the top down. */
function areReversed(pairs: readonly Triple[], levels: readonly Triple[]): boolean {
  const miss = (middles: readonly Triple[]): number =>
    middles.reduce((sum, middle, k) => sum + Math.hypot(...middle.map((x, i) => x - levels[k][i])), 0);
  return miss(middlesOf(pairs).reverse()) < miss(middlesOf(pairs)) / 2;
}

/** When CDO selects hybrid levels it keeps the terms of all, and the coordinate numbers those that are left. */
async function findLevels(
  dataset: Dataset,
  coordinate: Variable,
  term: Term,
): Promise<{ size: number; chosen?: number[] }> {
  const [size] = coordinate.shape;
  const { shape } = dataset.variables.get(term.name)!;
  if (shape.length !== 1 || shape[0] <= size) return { size };
  const numbers = Array.from(await readTerm(dataset, { name: coordinate.name, scale: 1 }, size));
  const counts = numbers.every((number) => Number.isInteger(number) && number >= 1 && number <= shape[0]);
  return counts ? { size: shape[0], chosen: numbers.map((number) => number - 1) } : { size };
}

/** Reads what a parametric coordinate says about its layers' edges, or its `levels` as layers of no thickness. */
export async function readColumnLayers(
  dataset: Dataset,
  coordinate: Variable,
  warn: Warn,
  wanted: "edges" | "levels" = "edges",
): Promise<ColumnLayers> {
  const formula = formulaOf(dataset, coordinate);
  const terms = findTerms(dataset, coordinate, formula, warn);
  const { size, chosen } = await findLevels(dataset, coordinate, terms[formula.levelTerms[0]]);
  const stated = findEdgeTerms(dataset, coordinate, formula, terms, size);
  // Where only the bounds have a formula, its terms at the levels are known by their names, if at all.
  const ofLevels =
    formulaHolder(dataset, coordinate) === coordinate || stated?.perLevel !== 2
      ? terms
      : termsNamed(dataset, formula, terms, [size], (_, { name }) => name.replace(/_bnds$/, ""));
  const atLevels = ofLevels && ({ terms: ofLevels, count: size, perLevel: 1 } as const);
  const samples = ((wanted === "edges" && stated) || atLevels) ?? stated!;
  const inferred = wanted === "edges" && !stated;
  let triples = await readTriples(dataset, formula, samples);
  const gap = triples.findIndex((triple) => !triple.every(Number.isFinite));
  if (gap >= 0) {
    const level = Math.floor(gap / samples.perLevel);
    const needed = [...formula.levelTerms, ...(formula.constants ?? [])].join(", ");
    throw badLevels(
      dataset,
      coordinate,
      `its formula terms (${needed}) give level ${level} no value. Correct them.`,
    );
  }
  if (inferred) {
    requireSeveralLevels(dataset, coordinate, warn);
    triples = midway(triples);
  }
  const hasLevels = formula.levelTerms.every(
    (term) => dataset.variables.get(ofLevels?.[term].name ?? "")?.shape.join() === `${size}`,
  );
  if (
    samples.perLevel === 2 &&
    hasLevels &&
    areReversed(triples, await readTriples(dataset, formula, atLevels!))
  ) {
    const message = `The bounds of the formula terms of ${coordinate.name} run the other way than the terms, so they are reversed.`;
    warn({ code: "broken-bounds", message });
    triples.reverse();
  }
  if (wanted === "levels" && samples.perLevel === 2) triples = middlesOf(triples);
  if (wanted === "levels") triples = triples.flatMap((level) => [level, level]);
  const pairs =
    samples.perLevel === 2 || wanted === "levels"
      ? triples
      : triples.slice(1).flatMap((edge, k) => [triples[k], edge]);
  const levelNames = [terms, ofLevels, stated?.terms].flatMap((set) =>
    formula.levelTerms.map((term) => set?.[term].name),
  );
  return {
    formula: FORMULAS.indexOf(formula),
    edges: Float64Array.from((chosen?.flatMap((k) => pairs.slice(2 * k, 2 * k + 2)) ?? pairs).flat()),
    inferred,
    columnTerms: Object.fromEntries(
      Object.entries(terms).filter(([term]) => formula.columnTerms.includes(term)),
    ),
    describedBy: [...levelNames, stated?.owner].filter((name) => name !== undefined),
  };
}

/** Edges can be inferred from two levels or more, and that is said. */
export function requireSeveralLevels(dataset: Dataset, coordinate: Variable, warn: Warn): void {
  if (coordinate.shape[0] < 2)
    throw badLevels(dataset, coordinate, "one level does not show its thickness. Give it bounds.");
  const fault = dataset.variables.has(textAttribute(coordinate, "bounds") ?? "")
    ? "bounds that do not fit it"
    : "no bounds";
  warn({
    code: "inferred-layers",
    message: `${coordinate.name} has ${fault}, so its layers are taken to meet midway between levels.`,
  });
}

/** An inferred end layer reaches a limit that is within half its thickness. */
function reachLimits(edges: Float64Array, [least, most]: readonly number[]): void {
  for (const end of [0, edges.length - 1]) {
    const outward = edges[end] - edges[end === 0 ? 1 : end - 1];
    const limit = outward < 0 ? least : most;
    if (Math.abs(limit - edges[end]) <= Math.abs(outward) / 2) edges[end] = limit;
  }
}

/** Puts the two edges of each layer of one column into `edges`. They are NaN where a term is missing. */
export function columnEdges(layers: ColumnLayers, terms: Terms, edges: Float64Array): void {
  const formula = FORMULAS[layers.formula];
  const [p, q, r] = formula.column(terms);
  const triples = layers.edges;
  for (let e = 0; e < edges.length; e++)
    edges[e] = p * triples[3 * e] + q * triples[3 * e + 1] + r * triples[3 * e + 2];
  const limits = limitsOf(formula, terms);
  // A dry column has no water, though the formula would turn its layers inside out.
  if (!(limits[0] < limits[1])) return void edges.fill(NaN);
  if (layers.inferred) reachLimits(edges, limits);
  if (!layers.inferred && !formula.meetsGround) return;
  for (let e = 0; e < edges.length; e++) edges[e] = Math.min(Math.max(edges[e], limits[0]), limits[1]);
}
