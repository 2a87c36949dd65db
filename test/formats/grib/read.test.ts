import { readFileSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { findGrid } from "../../../src/conventions/find-grids.js";
import { ignoreWarning, PolyregridError } from "../../../src/errors.js";
import { openDataset } from "../../../src/formats/open.js";
import { cellCentres } from "../../../src/grids/cells.js";
import { readWhole } from "../../support/datasets.js";
import { scratchFolder } from "../../support/run.js";
import { field, healpixGrid, lonLatGrid, message, reducedGrid, runs, thinnedGrid } from "./messages.js";
import { runsOf } from "../../support/sweep.js";

const path = scratchFolder()("no-extension");
const fixture = (name) => readFileSync(`test/fixtures/grib/${name}`);
const FIXTURES = [
  "simple.grib1",
  "second-order.grib1",
  "ccsds.grib2",
  "complex.grib2",
  "jpeg.grib2",
  "png.grib2",
];
const six = (value) => Array(6).fill(value);
const one = (value, options, start = 0) => message([lonLatGrid(), field(six(value), options)], start);
const firsts = ({ values }) => values.filter((_, i) => i % 6 === 0);

async function read(...parts) {
  writeFileSync(path, Buffer.concat(parts.map((part) => Buffer.from(part))));
  return (await readWhole(path)).variables;
}

/** The warnings, and the one grid, of the file that was read last. */
async function inspect() {
  const warnings = [];
  const dataset = await openDataset(path, (warning) => warnings.push(warning));
  const { grid } = await findGrid(dataset, { warn: ignoreWarning });
  dataset.close();
  return { warnings, grid };
}

test("runs are read with their counts, whose lowest digit comes first", async () => {
  // Twelve codes are digits. Level 2 comes 1 + 3 + 1 × 12 times.
  const { t } = await read(message([lonLatGrid({ nx: 10 }), runs(20, "27510530")]));
  expect(t.values).toEqual([...Array(16).fill(2), 0.5, NaN, NaN, 30]);
});

describe("cells", () => {
  test.each([
    [0, [45, 135, 225, 315]],
    [1, [45, 67.5, 22.5, 45]],
  ])("HEALPix in ordering %i starts at these longitudes", async (ordering, longitudes) => {
    await read(message([healpixGrid(2, ordering), field(Array(48).fill(1))]));
    const { x } = cellCentres((await inspect()).grid);
    longitudes.forEach((lon, cell) => expect((x[cell] + 360) % 360).toBeCloseTo(lon, 9));
  });

  test("reduced rows from pole to pole tile the sphere", async () => {
    const rows = [2, 7, 12, 9, 3];
    await read(message([thinnedGrid(rows, [10, -90, 340, 90]), field(Array(33).fill(1))]));
    const areas = (await inspect()).grid.signedAreas;
    expect(areas.reduce((sum, area) => sum + area) / (4 * Math.PI)).toBeCloseTo(1, 12);
  });

  test("the reduced rows of a region all run from its first longitude to its last", async () => {
    const { lon, lat } = await read(
      message([thinnedGrid([4, 0, 3], [-30, 0, 30, 20]), field(Array(7).fill(1))]),
    );
    expect([lon.values, lat.values]).toEqual([
      [-30, -10, 10, 30, -30, 0, 30],
      [0, 0, 0, 0, 20, 20, 20],
    ]);
  });
});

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

  test.each([2 ** 32 - 6, -6, 6])(
    "a total whose length of %i is counted back from its end",
    async (backwards) => {
      const { time_bnds } = await read(one(1, { code: [1, 8], since: 15, hour: 9, backwards }));
      expect(time_bnds.values).toEqual([3, 9]);
    },
  );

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
    [
      [lonLatGrid(), field(six(1), { packing: 50002 })],
      /message 1 at byte 0: second-order packing .* grib_set -r/,
    ],
    [[lonLatGrid(), field(six(1), { packing: 41 })], /not PNG/],
    [[lonLatGrid(), field(six(1), { packing: 40 })], /not JPEG 2000/],
    [[lonLatGrid({ template: 31 }), field(six(1))], /Albers grid .* gdal_translate/],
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

  test("padding and bulletin headers between messages are skipped, with no warning", async () => {
    const [first, second] = [one(1, {}), one(2, { hour: 1 })];
    expect(
      firsts(
        (await read("HTXA85 KWBC 010000\r\r\n", first, Buffer.alloc(40000), "\r\r\n\x03", second, "\0\0")).t,
      ),
    ).toEqual([1, 2]);
    expect((await inspect()).warnings).toEqual([]);
  });

  const sound = one(2, { hour: 1 });
  test.each([
    ["grid template 3.99", message([lonLatGrid({ template: 99 }), field(six(2))])],
    ["packing template 5.99", message([lonLatGrid(), field(six(2), { packing: 99 })])],
    ["6 values for 8 points", message([lonLatGrid({ nx: 4 }), field(six(2))])],
    ["does not start with", Buffer.concat([Buffer.from("GRIP"), sound.subarray(4)])],
    ["does not end with", sound.subarray(0, 90)],
  ])("a message of which it is said %j is left out, and the others are read", async (cause, bad) => {
    const [first, last] = [one(1, {}), one(3, { hour: 2 })];
    for (const [place, ...parts] of [
      ["message 1 at byte 0", bad, first, last],
      [`message 2 at byte ${first.length}`, first, bad, last],
    ]) {
      expect(firsts((await read(...parts)).t)).toEqual([1, 3]);
      expect((await inspect()).warnings).toEqual([
        { code: "unread-messages", count: 1, message: expect.stringMatching(`${place}: .*${cause}`) },
      ]);
    }
  });
});

describe("damaged files", () => {
  const holed = message([
    lonLatGrid(),
    field([1, null, 3, 4, null, 6]),
    field([1, null, 3, 4, null, 6], { since: 0, hour: 3, bitmap: 254 }),
  ]);
  const reduced = message([reducedGrid([4, 6, 6, 4], 59.444), field(Array(20).fill(3))]);
  const rare = [
    [lonLatGrid({ nx: 10 }), runs(20, "27510530")],
    [healpixGrid(1, 1), field(Array(12).fill(3))],
    [thinnedGrid([4, 0, 3], [-30, 0, 30, 20]), field(Array(7).fill(3))],
  ].map((parts) => message(parts));
  const messages = fc.constantFrom(...FIXTURES.map(fixture), holed, reduced, ...rare);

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
      { numRuns: Number(process.env.RUNS ?? runsOf(1500)) },
    );
  });
});
