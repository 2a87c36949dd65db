import { readFileSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PolyregridError } from "../../../src/errors.js";
import { openDataset } from "../../../src/formats/open.js";
import { readWhole } from "../../support/datasets.js";
import { scratchFolder } from "../../support/run.js";
import { field, lonLatGrid, message, reducedGrid } from "./messages.js";

const path = scratchFolder()("no-extension");
const fixture = (name) => readFileSync(`test/fixtures/grib/${name}`);
const FIXTURES = ["simple.grib1", "second-order.grib1", "ccsds.grib2", "complex.grib2"];
const six = (value) => Array(6).fill(value);
const one = (value, options, start = 0) => message([lonLatGrid(), field(six(value), options)], start);
const firsts = ({ values }) => values.filter((_, i) => i % 6 === 0);

async function read(...parts) {
  writeFileSync(path, Buffer.concat(parts.map((part) => Buffer.from(part))));
  return (await readWhole(path)).variables;
}

test.each(FIXTURES)("%s decodes to the values that went in", async (name) => {
  const variables = await read(fixture(name));
  const { values } = Object.values(variables).at(-1);
  const expected = variables.lat.values.flatMap((lat) =>
    variables.lon.values
      .map((lon) => 10 * (60 - lat) + lon / 2)
      .map((i) => (i < 150 || i > 250 ? ((i * i) % 97) + 3 * i : 7)),
  );
  expect(values).toEqual(expected);
});

test.each(Array.from({ length: 16 }, (_, i) => 16 * i))(
  "scanning mode %i puts each value where the definition says",
  async (scanning) => {
    const [nx, ny] = [4, 3];
    const [lines, length] = scanning & 0x20 ? [nx, ny] : [ny, nx];
    const stored = [];
    for (let line = 0; line < lines; line++) {
      for (let step = 0; step < length; step++) {
        const along = scanning & 0x10 && line % 2 === 1 ? length - 1 - step : step;
        const [i, j] = scanning & 0x20 ? [line, along] : [along, line];
        const [lon, lat] = [10 * (scanning & 0x80 ? nx - i : i + 1), 5 * (scanning & 0x40 ? j + 1 : ny - j)];
        stored.push(lon === 20 && lat === 10 ? null : lon + lat / 5);
      }
    }
    const { t, lon, lat } = await read(message([lonLatGrid({ nx, ny, scanning }), field(stored)]));
    expect(t.values).toEqual(
      lat.values.flatMap((y) => lon.values.map((x) => (x === 20 && y === 10 ? NaN : x + y / 5))),
    );
  },
);

describe("variables", () => {
  test("a message may hold several fields and grids, and reuse a bitmap", async () => {
    const holed = [1, null, 3, 4, null, 6];
    const { u, v, t } = await read(
      message([
        lonLatGrid(),
        field(holed, { code: [2, 2] }),
        field(
          holed.map((x) => x && 2 * x),
          { code: [2, 3], bitmap: 254 },
        ),
        lonLatGrid({ nx: 2 }),
        field([9, 8, 7, 6]),
      ]),
    );
    expect([u.values, v.values, t.values]).toEqual([
      [1, NaN, 3, 4, NaN, 6],
      [2, NaN, 6, 8, NaN, 12],
      [9, 8, 7, 6],
    ]);
    expect(t.dimensions).toEqual(["time", "isobaricInhPa", "lat_2", "lon_2"]);
  });

  test("fields are sorted by valid time and level, and an absent one is missing", async () => {
    const { t, time, isobaricInhPa } = await read(
      one(1, { hour: 6 }),
      one(2, { level: [100, 50000] }),
      one(3, {}),
    );
    expect([time.values, isobaricInhPa.values, firsts(t)]).toEqual([
      [0, 6],
      [500, 850],
      [2, 3, NaN, 1],
    ]);
    expect(time.attributes).toMatchObject({ units: "hours since 2024-03-01 00:00:00" });
  });

  test("a variable shares a time axis that it mostly fills, and otherwise has its own", async () => {
    const at = (code, hours) => hours.map((hour) => one(hour, { code, hour }));
    const { u, v } = await read(...at([0, 0], [1, 2, 3]), ...at([2, 2], [1, 3]), ...at([2, 3], [2]));
    expect([u.dimensions[0], firsts(u), v.dimensions[0]]).toEqual(["time", [1, NaN, 3], "time_2"]);
  });

  test("forecasts that follow one another make one series, and those that overlap get a run dimension", async () => {
    expect((await read(one(1, { hour: 6 }), one(2, { hour: 6 }, 12))).time.values).toEqual([6, 18]);
    const { t, run } = await read(one(1, { hour: 12 }), one(2, { hour: 0 }, 12), one(3, { hour: 6 }, 12));
    expect([run.values, firsts(t)]).toEqual([
      [202403010000, 202403011200],
      [1, NaN, 2, 3],
    ]);
  });

  test("members get a dimension", async () => {
    const { t, number } = await read(one(1, { member: 7 }), one(2, { member: 0 }));
    expect([number.values, firsts(t)]).toEqual([
      [0, 7],
      [2, 1],
    ]);
  });

  test("totals of the last hours and since the start become two variables with bounds", async () => {
    const total = (value, since, hour) => one(value, { code: [1, 8], level: [1, 0], since, hour });
    const variables = await read(total(1, 0, 6), total(1, 0, 6), total(5, 0, 12), total(4, 6, 12));
    const bounds = (name) => variables[`${variables[name].dimensions[0]}_bnds`].values;
    expect([firsts(variables.tp), bounds("tp")]).toEqual([
      [1, 4],
      [0, 6, 6, 12],
    ]);
    expect([firsts(variables.tp_2), bounds("tp_2")]).toEqual([
      [1, 5],
      [0, 6, 0, 12],
    ]);
    expect(variables.tp.attributes).toMatchObject({ units: "kg m-2", cell_methods: "time: sum" });
  });

  test("names tell levels apart, whatever the order of the messages", async () => {
    const variables = await read(
      one(1, { level: [7, 0] }),
      one(2, { level: [103, 2] }),
      one(3, {}),
      one(4, { code: [99, 1] }),
    );
    expect(["t_tropopause", "2t", "t", "param_0_99_1"].map((name) => variables[name].values[0])).toEqual([
      1, 2, 3, 4,
    ]);
  });

  test("a slab may take a part of several fields", async () => {
    await read(
      ...[0, 1].map((hour) =>
        message([
          lonLatGrid(),
          field(
            [1, 2, 3, 4, 5, 6].map((x) => x + 10 * hour),
            { hour },
          ),
        ]),
      ),
    );
    const dataset = await openDataset(path);
    const values = await dataset.variables.get("t").read({ start: [0, 0, 1, 1], count: [2, 1, 1, 2] });
    dataset.close();
    expect([...values]).toEqual([5, 6, 15, 16]);
  });
});

