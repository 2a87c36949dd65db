import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { beforeAll, expect, test } from "vitest";
import { days, globe, series, variable, writeBoxes, writeNetcdf } from "../support/files.js";
import { volumeOfRain } from "../support/rain.js";
import { parseCsv } from "../support/regions.js";
import { polyregrid } from "../support/run.js";
import {
  bothTables,
  colourAt,
  drop,
  expectText,
  hover,
  page,
  path,
  settled,
  table,
  textsOf,
} from "./visitor.js";

const WHITE = [255, 255, 255];
const SHAPEFILE = ["shp", "shx", "dbf", "prj", "cpg"].map((ending) => `places.${ending}`);

function saved(name, bytes) {
  writeFileSync(path(name), bytes);
  return path(name);
}

/** On cells of 10° from 0° to 360°. It is 0 to 35 from west to east, plus 100 a level and 1000 a day. */
function writeRamp(name, { Type = Float32Array, attributes = {}, compress = 1 } = {}) {
  const values = Type.from(
    series(3 * 2 * 648, (k) => (k % 36) + 100 * (Math.floor(k / 648) % 2) + 1000 * Math.floor(k / 1296)),
  );
  const variables = [
    variable("land", { lat: 18, lon: 36 }, new Float32Array(648).fill(1)),
    variable("t", { time: 3, level: 2, lat: 18, lon: 36 }, values, { units: "K", ...attributes }),
    variable("level", { level: 2 }, [850, 500], { units: "hPa" }),
  ];
  return writeNetcdf(path(name), [...globe(36, 18), days(3), ...variables], { compress });
}

beforeAll(async () => {
  const fixtures = [...SHAPEFILE, "indexed.fgb", "libkml.kml"].map((name) => `regions/${name}`);
  fixtures.push("codecs/geopackage.zip", "codecs/deflate.tif", "codecs/packbits.tif", "codecs/zstd.tif");
  const files = [
    "meshes/precipitation.nc",
    "meshes/countries.geojson",
    ...fixtures.map((name) => `test/fixtures/${name}`),
  ];
  for (const file of files) copyFileSync(file, path(basename(file)));
  await writeRamp("ramp.nc");
  // Columns 35 and 0 in equal parts, and columns 10 and 11 as 1 to 3.
  writeBoxes(
    path("boxes.geojson"),
    [{ name: "Seam", code: 1 }, -10, -80, 10, 80],
    [{ name: "East", code: 1 }, 107.5, -70, 117.5, 70],
  );
  writeBoxes(
    path("world.geojson"),
    [{ name: "West" }, -180, -90, 0, 90],
    [{ name: "East" }, 0, -90, 180, 90],
  );
});

test("the sample loads with one click, and gives a map, a legend and the command's table", async () => {
  await page.click("#sample");
  await expectText("#status", "177 rows");
  const rows = parseCsv(await table());
  expect(await page.textContent("#command")).toBe(
    "polyregrid aggregate precipitation.nc --regions countries.geojson --id name --var precipitation --stat mean -o precipitation_mean.csv",
  );
  expect(await textsOf("#title, #legend-title")).toEqual(["Annual precipitation in 2016", "Mean (mm)"]);
  expect(await textsOf(".message")).toEqual([]);
  expect(await colourAt(-25, -10)).toEqual(WHITE);
  expect(await colourAt(-55.5, -10.5)).not.toEqual(WHITE);

  await hover(-55.5, -10.5);
  await expectText("#readout", "Brazil");
  const { lon, lat, values } = JSON.parse(readFileSync("meshes/precipitation.json", "utf8"));
  const [mean, cell] = (await textsOf("#readout b")).map((text) => Number(text.replace(/,| mm/g, "")));
  expect(mean).toBeCloseTo(rows.find(({ name }) => name === "Brazil").precipitation_mean, 1);
  expect(cell).toBe(values[lat.indexOf(-10.5) * lon.length + lon.indexOf(-55.5)]);

  await page.check("#show-cells");
  await expectText("#legend-title", "precipitation (mm)");
  expect(await colourAt(-25, -10)).not.toEqual(WHITE);
});

