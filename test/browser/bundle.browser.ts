import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { bundle } from "../support/bundle.js";

test.each([
  ["everything", "*"],
  ["grids and meshes", "{ Regridder, rectilinear, curvilinear, mesh, namedGrid }"],
])("a browser bundle of %s stands alone", async (name, imports) => {
  const text = await bundle(`export ${imports} from "polyregrid";`, { platform: "browser", minify: true });
  const contents = Buffer.from(text);
  const core = await import(`data:text/javascript,${encodeURIComponent(text)}`);
  const regridder = core.Regridder.between(core.namedGrid("r2x1"), core.namedGrid("r1x1"));
  expect(regridder.apply([1, 3])[0]).toBeCloseTo(2, 14);
  const kilobytes = (bytes) => `${Math.round(bytes.length / 1000)} kB`;
  console.log(`Bundle of ${name}: ${kilobytes(contents)} minified, ${kilobytes(gzipSync(contents))} gzipped`);
});
