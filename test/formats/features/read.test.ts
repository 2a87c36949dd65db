import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { zipSync } from "fflate";
import { geojsonToWkb, parquetWriteBuffer } from "hyparquet-writer";
import initSqlJs from "sql.js";
import { feature as topologyFeatures } from "topojson-client";
import { describe, expect, test } from "vitest";
import { PolyregridError } from "../../../src/errors.js";
import { isFeatureFile } from "../../../src/formats/features/detect.js";
import { plainTable } from "../../../src/formats/features/geopackage/sqlite.js";
import { bufferReader } from "../../../src/formats/input/reader.js";
import { readFeatures } from "../../../src/formats/features/read.js";
import { unpackRegion } from "../../../src/grids/regions/pack.js";
import { regions } from "../../../src/grids/regions/regions.js";
import { areaOfCell, atlasPath, box, collection, feature, readAtlas, ring } from "../../support/regions.js";
import { scratchFolder } from "../../support/run.js";
import { runsOf } from "../../support/sweep.js";

const scratch = scratchFolder();
const fixture = (name) => fileURLToPath(new URL(`../../fixtures/regions/${name}`, import.meta.url));
const PLACES = collection(
  feature(
    {
      name: "São Tomé",
      code: "04015",
      people: 1200,
      share: 0.25,
      since: "2020-02-29",
      big: "9007199254740993",
    },
    [box(0, 0, 9, 9), box(1, 1, 8, 8)],
    [box(2, 2, 7, 7), box(3, 3, 4, 4)],
  ),
  feature({ name: "Nowhere", code: null, people: null, share: null, since: null, big: null }),
  feature({ name: "Zürich", code: "7", people: -3, share: 1.5, since: "1999-12-31", big: 5 }, [
    ring(10, 0, 12, 0, 10, 2),
  ]),
);
const JSON_TEXT = JSON.stringify(PLACES).replace('"9007199254740993"', "9007199254740993");
const SHAPEFILE = Object.fromEntries(
  ["shp", "shx", "dbf", "prj", "cpg"].map((part) => [part, readFileSync(fixture(`places.${part}`))]),
);

function saved(name, content) {
  writeFileSync(scratch(name), content);
  return scratch(name);
}

/** Writes the shapefile with some parts changed or left out, and gives the path of its first part. */
function shapefile(stem, changes = {}, spell = (part) => part) {
  const parts = Object.entries({ ...SHAPEFILE, ...changes }).filter(([, bytes]) => bytes);
  return parts.map(([part, bytes]) => saved(`${stem}.${spell(part)}`, bytes))[0];
}

const members = (stem) =>
  Object.fromEntries(Object.entries(SHAPEFILE).map(([part, bytes]) => [`${stem}.${part}`, bytes]));

async function expectPlaces(path, options = {}, expectedCodes = []) {
  const codes = [];
  const warn = ({ code }) => codes.push(code);
  expect(isFeatureFile(path)).toBe(true);
  const file = await readFeatures(path, { ...options, warn });
  expect(file.features.map(({ properties }) => properties)).toMatchObject(
    PLACES.features.map(({ properties }) => properties),
  );
  const grid = regions(file, { planar: true, onWarning: warn });
  expect([0, 1, 2].map((cell) => areaOfCell(grid, cell))).toEqual([56, 0, 2]);
  expect(codes).toEqual([...expectedCodes, "empty-regions"]);
  return file;
}

describe("GeoJSON", () => {
  test.each([
    ["UTF-8", JSON_TEXT],
    ["a byte-order mark", `\ufeff\r\n${JSON_TEXT}`],
    ["UTF-16", Buffer.from(`\ufeff${JSON_TEXT}`, "utf16le")],
    ["big-endian UTF-16 with no mark", Buffer.from(JSON_TEXT, "utf16le").swap16()],
    ["UTF-32", Uint32Array.from(`\ufeff${JSON_TEXT}`, (letter) => letter.codePointAt(0))],
    ["Python's NaN", JSON_TEXT.replace('"share":null', '"share":NaN')],
    ["coordinates in quotes", JSON_TEXT.replace("[12,0]", '["12","0.0"]')],
    ["a feature a line", PLACES.features.map((one) => JSON.stringify(one)).join("\r\n")],
    ["a text sequence", PLACES.features.map((one) => `\x1e${JSON.stringify(one, null, 1)}\n`).join("")],
  ])("is read with %s, whatever its name", (_, content) => expectPlaces(saved("places.TXT", content)));

  test("in a Western code page is read with a warning", async () => {
    await expectPlaces(saved("latin.json", Buffer.from(JSON_TEXT, "latin1")), {}, ["guessed-encoding"]);
    const { features } = await readFeatures(
      saved("euro.json", Buffer.from('{"type":"Feature","id":"\x8a\x80"}', "latin1")),
    );
    expect(features[0].id).toBe("Š€");
  });

  test("gives the CRS that it names", async () => {
    const crs = { type: "name", properties: { name: "urn:ogc:def:crs:EPSG::28992" } };
    expect((await readFeatures(saved("crs.json", JSON.stringify({ ...PLACES, crs })))).crs).toBe(
      "EPSG:28992",
    );
  });

  test.each([
    [JSON_TEXT.slice(0, 200), /not valid JSON/],
    ['{"rows": []}', /not a GeoJSON/],
    [JSON.stringify(collection()), /no features/],
    ["", /is empty/],
    ["name,x\n", /is not GeoJSON, TopoJSON/],
  ])("refuses %#", (content, message) =>
    expect(readFeatures(saved("bad.json", content))).rejects.toThrow(message),
  );
});