test("a classic file gives the volume of rain that spherical zones do", async () => {
  const box = [-10, 0, 10, 20];
  await drop(path("precipitation.nc"), writeBoxes(path("sahel.geojson"), [{}, ...box]));
  await settled();
  await page.selectOption("#stat", "integral");
  await settled();
  expect(await page.textContent("#legend-title")).toBe("Integral (mm m2)");
  expect(parseCsv(await table())[0].precipitation_integral / 1e12 / volumeOfRain(box)).toBeCloseTo(1, 6);
});

test("deflated netCDF-4 from 0° to 360° is shown at any time and level, and saved at all of them", async () => {
  await page.setInputFiles("#data-picker", path("ramp.nc"));
  await settled("waiting");
  await hover(-5, 0);
  await expectText("#readout", "This cell 35 K");
  await page.setInputFiles("#regions-picker", path("boxes.geojson"));
  await settled();
  const means = series(12, (k) => [17.5, 10.75][k % 2] + 100 * ((k >> 1) % 2) + 1000 * (k >> 2));
  expect(parseCsv(await table()).map((row) => Number(row.t_mean))).toEqual(means);

  await page.getByRole("slider", { name: "Time" }).press("End");
  await expectText("#subtitle", "2001-01-03");
  expect(await textsOf("#rows td")).toEqual(["2,017.5", "2,010.8"]);
  await page.getByRole("slider", { name: "level" }).press("ArrowRight");
  await expectText("#subtitle", "500 hPa");
  expect(await textsOf("#rows td")).toEqual(["2,117.5", "2,110.8"]);

  await page.selectOption("#id", "code");
  await page.check("#dissolve");
  await page.selectOption("#variable", "land");
  await settled();
  expect(await table()).toBe("code,land_mean\n1,1\n");
});

test("doubles agree with the command's but for the rounding of another engine's sines", async () => {
  await drop(await writeRamp("doubles.nc", { Type: Float64Array }), path("countries.geojson"));
  await settled();
  const [downloaded, written] = (await bothTables()).map(parseCsv);
  expect(downloaded).toHaveLength(6 * 177);
  downloaded.forEach((row, k) => {
    expect({ ...row, t_mean: 0 }).toEqual({ ...written[k], t_mean: 0 });
    expect(Math.abs(row.t_mean - written[k].t_mean)).toBeLessThanOrEqual(1e-12 * written[k].t_mean);
  });
});

test("each format of data and of regions gives the command's table", async () => {
  const zipped = zipSync(
    Object.fromEntries(SHAPEFILE.map((name) => [`gis/${name}`, readFileSync(path(name))])),
  );
  saved("places.zip", zipped);
  saved("ramp.nc.gz", gzipSync(readFileSync(path("ramp.nc"))));
  for (const files of [
    ["deflate.tif", ...SHAPEFILE],
    ["packbits.tif", "places.zip"],
    ["zstd.tif", "geopackage.zip"],
    ["ramp.nc.gz", "indexed.fgb"],
    ["libkml.kml"],
  ]) {
    await drop(...files.map(path));
    await settled();
    expect(await table(), String(files)).toMatch(/^Zürich,.*\d$/m);
  }
});

test("a projected raster gives the command's table, and its classes can be chosen", async () => {
  const box = ["--to", "50km", "--to-crs", "EPSG:3035", "--bbox", "3500000,2500000,4500000,3500000"];
  const made = polyregrid("regrid", path("ramp.nc"), "--var", "land", ...box, "-o", path("laea.tif"));
  expect(made.status, made.stderr).toBe(0);
  await drop(path("laea.tif"), path("countries.geojson"));
  await settled();
  await page.selectOption("#stat", "fractions");
  await settled();
  expect(await table()).toMatch(/^Belgium,1$/m);
  expect(await page.textContent("#legend-title")).toBe("Share of class 1");
  expect(await page.textContent("#warnings")).toContain("outside the data");
});

