import { createValues, datasetOf, memoryVariable } from "../../../src/formats/variables.js";

const NUMBER_TYPES = "int8 uint8 int16 uint16 int32 uint32 int64 uint64 float32 float64".split(" ");

const counting = (type, length) => createValues(type, length).map((zero, i) => zero.constructor(i % 100));

/** A dataset with every type of variable and attribute, and every kind of dimension. */
export function everyKind() {
  const [time, x, letter, none] = Object.entries({ time: 3, x: 1400, letter: 2, none: 0 }).map(
    ([name, size]) => ({ name, size }),
  );
  const numbers = NUMBER_TYPES.map((type) =>
    memoryVariable(`of_${type}`, [time, x], counting(type, 4200), { range: counting(type, 2) }),
  );
  const variables = [
    memoryVariable("time", [time], Float64Array.of(0, 1, 2), { units: "days since 2000-01-01" }),
    ...numbers,
    memoryVariable("letter", [letter, time], Uint8Array.from(Buffer.from("abcdef")), {}, "char"),
    memoryVariable("größe", [time], ["Zürich", "", "=1+1"], { aliases: ["one", "twó"] }),
    memoryVariable("square", [letter, letter], Float32Array.of(1, -9, NaN, 4), {
      _FillValue: Float32Array.of(-9),
    }),
    memoryVariable("scalar", [], Int32Array.of(7), { blank: "", nothing: new Int32Array(0), units: "°C" }),
    memoryVariable("word", [], ["alone"]),
    memoryVariable("empty", [none, x], new Float32Array(0)),
  ];
  return datasetOf(variables, { unlimited: ["time", "none"], attributes: { title: "two\nlines" } });
}