describe("TopoJSON", () => {
  test("gives the outlines that topojson-client does", async () => {
    const world = readAtlas("world-atlas/countries-110m.json");
    const file = await readFeatures(atlasPath("world-atlas/countries-110m.json"));
    expect(regions(file)).toEqual(regions(topologyFeatures(world, world.objects.countries)));
  });

  test("asks which of several layers is meant", async () => {
    const path = atlasPath("us-atlas/counties-10m.json");
    await expect(readFeatures(path)).rejects.toThrow(/--layer with one of counties, states, nation/);
    expect((await readFeatures(path, { layer: "states" })).features).toHaveLength(56);
  });

  test("refuses a ring whose arc is absent", async () => {
    const topology = { type: "Topology", arcs: [], objects: { a: { type: "Polygon", arcs: [[3]] } } };
    await expect(readFeatures(saved("arc.json", JSON.stringify(topology)))).rejects.toThrow(/arc 3/);
  });
});

describe("Shapefile", () => {
  test("gives the pond to the island, and the CRS of its .prj", async () => {
    expect((await expectPlaces(shapefile("plain"))).crs).toMatch(/WGS_1984/);
  });
  test("with extensions in upper case", () =>
    expectPlaces(shapefile("UPPER", {}, (part) => part.toUpperCase())));
  test("with no index", () => expectPlaces(shapefile("noindex", { shx: undefined })));
  test("with no .cpg", () => expectPlaces(shapefile("nocpg", { cpg: undefined }), {}, ["guessed-encoding"]));

  test.each([
    ["ANSI 1251", "Zьrich"],
    ["88595", "Zќrich"],
    ["\ufeffCP1252\r\n", "Zürich"],
  ])("honours the .cpg %j", async (cpg, name) => {
    expect((await readFeatures(shapefile("paged", { cpg }))).features[2].properties.name).toBe(name);
  });

  test("leaves out a deleted record, and refuses a table of another length", async () => {
    const dbf = Buffer.from(SHAPEFILE.dbf);
    dbf[dbf.readUInt16LE(8)] = 0x2a;
    const { features } = await readFeatures(shapefile("deleted", { dbf }));
    expect(features.map(({ properties, geometry }) => [properties.name, !!geometry])).toEqual([
      ["Nowhere", false],
      ["Zürich", true],
    ]);
    dbf.writeUInt32LE(2, 4);
    await expect(readFeatures(shapefile("short", { dbf }))).rejects.toThrow(/3 shapes.*2 records/);
  });

  test("zipped in a folder, among the hidden files of macOS", () =>
    expectPlaces(
      saved("one.zip", zipSync({ "__MACOSX/in/._a.shp": new Uint8Array(9), ...members("in/a") })),
    ));

  test("zipped with another needs a layer", async () => {
    const path = saved("two.zip", zipSync({ ...members("a"), ...members("b") }));
    await expect(readFeatures(path)).rejects.toThrow(/--layer with one of a, b/);
    await expectPlaces(path, { layer: "b" });
  });

  test("zipped, with one bit of a coordinate changed, is refused", async () => {
    const archive = Buffer.from(zipSync(members("a"), { level: 0 }));
    archive[archive.indexOf(SHAPEFILE.shp) + 200] ^= 1;
    await expect(readFeatures(saved("bit.zip", archive))).rejects.toThrow(/a.shp.*checksum/);
  });

  test("an archive of arrays is no feature file", () => {
    expect(isFeatureFile(saved("store.zip", zipSync({ "zarr.json": Buffer.from("{}") })))).toBe(false);
  });

  test("cut short is refused, and corrupted is read or refused in words", () => {
    const damage = fc.tuple(
      fc.constantFrom("shp", "shx", "dbf"),
      fc.nat(),
      fc.option(fc.nat(255), { freq: 3 }),
    );
    const check = async ([part, place, byte]) => {
      const at = place % (SHAPEFILE[part].length - 1);
      const bytes =
        byte === null ? SHAPEFILE[part].subarray(0, at) : Uint8Array.from(SHAPEFILE[part]).with(at, byte);
      const error = await readFeatures(shapefile("damaged", { [part]: bytes })).then(
        () => undefined,
        (error) => error,
      );
      if (byte === null || error) expect(error).toBeInstanceOf(PolyregridError);
    };
    return fc.assert(fc.asyncProperty(damage, check), { numRuns: runsOf(300) });
  });
});