test("a value says on how much of its region it rests", async () => {
  // Columns 0 to 2 are missing on the first day, and 0 and 1 on the second.
  const values = Float32Array.from(series(2 * 648, (k) => (k % 36 < (k < 648 ? 3 : 2) ? NaN : 7)));
  await drop(
    await writeNetcdf(path("holes.nc"), [
      ...globe(36, 18),
      days(2),
      variable("t", { time: 2, lat: 18, lon: 36 }, values),
    ]),
    writeBoxes(
      path("thin.geojson"),
      [{ name: "Thin" }, 0, 0, 32, 10],
      [{ name: "Bare" }, 0, 20, 10, 30],
      [{ name: "Whole" }, 40, 0, 50, 10],
    ),
  );
  await settled();
  expect(await page.textContent("#warnings")).toContain('In 1 region ("Thin") the data cover less than half');
  expect(await textsOf("#rows th")).toEqual(["Thinfrom 6% of its area", "Whole", "Bare"]);
  await page.getByRole("slider", { name: "Time" }).press("End");
  await expectText("#rows", "from 38% of its area");
  expect(parseCsv(await table()).map((row) => row.t_mean)).toEqual(["7", "", "7", "7", "", "7"]);
});

test("data and their mesh find each other, together or in either order", async () => {
  const mesh = await writeRamp("cells.nc");
  const values = Float32Array.from(series(648, (k) => k % 36));
  const data = await writeNetcdf(path("bare.nc"), [variable("v", { lat: 18, lon: 36 }, values)]);
  await drop(path("boxes.geojson"));
  await settled("waiting");
  for (const drops of [[[mesh, data]], [[data], [mesh]], [[mesh], [data]]]) {
    for (const files of drops) {
      await drop(...files);
      await page.waitForSelector('#status-bar:not([data-state="working"])');
    }
    expect(await page.textContent("#warnings")).toContain("those of cells.nc are used");
    expect(await table()).toBe("name,v_mean\nSeam,17.5\nEast,10.75\n");
    await page.click("#data-remove");
    await settled("waiting");
  }
});

test("a Shapefile's parts may come before it, and files of one name are not taken for two", async () => {
  await drop(path("places.dbf"), path("places.cpg"));
  await settled("waiting");
  expect(await page.textContent("#warnings")).toContain("cannot be used alone");
  await drop(path("places.shp"), path("ramp.nc"), path("ramp.nc"));
  await settled();
  expect(await page.textContent("#warnings")).toContain("only the last is used: ramp.nc");
  expect(await table()).toMatch(/^Zürich,/m);
});

test("a file with several layers offers them", async () => {
  const layers = {
    "boxes.geojson": readFileSync(path("boxes.geojson")),
    "world.geojson": readFileSync(path("world.geojson")),
  };
  await drop(path("ramp.nc"), saved("layers.zip", zipSync(layers)));
  await settled();
  expect(await page.textContent("#warnings")).toContain("2 layers");
  await page.selectOption("#layer", "world");
  await settled();
  expect(
    parseCsv(await table())
      .slice(0, 2)
      .map((row) => [row.name, row.t_mean]),
  ).toEqual([
    ["West", "26.5"],
    ["East", "8.5"],
  ]);
});

test("names stay text on the page, in the table and in the shell", async () => {
  const [markup, field] = ['<img src=x onerror="alert(1)">', "it's <i>$HOME</i>"];
  const names = [markup, '=1+1,"two"\nlines', "Côte & co"];
  const regions = writeBoxes(
    path("-a `b` $(c) <u>.geojson"),
    ...names.map((name, k) => [{ [field]: name }, 10 * k, 0, 10 * k + 10, 10]),
  );
  await drop(
    await writeRamp("o'clock; <b>.nc", { attributes: { long_name: markup, units: "<s>K" } }),
    regions,
  );
  await settled();
  expect(await textsOf("#rows th")).toEqual(names.toReversed());
  expect(await textsOf("#rows td")).toEqual(["2", "1", "0"]);
  await page.hover("#map");
  await expectText("#readout", "1 <s>K");
  expect(await textsOf("#title, #sort-names")).toEqual([markup, field]);
  expect(await page.locator("main :is(img, i, u, s)").count()).toBe(0);
  expect(await table()).toContain(`"'=1+1,""two""\nlines"`);
});

