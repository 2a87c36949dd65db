/** The ways other than a sign in which a table says that its degrees are west or south. */
import { PolyregridError } from "../../errors.js";
import type { CsvTable } from "./read-csv.js";

const SIDES = [
  ["lon", "east", "west"],
  ["lat", "north", "south"],
].map(([name, plus, minus]) => {
  const back = `(${minus[0]}|${minus})`;
  return {
    name,
    plus,
    minus,
    /** A cell such as "W", and one such as "105W". */
    alone: new RegExp(`^(${plus[0]}|${plus}|${back})$`, "i"),
    joined: new RegExp(`^[${plus[0]}${minus[0]}]|[${plus[0]}${minus[0]}]$`, "i"),
    /** The heading of a column of letters. A column of regions may hold the same ones. */
    ofLetters: new RegExp(`^(${plus[0]}[ _/-]?${minus[0]}|${minus[0]}[ _/-]?${plus[0]})$|hemi|^${name}`, "i"),
    /** A unit, as in "Lon (°W)". */
    unit: new RegExp(`(°|deg[a-z]*)[ _]*${back}(?![a-z])|[([]${back}[)\\]]`, "i"),
    /** As in "lon_w", which may be a unit or the western edge of something. */
    suffix: new RegExp(`[ _.]${back}$`, "i"),
  };
});

/** The degrees of column `c`, counted to the east or the north. `axis` is 0 for a longitude and 1 for a latitude. */
export function withHemispheres(
  values: Float64Array,
  { names, rows, path }: Pick<CsvTable, "names" | "rows"> & { readonly path: string },
  c: number,
  axis: number,
): Float64Array {
  const { name, plus, minus, alone, joined, ofLetters, unit, suffix } = SIDES[axis];
  const letters = names.findIndex(
    (heading, k) =>
      (ofLetters.test(heading) || (k === c + 1 && /^(dir|field_\d)/i.test(heading))) &&
      rows.every((row) => alone.test(row[k])),
  );
  if (letters >= 0)
    return values.map((value, r) => (/^[WS]/i.test(rows[r][letters]) ? -Math.abs(value) : value));
  const hasLetter = (r: number): boolean => joined.test(rows[r][c]);
  const bare = values.filter((_, r) => !hasLetter(r));
  const isReversed = unit.test(names[c]);
  const isDoubtful = isReversed
    ? bare.every((value) => value < 0)
    : suffix.test(names[c]) && bare.every((value) => value > 0);
  if (isDoubtful && bare.length > 0) {
    const problem = `${path} does not make clear whether ${bare[0]} under "${names[c]}" is ${plus} or ${minus}`;
    const remedy = `Head the column "${name}", and make the numbers that are ${minus} negative`;
    throw new PolyregridError("bad-coordinates", `${problem}. ${remedy}.`);
  }
  return isReversed ? values.map((value, r) => (hasLetter(r) ? value : -value)) : values;
}
