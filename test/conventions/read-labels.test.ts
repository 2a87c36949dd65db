import { expect, test } from "vitest";
import { readLabels } from "../../src/conventions/read-labels.js";
import { memoryVariable } from "../../src/formats/variables.js";

test.each(["utf8", "latin1"])("names in %s characters end at their first zero", async (encoding) => {
  const bytes = Buffer.alloc(24);
  ["Zürich ", "", "Bodø\0x"].forEach((name, i) => bytes.write(name, 8 * i, encoding));
  const dimensions = [
    { name: "station", size: 3 },
    { name: "length", size: 8 },
  ];
  expect(await readLabels(memoryVariable("name", dimensions, bytes, {}, "char"))).toEqual([
    "Zürich",
    null,
    "Bodø",
  ]);
});
