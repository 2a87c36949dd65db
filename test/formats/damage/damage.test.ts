/** Every decoder gets damaged input, which it must read or refuse, soon and in little memory. `DAMAGES` tries more. */
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { unzipSync, zipSync } from "fflate";
import { geojsonToWkb, parquetWriteBuffer } from "hyparquet-writer";
import { afterAll, expect, test } from "vitest";
import { datasetOf, memoryVariable } from "../../../src/formats/variables.js";
import { saveDataset } from "../../support/dataset-files.js";
import { box, collection, feature } from "../../support/regions.js";
import { scratchFolder } from "../../support/run.js";
import { buildReader, damages, startReader, wrongValues } from "./trial.js";
import { runsOf } from "../../support/sweep.js";

const COUNT = Number(process.env.DAMAGES ?? runsOf(25));
const scratch = scratchFolder();
const { read, stop } = startReader(await buildReader(scratch()));
afterAll(stop);

const fixture = (name) => readFileSync(`test/fixtures/${name}`);
const fixtures = (folder, pattern) =>
  Object.fromEntries(
    readdirSync(`test/fixtures/${folder}`)
      .filter((name) => pattern.test(name))
      .map((name) => [name, fixture(`${folder}/${name}`)]),
  );

const PLACES = collection(
  ...[0, 1, 2, 3].map((k) =>
    feature({ name: `place ${k % 3}`, n: k }, [box(k, 0, k + 1, 3), box(k + 0.25, 1, k + 0.5, 2)]),
  ),
);
const TOPOLOGY = {
  type: "Topology",
  transform: { scale: [0.5, 0.5], translate: [1, 2] },
  objects: {
    a: {
      type: "GeometryCollection",
      geometries: [
        { type: "Polygon", arcs: [[0, 1]] },
        { type: "MultiPolygon", arcs: [[[2, -1]]] },
      ],
    },
  },
  arcs: JSON.parse("[[[4,0],[0,4]], [[4,4],[-4,0],[0,-4],[4,0]], [[4,0],[4,0],[0,4],[-4,0]]]"),
};

function parquet(codec) {
  const { features } = PLACES;
  const columnData = [
    {
      name: "name",
      data: [...features.slice(1).map(({ properties }) => properties.name), null],
      type: "STRING",
    },
    { name: "code", data: ["ab1", "ab2", "ac", "b"], type: "STRING", encoding: "DELTA_BYTE_ARRAY" },
    { name: "wet", data: [true, false, null, true], type: "BOOLEAN", encoding: "RLE" },
    { name: "kind", data: features.map(() => "land"), type: "STRING" },
    { name: "n", data: [1, 2, 3, 5], type: "INT32", encoding: "DELTA_BINARY_PACKED" },
    { name: "shape", data: features.map(({ geometry }) => geojsonToWkb(geometry)), type: "BYTE_ARRAY" },
  ];
  const geo = { primary_column: "shape", columns: { shape: { encoding: "WKB" } } };
  const kvMetadata = [{ key: "geo", value: JSON.stringify(geo) }];
  return Buffer.from(parquetWriteBuffer({ columnData, kvMetadata, codec, compressors: { GZIP: gzipSync } }));
}

/** One chunk of a mebibyte, the least that our own inflater takes. Its stream is most of the file. */
async function largeChunk() {
  const dimensions = ["y", "x"].map((name) => ({ name, size: 512 }));
  const values = Float32Array.from({ length: 512 * 512 }, (_, i) => Math.round(40 * Math.sin(i / 300)));
  const content = datasetOf([memoryVariable("v", dimensions, values)]);
  return readFileSync(await saveDataset(scratch("sound.nc"), content, { compress: 1 }));
}

const SHAPEFILE = fixtures("regions", /^places\./);
const unzipped = (version) => unzipSync(fixture(`codecs/version-${version}.zip`));
const [ZARR_2, ZARR_3] = [{ ...unzipped(2), ...unzipped("2-filters") }, unzipped(3)];

/** Each is a name, a reader, the files that it needs, the one to open, and the one to damage. */
const alone = (reader, files) =>
  Object.entries(files).map(([name, bytes]) => [name, reader, { [name]: bytes }, name, name]);
const together = (label, reader, files, opened) =>
  Object.keys(files).map((name) => [`${label} ${name}`, reader, files, opened, name]);
const zarrArray = (name) => ({
  ".zarray": ZARR_2[`${name}/.zarray`],
  ".zattrs": Buffer.from('{"_ARRAY_DIMENSIONS":["y","x"],"range":[0,479]}'),
  "0.0": ZARR_2[`${name}/0.0`],
});
const ZARR_ARRAYS = Object.keys(ZARR_2).flatMap((key) => /^(.*)\/0\.0$/.exec(key)?.[1] ?? []);

