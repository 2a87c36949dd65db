import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { bundle } from "../support/bundle.js";
import { volumeOfRain } from "../support/rain.js";
import { launchChromium } from "./chromium.js";

const WORKER = `
import { EARTH_RADIUS, namedGrid, rectilinear, Regridder } from "polyregrid";
onmessage = ({ data: { lon, lat, values } }) => {
  const regridder = Regridder.between(rectilinear({ lon, lat }), namedGrid("hex16"));
  const volumes = regridder.apply(values).map((mean, cell) => mean * regridder.targetCovered[cell] || 0);
  postMessage((volumes.reduce((a, b) => a + b) * EARTH_RADIUS ** 2) / 1e12);
};`;

test("the built library moves all the rain onto a mesh in a browser, with no stand-ins", async () => {
  const code = await bundle(WORKER, { platform: "browser" });
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const volume = await page.evaluate(
    ([code, field]) =>
      new Promise((resolve, reject) => {
        const worker = new Worker(URL.createObjectURL(new Blob([code], { type: "text/javascript" })));
        worker.onmessage = ({ data }) => resolve(data);
        worker.onerror = ({ message }) => reject(new Error(message));
        worker.postMessage(JSON.parse(field));
      }),
    [code, readFileSync("meshes/precipitation.json", "utf8")],
  );
  expect(volume / volumeOfRain()).toBeCloseTo(1, 10);
});
