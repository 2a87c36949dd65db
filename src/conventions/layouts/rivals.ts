/** Of the pairs of coordinates on the same cells, keeps those that have a claim of their own. */
import type { Dataset, Variable } from "../../formats/dataset.js";
import { cornersOf } from "./bounds.js";
import { namesIn } from "./layout.js";
import { cellsKey, isAxes, type Pair } from "./pairs.js";
import { readNumbers } from "./read.js";
import { EVIDENCE, evidenceFor } from "./roles.js";

/**
 * A pair yields to one with better evidence if the two share a variable, or if it calls itself the model's
 * own. A copy yields to the original. One that a field names in its `coordinates` never does.
 */
export async function withoutOutranked(pairs: readonly Pair[], dataset: Dataset): Promise<Pair[]> {
  const named = new Set(
    [...dataset.variables.values()].flatMap((variable) =>
      namesIn(variable, "coordinates").filter((name) => name !== variable.name),
    ),
  );
  const key = (pair: Pair): string => `${pair.kind} ${isAxes(pair)} ${cellsKey(pair, dataset)}`;
  const evidence = ({ x, y }: Pair): number => evidenceFor(x) + evidenceFor(y);
  const hasCorners = (pair: Pair): number => Number(!!cornersOf(pair, pairs, dataset)?.dimensions);
  const yields = async (pair: Pair, to: Pair): Promise<boolean> => {
    const own = [pair.x, pair.y].filter((variable) => variable !== to.x && variable !== to.y);
    if (own.every(({ name }) => named.has(name))) return false;
    const lead = evidence(to) - evidence(pair);
    if (lead > 0 && (own.length < 2 || evidenceFor(pair.x) === EVIDENCE.disowned)) return true;
    const order = hasCorners(to) - hasCorners(pair) || lead || pairs.indexOf(pair) - pairs.indexOf(to);
    return order > 0 && !isAxes(pair) && (await areEqual(pair.x, to.x)) && areEqual(pair.y, to.y);
  };
  const kept: Pair[] = [];
  for (const pair of pairs) {
    let lost = false;
    for (const other of pairs)
      lost ||= other !== pair && key(other) === key(pair) && (await yields(pair, other));
    if (!lost) kept.push(pair);
  }
  return kept;
}

/** The first row tells most coordinates apart, which spares reading the rest. */
async function areEqual(a: Variable, b: Variable): Promise<boolean> {
  if (`${a.dimensions}` !== `${b.dimensions}` || a.shape.includes(0)) return false;
  for (const dimensions of [a.dimensions.slice(-1), a.dimensions.slice(-2)]) {
    const [one, other] = [await readNumbers(a, dimensions), await readNumbers(b, dimensions)];
    if (!one.every((value, i) => Object.is(value, other[i]))) return false;
  }
  return true;
}