test("a folder gives its one Shapefile, or the one that is named", async () => {
  mkdirSync(scratch("folder"));
  expect(isFeatureFile(scratch("folder"))).toBe(false);
  shapefile("folder/a");
  await expectPlaces(scratch("folder"));
  shapefile("folder/b", {}, (part) => part.toUpperCase());
  await expect(readFeatures(scratch("folder"))).rejects.toThrow(/--layer with one of a, b/);
  await expectPlaces(scratch("folder"), { layer: "b" });
});

const areasOf = (features) => features.map((one) => areaOfCell(regions([one], { planar: true })));

describe("FlatGeobuf", () => {
  test("is read past its index", async () => {
    const file = await readFeatures(fixture("indexed.fgb"));
    const features = file.features.toSorted((a, b) => b.properties.people - a.properties.people);
    const expected = [0, 2].map((k) => ({ ...PLACES.features[k].properties, since: expect.any(String) }));
    expect(features.map(({ properties }) => properties)).toEqual(expected);
    expect(areasOf(features)).toEqual([56, 2]);
    expect(file.crs).toMatch(/WGS.84/);
  });

  test("is refused if it is cut short", () =>
    expect(
      readFeatures(saved("cut.fgb", readFileSync(fixture("indexed.fgb")).subarray(0, -9))),
    ).rejects.toThrow(/cut.fgb/));
});

describe("KML", () => {
  const text = readFileSync(fixture("libkml.kml"), "utf8");
  const pin = "<Placemark><name>A & B</name><Point><coordinates>1,1</coordinates></Point></Placemark>";
  test.each([
    ["as GDAL writes it", text],
    ["in a KMZ", zipSync({ "doc.kml": Buffer.from(text), "files/icon.png": Buffer.alloc(9) })],
    [
      "in a KMZ whose doc.kml links to it",
      zipSync({
        "doc.kml": Buffer.from("<kml><NetworkLink/></kml>"),
        "layers/places.kml": Buffer.from(text),
      }),
    ],
    ["in the encoding that it names", Buffer.from(text.replace(/utf-8/i, "ISO-8859-1"), "latin1")],
    ["with blanks after commas", text.replaceAll(",", ", ")],
    ["with prefixes", text.replace(/<(\/?)(?=\w)/g, "<$1kml:")],
    ["without the pins that label it", text.replace("<Placemark", `${pin}<Placemark`)],
  ])("is read %s", async (_, content) => {
    const path = saved("places.kml", content);
    expect(isFeatureFile(path)).toBe(true);
    const { features } = await readFeatures(path, { warn: ({ code }) => expect.fail(code) });
    expect(features.map(({ properties: { name, code, people } }) => [name, code, people])).toEqual(
      PLACES.features.map(({ properties: { name, code, people } }) => [name, code, people]),
    );
    expect(areasOf(features)).toEqual([56, 0, 2]);
  });

  test("is refused if it is cut short, or only links to another", async () => {
    await expect(readFeatures(saved("cut.kml", text.slice(0, -300)))).rejects.toThrow(/cut short.*line/);
    await expect(readFeatures(saved("link.kml", "<kml><NetworkLink/></kml>"))).rejects.toThrow(/only links/);
  });
});