const CASES = [
  ...alone("dataset", {
    ...fixtures("codecs", /\.(tif|h5)$|^version/),
    "cdo-grid.txt": Buffer.from(
      'gridtype = projection\nxsize = 3\nysize = 2\nxfirst = 1\nxinc = 2\nyvals = 4 5\nybounds = 3 4.5 4.5 6\nproj_params = "+proj=moll"\n',
    ),
    "cdo-rows.txt": Buffer.from(
      "gridtype = gaussian_reduced\nysize = 4\nnumLPE = 2\nreducedPoints = 6 8 8 6\n",
    ),
    ...fixtures("netcdf", /\.nc$/),
    "large-chunk.nc": await largeChunk(),
    "raster.tif.gz": gzipSync(fixture("codecs/zstd.tif")),
    "raster.zip": zipSync({ "in/a.tif": fixture("codecs/zstd.tif") }, { mtime: "2020-01-01" }),
    ...fixtures("grib", /\.grib\d$/),
  }),
  ...ZARR_ARRAYS.flatMap((name) =>
    together(`Zarr ${name}`, "dataset", zarrArray(name), "").filter(
      ([label]) => label.endsWith("0.0") || ["delta", "scaled", "checked"].includes(name),
    ),
  ),
  ...together("Zarr shards", "dataset", ZARR_3, ""),
  ...together("Shapefile", "regions", SHAPEFILE, "places.shp"),
  ...alone("regions", {
    "places.geojson": Buffer.from(JSON.stringify({ ...PLACES, crs: { properties: { code: 4326 } } })),
    "places.topojson": Buffer.from(JSON.stringify(TOPOLOGY)),
    "places.zip": zipSync(SHAPEFILE, { mtime: "2020-01-01" }),
    ...unzipSync(fixture("codecs/geopackage.zip")),
    ...fixtures("regions", /\.(parquet|fgb|kml)$/),
    "stations.csv": Buffer.from("Stations\nName;Latitude;Longitude\nPier;52°30'N;12,5\n007;-7,5;-108\n"),
    "places.csv": Buffer.from(
      'name,WKT\na,"POLYGON ((0 0,2 0,0 2,0 0))"\nb,"MULTIPOLYGON Z (((3 0 1,5 0 1,3 2 1,3 0 1)))"\n',
    ),
    ...Object.fromEntries(
      ["UNCOMPRESSED", "SNAPPY", "GZIP"].map((codec) => [`${codec}.parquet`, parquet(codec)]),
    ),
  }),
  ...alone("weights", fixtures("weights", /\.nc$/)),
  ...alone("bytes", fixtures("weights", /\.bin$/)),
];

test.each(CASES)(
  "%s is read or refused however it is damaged",
  { timeout: 0 },
  async (label, reader, files, opened, damaged) => {
    const folder = scratch(label.replaceAll("/", "-"));
    for (const [name, bytes] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), bytes);
    }
    const path = join(folder, opened);
    // One array of plugins.nc has a filter that is not read.
    const sound = label === "plugins.nc" ? "refused" : "read";
    expect(await read(reader, path)).toBe(sound);
    const faults = [];
    for (const { damage, bytes } of [damages, wrongValues].flatMap((kind) => kind(files[damaged], COUNT))) {
      writeFileSync(join(folder, damaged), bytes);
      const outcome = await read(reader, path);
      if (outcome !== "read" && outcome !== "refused") faults.push(`${JSON.stringify(damage)} ${outcome}`);
      if (faults.length === 5) break;
    }
    expect(faults, faults.join("\n")).toEqual([]);
    // A decoder that has failed is still good for sound input.
    writeFileSync(join(folder, damaged), files[damaged]);
    expect(await read(reader, path)).toBe(sound);
  },
);

test("the trial notices a loop that never yields", async () => {
  writeFileSync(scratch("stuck.mjs"), "for (;;);");
  expect(await startReader(scratch("stuck.mjs"), 300).read("regions", "")).toBe("hung");
});

test.each([
  ["zstd.tif", "\x28\xb5\x2f\xfd", 12],
  ["latest.h5", "GCOL", 40],
])("%s is refused with zeros after a signature", async (name, signature, offset) => {
  const bytes = fixture(`codecs/${name}`);
  const at = bytes.indexOf(signature, 0, "latin1") + offset;
  writeFileSync(scratch(`zeroed-${name}`), bytes.fill(0, at, at + 64));
  expect(await read("dataset", scratch(`zeroed-${name}`))).toBe("refused");
});
