/** Builds and serves the page, and does on it what a visitor does. */
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build, preview } from "vite";
import { afterAll, afterEach, beforeAll, beforeEach, expect } from "vitest";
import { dist, output, scratchFolder } from "../support/run.js";
import { launchChromium } from "./chromium.js";

export const path = scratchFolder();
export let page;
let server, browser;
const faults = [];

beforeAll(async () => {
  const site = { root: "examples/browser", logLevel: "error", build: { outDir: path("site") } };
  await build(site);
  server = await preview({ ...site, preview: { host: "127.0.0.1", port: 0 } });
  browser = await launchChromium();
});
beforeEach(async () => {
  const [address] = server.resolvedUrls.local;
  page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
  page.setDefaultTimeout(90_000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  // The page and its workers may only fetch their own files.
  page.context().on("request", (request) => {
    const isOwn =
      request
        .url()
        .replace(/^blob:/, "")
        .startsWith(address) && !request.url().includes("?");
    if (!isOwn || request.method() !== "GET") faults.push(`${request.method()} ${request.url()}`);
  });
  await page.goto(address);
  await settled("waiting");
});
afterEach(async ({ task }) => {
  const folder = process.env.SCREENSHOTS;
  if (folder)
    await page.screenshot({ path: join(folder, `${task.name.replace(/\W+/g, "-")}.png`), fullPage: true });
  await page.close();
  expect(faults.splice(0)).toEqual([]);
});
afterAll(async () => {
  await browser?.close();
  await server?.close();
});

export const textsOf = (selector) => page.locator(selector).allTextContents();

/** Waits for the work to end, which must be in this state. */
export async function settled(state = "done") {
  const bar = await page.waitForSelector('#status-bar[data-state]:not([data-state="working"])');
  expect(await bar.getAttribute("data-state"), await page.textContent("#errors")).toBe(state);
}

/** Waits for a text that follows a painting or a probe. */
export const expectText = (selector, text) =>
  expect.poll(() => page.textContent(selector), { timeout: 60_000 }).toContain(text);

export const drop = (...files) =>
  page.evaluate(
    (contents) => {
      const dataTransfer = new DataTransfer();
      for (const [name, base64] of contents)
        dataTransfer.items.add(
          new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name),
        );
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    },
    files.map((file) => [basename(file), readFileSync(file, "base64")]),
  );

/** The downloaded table, and the one that the page's command writes when a shell runs it in the scratch folder. */
export async function bothTables() {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  const script = `node=$1 cli=$2; cd "$3"; polyregrid() { "$node" "$cli" "$@"; }; ${await page.textContent("#command")}`;
  output("sh", "-c", script, "sh", process.execPath, join(dist, "cli.js"), path());
  return [await download.path(), path(download.suggestedFilename())].map((file) =>
    readFileSync(file, "utf8"),
  );
}

/** The downloaded table, which must be the command's to the last byte. */
export async function table() {
  const [downloaded, written] = await bothTables();
  expect(downloaded).toBe(written);
  return downloaded;
}

const onGlobe = (lon, lat) => [(lon + 180) / 360, (90 - lat) / 180];

/** For a map of the whole globe, as is the next. */
export async function hover(lon, lat) {
  const { width, height } = await page.locator("#map").boundingBox();
  const [x, y] = onGlobe(lon, lat);
  await page.hover("#map", { position: { x: x * width, y: y * height } });
}

export const colourAt = (lon, lat) =>
  page.$eval(
    "#canvas",
    (map, [x, y]) => [
      ...map
        .getContext("2d")
        .getImageData(x * map.width, y * map.height, 1, 1)
        .data.slice(0, 3),
    ],
    onGlobe(lon, lat),
  );