describe("refusals", () => {
  test.each([
    [[lonLatGrid(), field(six(1), { packing: 41 })], /message 1 at byte 0: PNG packing .* grib_set -r/],
    [[lonLatGrid({ template: 10 }), field(six(1))], /Mercator grid .* gdal_translate/],
    [[lonLatGrid({ scanning: 8 }), field(six(1))], /staggered/],
    [[lonLatGrid({ nx: 4 }), field(six(1))], /6 values for 8 points/],
    [[field(six(1))], /section 4 follows section 1/],
    [[lonLatGrid(), field(six(1), { bitmap: 254 })], /earlier bitmap/],
  ])("case %#", async (parts, words) => {
    await expect(read(message(parts))).rejects.toThrow(words);
  });

  test("a grid past the limit is refused before memory is taken", async () => {
    const grid = lonLatGrid();
    grid.writeUInt32BE(2 ** 30, 30);
    await expect(read(message([grid, field(six(1))]))).rejects.toMatchObject({ code: "too-large" });
  });

  test("padding and bulletin headers between messages are skipped, but a message with a broken start is not", async () => {
    const [first, second] = [one(1, {}), one(2, { hour: 1 })];
    expect(
      firsts(
        (await read("HTXA85 KWBC 010000\r\r\n", first, Buffer.alloc(40000), "\r\r\n\x03", second, "\0\0")).t,
      ),
    ).toEqual([1, 2]);
    await expect(read(first, "GRIP", second.subarray(4), first)).rejects.toThrow(
      `message 2 at byte ${first.length}`,
    );
    await expect(read("GRIP", first.subarray(4), second)).rejects.toThrow("message 1 at byte 0");
  });
});

describe("damaged files", () => {
  const holed = message([
    lonLatGrid(),
    field([1, null, 3, 4, null, 6]),
    field([1, null, 3, 4, null, 6], { since: 0, hour: 3, bitmap: 254 }),
  ]);
  const reduced = message([reducedGrid([4, 6, 6, 4], 59.444), field(Array(20).fill(3))]);
  const messages = fc.constantFrom(...FIXTURES.map(fixture), holed, reduced);

  test("a file cut anywhere within a message is refused", async () => {
    await fc.assert(
      fc.asyncProperty(fc.array(messages, { maxLength: 1 }), messages, fc.nat(), async (whole, last, cut) => {
        await expect(read(...whole, last.subarray(0, 1 + (cut % (last.length - 1))))).rejects.toMatchObject({
          code: "bad-file",
        });
      }),
      { numRuns: 300 },
    );
  });

  // GRIB has no checksum, so a changed value or date cannot be told from a true one.
  test("changed bytes give a message that names the place, or a whole dataset", async () => {
    const change = fc.tuple(fc.oneof(fc.nat(220), fc.nat()), fc.oneof(fc.nat(255), fc.constantFrom(0, 255)));
    await fc.assert(
      fc.asyncProperty(
        messages,
        fc.array(change, { minLength: 1, maxLength: 3 }),
        async (original, changes) => {
          const bytes = Buffer.from(original);
          for (const [at, value] of changes) bytes[at % bytes.length] = value;
          const result = await read(bytes).catch((error) => error);
          if (result instanceof Error) {
            expect(result).toBeInstanceOf(PolyregridError);
            expect(result.message).toMatch(/no-extension(, message \d+ at byte \d+: | is not netCDF)/);
            return;
          }
          for (const { values, shape, attributes } of Object.values(result)) {
            expect(values.length).toBe(shape.reduce((a, b) => a * b, 1));
            if (!attributes.GRIB_shortName) expect(values.every(Number.isFinite)).toBe(true);
          }
        },
      ),
      { numRuns: Number(process.env.RUNS ?? 1500) },
    );
  });
});
