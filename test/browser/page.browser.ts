import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { build, preview } from "vite";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { volumeOfRain } from "../support/rain.js";
import { scratchFolder } from "../support/run.js";

const path = scratchFolder();
const faults = [];
let server, browser, page;

function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  return process.env.CHROMIUM ?? found ?? expect.fail("Install Chromium, or set CHROMIUM to its path.");
}

beforeAll(async () => {
  const site = { root: "examples/browser", logLevel: "error", build: { outDir: path("site") } };
  await build(site);
  server = await preview({ ...site, preview: { host: "127.0.0.1", port: 0 } });
  const offline = ["background-networking", "component-update", "sync", "quic", "gpu"];
  const args = ["--no-first-run", ...offline.map((feature) => `--disable-${feature}`)];
  browser = await chromium.launch({ executablePath: findChromium(), args });
  page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  await page.goto(server.resolvedUrls.local[0]);
});
afterEach(async ({ task }) => {
  const folder = process.env.SCREENSHOTS;
  if (folder) await page.screenshot({ path: join(folder, `${task.name.replace(/\W+/g, "-")}.png`) });
  expect(faults.splice(0)).toEqual([]);
});
afterAll(async () => {
  await browser?.close();
  await server?.close();
});

async function totals() {
  await page.waitForSelector("#status.done, #status.failed");
  expect(await page.getAttribute("#status", "class"), await page.textContent("#status")).toBe("done");
  const texts = await Promise.all(["#before", "#after"].map((id) => page.textContent(id)));
  return texts.map((text) => Number(text.replaceAll(",", "")));
}

async function csvLines() {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  return readFileSync(await download.path(), "utf8")
    .trimEnd()
    .split("\n");
}

const drop = (text) =>
  page.evaluate((content) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([content], "mine.geojson"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, text);

const isPainted = (lon, lat) =>
  page.$eval(
    "#target-map",
    (map, [x, y]) => map.getContext("2d").getImageData(x * map.width, y * map.height, 1, 1).data[3] > 0,
    [(lon + 180) / 360, (90 - lat) / 180],
  );

test("a mesh gets all the rain, in a worker", async () => {
  for (const total of await totals()) expect(total / volumeOfRain()).toBeCloseTo(1, 10);
  expect(page.workers()).toHaveLength(1);
  const lines = await csvLines();
  expect([lines[0], lines.length]).toEqual(["cell,lon,lat,mean_mm,total_km3", 1 + 2562]);
});

test("countries get the rain that falls on them, and the sea stays blank", async () => {
  await page.selectOption("#target", "countries");
  const [before, after] = await totals();
  expect(after / before).toBeCloseTo(1, 10);
  expect([await isPainted(-55, -10), await isPainted(-25, -10)]).toEqual([true, false]);
  expect(await page.textContent("#warnings")).toBe("");
  expect(await csvLines()).toHaveLength(1 + 177);
});

test("a dropped file's regions get their totals, and their names stay text", async () => {
  const names = ["<b>Côte</b> & co", '=1+1,"two"'];
  const boxes = [[-10, 0, 10, 20], [10, 5, 25, 15]]; // prettier-ignore
  const features = boxes.map(([w, s, e, n], k) => ({
    properties: { name: names[k] },
    geometry: { type: "Polygon", coordinates: [[[w, s], [e, s], [e, n], [w, n], [w, s]]] }, // prettier-ignore
  }));
  await drop(JSON.stringify({ type: "FeatureCollection", features }));
  const volumes = boxes.map((box) => volumeOfRain(box));
  for (const total of await totals()) expect(total / (volumes[0] + volumes[1])).toBeCloseTo(1, 10);
  expect(await page.locator("#rows td:first-child").allTextContents()).toEqual(names);

  const rows = (await csvLines()).slice(1).map((line) => /^(.*),[^,]+,([^,]+)$/.exec(line));
  expect(rows.map((row) => row[1])).toEqual(['"<b>Côte</b> & co"', `"'=1+1,""two"""`]);
  rows.forEach((row, k) => expect(row[2] / volumes[k]).toBeCloseTo(1, 12));
});

test.each([
  ["lon,lat", "is not GeoJSON"],
  ["{}", "FeatureCollection"],
])("dropping %s gives a message and no stale result", async (text, message) => {
  await drop(text);
  expect(await page.textContent("#status.failed")).toContain(message);
  expect([await page.isVisible("#result"), await page.isVisible("#download")]).toEqual([false, false]);
});