test("a damaged file gives its message and no stale table, and the page goes on", async () => {
  const [ramp, rain] = ["ramp.nc", "precipitation.nc"].map((name) => readFileSync(path(name)));
  // The chunks of t are the last that start with zlib's header.
  const inChunk = ramp.lastIndexOf(Buffer.of(0x78, 0x01)) + 20;
  await drop(path("ramp.nc"), path("boxes.geojson"));
  await settled();
  const sound = await table();
  for (const [name, bytes, message, remedy] of [
    ["cut.nc", rain.subarray(0, 100_000), "cut.nc is truncated", "ramp.nc"],
    [
      "flipped.nc",
      ramp.map((byte, at) => (at === inChunk ? ~byte : byte)),
      "flipped.nc is damaged",
      "ramp.nc",
    ],
    ["page.tif", "<html>Not found</html>", "page.tif is an HTML or XML page", "ramp.nc"],
    ["cut.geojson", readFileSync(path("boxes.geojson")).subarray(0, 90), "cut.geojson", "boxes.geojson"],
  ]) {
    await drop(saved(name, bytes));
    await settled("failed");
    expect(await page.textContent("#errors")).toContain(message);
    for (const stale of ["#download", "#command", "#rows"]) expect(await page.isVisible(stale)).toBe(false);
    await drop(path(remedy));
    await settled();
    expect(await page.textContent("#errors")).toBe("");
  }
  expect(await table()).toBe(sound);
});

test("a message that names a flag leads to its control, which holds for that file alone", async () => {
  await drop(
    path("ramp.nc"),
    writeBoxes(path("metres.geojson"), [{ name: "Utrecht" }, 130_000, 450_000, 140_000, 460_000]),
  );
  await settled("failed");
  await page.click("#errors button");
  await page.keyboard.type("EPSG:28992\n");
  await settled();
  // It lies near 5° E, in the first column.
  expect(parseCsv(await table()).map((row) => Number(row.t_mean))).toEqual([0, 100, 1000, 1100, 2000, 2100]);
  await drop(path("boxes.geojson"));
  await settled();
  expect(await page.textContent("#command")).not.toContain("--to-crs");
});

test("work shows its progress, and can be stopped and started again", async () => {
  await page.evaluate(() => {
    const watcher = new MutationObserver(() => {
      if (!document.querySelector("#progress[value]")) return;
      watcher.disconnect();
      document.querySelector<HTMLElement>("#stop").click();
    });
    watcher.observe(document.querySelector("#progress"), { attributes: true });
  });
  await drop(path("ramp.nc"), path("countries.geojson"));
  await settled("stopped");
  expect(await page.isVisible("#download")).toBe(false);
  await page.keyboard.press("Enter");
  await settled();
  expect(parseCsv(await table())).toHaveLength(6 * 177);
});

test("a narrow screen needs no sideways scrolling, and the keyboard reaches the values and the download", async () => {
  await page.setViewportSize({ width: 340, height: 700 });
  const tabTo = async (id) => {
    for (let presses = 0; (await page.evaluate(() => document.activeElement.id)) !== id; presses++) {
      expect(presses).toBeLessThan(20);
      await page.keyboard.press("Tab");
    }
  };
  const chooser = page.waitForEvent("filechooser");
  await tabTo("data-choose");
  await page.keyboard.press("Enter");
  await (await chooser).setFiles([path("ramp.nc"), path("world.geojson")]);
  await settled();
  await tabTo("map");
  await page.keyboard.press("ArrowLeft");
  await expectText("#readout", "WestMean 26.5 K");
  await page.keyboard.press("+");
  await expect.poll(() => textsOf("#ticks span"), { timeout: 60_000 }).not.toContain("180°");
  await tabTo("download");
  await Promise.all([page.waitForEvent("download"), page.keyboard.press("Enter")]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(340);
});
