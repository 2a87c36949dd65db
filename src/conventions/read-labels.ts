import { bytesOf, fixedStrings } from "../formats/bytes.js";
import type { Variable } from "../formats/dataset.js";
import type { Label } from "../formats/tables/table.js";
import { isNumeric, unpackVariable } from "./unpack.js";

/** The strings of a variable of text, one for each index of its first dimension. */
export async function readTexts(variable: Variable): Promise<string[]> {
  const values = await variable.read();
  if (Array.isArray(values)) return values;
  const [count, width] = variable.shape;
  return width ? fixedStrings(bytesOf(values), width).map((text) => text.trim()) : new Array(count).fill("");
}

/** Texts or numbers, with null where one is missing. */
export async function readLabels(variable: Variable): Promise<Label[]> {
  if (!isNumeric(variable)) return (await readTexts(variable)).map((text) => text || null);
  return Array.from(await unpackVariable(variable).read(), (value) => (Number.isNaN(value) ? null : value));
}