describe("CSV", () => {
  const outlines = [
    "MULTIPOLYGON (((0 0,0 9,9 9,9 0,0 0),(1 1,8 1,8 8,1 8,1 1)),((2 2,2 7,7 7,7 2,2 2),(3 3,4 3,4 4,3 4,3 3)))",
    "",
    "Polygon Z((10 0 5, 1e1 2.0 5, 12 0 5, 10 0 5))",
  ];
  const table = (separator, shapes) =>
    [
      ["outline", "name", "code", "people", "share", "since", "big"],
      ...PLACES.features.map(({ properties }, k) => [shapes[k], ...Object.values(properties)]),
    ]
      .map((row) => row.join(separator))
      .join("\r\n");
  // A column with a code of too many digits is text throughout.
  const expectTable = async (content) => {
    const path = saved("places.csv", content);
    expect(isFeatureFile(path)).toBe(true);
    const file = await readFeatures(path);
    const expected = PLACES.features.map(({ properties }) => ({
      ...properties,
      big: properties.big && String(properties.big),
    }));
    expect(file.features.map(({ properties }) => properties)).toEqual(expected);
    expect(areasOf(file.features)).toEqual([56, 0, 2]);
    return file;
  };
  const quoted = (prefix) => outlines.map((text) => text && `"${prefix}${text}"`);

  test("is read with commas, or with semicolons under a title", async () => {
    await expectTable(table(",", quoted("")));
    await expectTable(`Places\n\n${table(";", outlines).replace("0.25", "0,25").replace("1.5", "1,5")}`);
  });

  test("takes the CRS and the binary form that PostGIS writes", async () => {
    expect((await expectTable(table(",", quoted("SRID=3035;")))).crs).toBe("EPSG:3035");
    await expectTable(
      table(
        "\t",
        PLACES.features.map(
          ({ geometry }) => geometry && Buffer.from(geojsonToWkb(geometry)).toString("hex"),
        ),
      ),
    );
  });

  test("names the row of an outline that is not whole", async () => {
    const cut = table(";", outlines.with(2, "POLYGON ((10 0, 10 2, 12"));
    await expect(readFeatures(saved("cut.csv", cut))).rejects.toThrow(/row 4 of .*cut.csv is not whole/);
    await expect(readFeatures(saved("bare.csv", table(",", outlines)))).rejects.toThrow(/in quotes/);
  });
});

describe("GeoPackage", () => {
  async function geopackage(layers, change = "") {
    const database = new (await initSqlJs()).Database();
    database.run(`
      CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
      INSERT INTO gpkg_spatial_ref_sys VALUES (9, 'epsg', 3035, 'undefined');
      CREATE TABLE gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id)`);
    for (const [name, type] of Object.entries(layers)) {
      database.run("INSERT INTO gpkg_geometry_columns VALUES (?, 'Shape', ?, 9)", [name, type]);
      database.run(`CREATE TABLE [${name}] (shape, name, code, people, share, since, big INTEGER)`);
      for (const { properties, geometry } of PLACES.features) {
        const blob =
          geometry && Buffer.concat([Buffer.from("GP\0\x03"), Buffer.alloc(36), geojsonToWkb(geometry)]);
        database.run(`INSERT INTO [${name}] VALUES (?, ?, ?, ?, ?, ?, ?)`, [
          blob,
          ...Object.values(properties),
        ]);
      }
    }
    database.run(change);
    return database.export();
  }

  test("takes its one layer of polygons, whatever it is called", async () => {
    const path = saved("one.gpkg", await geopackage({ towns: "POINT", 'the "places"': "MULTIPOLYGON" }));
    expect((await expectPlaces(path)).crs).toBe("EPSG:3035");
  });

  test("asks which of several, also in an archive", async () => {
    const path = saved(
      "gpkg.zip",
      zipSync({ "two.gpkg": await geopackage({ a: "POLYGON", b: "GEOMETRY" }) }),
    );
    await expect(readFeatures(path, { layer: "c" })).rejects.toThrow(/no layer "c".*a, b/);
    await expectPlaces(path, { layer: "b" });
  });

  test.each([
    ["a view", "ALTER TABLE a RENAME TO b; CREATE VIEW a AS SELECT * FROM b"],
    ["a computed column", "ALTER TABLE a ADD twice AS (2 * people)"],
  ])("may be %s", async (_, change) => {
    await expectPlaces(saved("odd.gpkg", await geopackage({ a: "POLYGON" }, change)));
  });

  test.each([512, 4096, 65536])("gives the rows that SQLite does, from pages of %i bytes", async (size) => {
    const change = `DROP TABLE a;
      CREATE TABLE a ( -- the key, which is not stored
        "f""id" INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, shape, [long, text] TEXT(9), n DECIMAL(10, 2), r REAL, UNIQUE (n, r));
      WITH RECURSIVE k(i) AS (SELECT -3 UNION ALL SELECT i + 1 FROM k WHERE i < 300)
        INSERT INTO a SELECT i * i * i, NULL, printf('é%.*c', i * i, 'x'), i << (i % 44), i / 4.0 FROM k;
      DELETE FROM a WHERE rowid % 7 = 0;
      ALTER TABLE a ADD later TEXT DEFAULT 'it''s';
      PRAGMA page_size = ${size}; VACUUM`;
    const bytes = await geopackage({ a: "POLYGON" }, change);
    const [{ columns, values }] = new (await initSqlJs()).Database(bytes.slice()).exec("SELECT * FROM a");
    expect(plainTable(bufferReader("a", bytes), "A").columns).toEqual(columns);
    expect(Array.from(plainTable(bufferReader("a", bytes), "a").rows, (row) => [...row])).toEqual(values);
  });

  test("is refused if it is cut short or has edits in its log", async () => {
    const bytes = await geopackage({ a: "POLYGON" });
    await expect(readFeatures(saved("cut.gpkg", bytes.subarray(0, -5000)))).rejects.toThrow(/damaged/);
    saved("open.gpkg-wal", "edits");
    await expect(readFeatures(saved("open.gpkg", bytes))).rejects.toThrow(/open.gpkg-wal/);
  });
});

