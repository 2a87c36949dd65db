import { spellers, type Batch, type Column, type TableEncoding } from "./table.js";

/** Outlines are long, so the text of a batch is handed on in pieces of about this many characters. */
const PIECE_LENGTH = 2 ** 20;

/** One feature a row, on a line of its own. `geometries` has the JSON for each label of the first column. */
export async function* encodeGeoJson(
  columns: readonly Column[],
  batches: AsyncIterable<Batch>,
  geometries: readonly string[],
): TableEncoding {
  const spell = spellers(columns, (label) => JSON.stringify(label));
  const keys = columns.map(({ name }) => JSON.stringify(name));
  let text = '{"type":"FeatureCollection","features":[';
  let separator = "\n";
  for await (const batch of batches) {
    for (let row = 0; row < batch[0].length; row++) {
      const properties = batch.map((entries, c) => `${keys[c]}:${spell[c](entries[row])}`).join(",");
      text += `${separator}{"type":"Feature","properties":{${properties}},"geometry":${geometries[batch[0][row]]}}`;
      separator = ",\n";
      if (text.length < PIECE_LENGTH) continue;
      yield text;
      text = "";
    }
  }
  yield `${text}\n]}\n`;
}