describe("GeoParquet", () => {
  function parquet(column, options = {}) {
    const values = (name) => PLACES.features.map(({ properties }) => properties[name]);
    const columnData = [
      ...["name", "code", "people", "share", "since"].map((name) => ({ name, data: values(name) })),
      { name: "big", data: values("big").map((value) => value && BigInt(value)) },
      {
        name: "shape",
        type: "BYTE_ARRAY",
        data: PLACES.features.map(({ geometry }) => geometry && geojsonToWkb(geometry)),
      },
    ];
    const geo = { primary_column: "shape", columns: { shape: { encoding: "WKB", ...column } } };
    const kvMetadata = column && [{ key: "geo", value: JSON.stringify(geo) }];
    return saved("places.bin", Buffer.from(parquetWriteBuffer({ columnData, kvMetadata, ...options })));
  }

  test("is longitude and latitude unless it says otherwise", async () => {
    expect((await expectPlaces(parquet({}))).crs).toBe("EPSG:4326");
    expect((await expectPlaces(parquet({ crs: null }))).crs).toBeUndefined();
    expect((await expectPlaces(parquet({ crs: { name: "x" } }))).crs).toBe('{"name":"x"}');
  });
  test("with gzip", () => expectPlaces(parquet({}, { codec: "GZIP", compressors: { GZIP: gzipSync } })));
  test("with GeoArrow lists, a date, Zstandard and Brotli, as pyarrow writes it", async () => {
    const { features } = await readFeatures(fixture("geoarrow.parquet"));
    expect(features).toEqual([
      {
        properties: { name: "São Tomé", since: "2020-02-29" },
        geometry: { type: "multipolygon", coordinates: [[ring(0, 0, 2, 0, 0, 2)]] },
      },
      { properties: { name: "Nowhere", since: null, bbox: null }, geometry: null },
    ]);
  });
  test("refuses another codec by name", () =>
    expect(
      readFeatures(parquet({}, { codec: "LZO", compressors: { LZO: (bytes) => bytes } })),
    ).rejects.toThrow(/compressed with LZO/));
  test("warns of spherical edges", () => expectPlaces(parquet({ edges: "spherical" }), {}, ["curved-edges"]));
  test("refuses plain Parquet", () => expect(readFeatures(parquet())).rejects.toThrow(/no geometry column/));
});

describe("deep nesting", () => {
  const DEEP = 20_000;
  const nested = (polygon) =>
    '{"type":"GeometryCollection","geometries":['.repeat(DEEP) + polygon + "]}".repeat(DEEP);
  const corners = JSON.stringify(box(0, 0, 2, 3));

  test.each([
    ["GeoJSON", nested(`{"type":"Polygon","coordinates":[${corners}]}`)],
    [
      "TopoJSON",
      `{"type":"Topology","arcs":[${corners}],"objects":{"a":${nested('{"type":"Polygon","arcs":[[0]]}')}}}`,
    ],
  ])("of collections in %s is read", async (name, text) => {
    const { features } = await readFeatures(saved(name, text));
    expect(unpackRegion(regions(features), 0)).toEqual([[[0, 0, 2, 0, 2, 3, 0, 3]]]);
  });

  test("of properties is refused", async () => {
    const text = `{"type":"Feature","properties":{"name":${"[".repeat(DEEP)}${"]".repeat(DEEP)}}}`;
    await expect(readFeatures(saved("deep.json", text))).rejects.toThrow(/feature 0 nest too deep/);
  });
});
