import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { expect, test } from "vitest";

test.each([
  ["everything", "*"],
  ["grids and meshes", "{ Regridder, rectilinear, curvilinear, mesh, namedGrid }"],
])("a browser bundle of %s stands alone", async (name, imports) => {
  const stdin = { contents: `export ${imports} from "polyregrid";`, resolveDir: "." };
  // For a browser, esbuild fails on any import from Node.
  const settings = { platform: "browser", bundle: true, minify: true, format: "esm", logLevel: "error" };
  const { outputFiles } = await build({ stdin, ...settings, write: false });
  const [{ contents, text }] = outputFiles;
  const core = await import(`data:text/javascript,${encodeURIComponent(text)}`);
  const regridder = core.Regridder.between(core.namedGrid("r2x1"), core.namedGrid("r1x1"));
  expect(regridder.apply([1, 3])[0]).toBeCloseTo(2, 14);
  const kilobytes = (bytes) => `${Math.round(bytes.length / 1000)} kB`;
  console.log(`Bundle of ${name}: ${kilobytes(contents)} minified, ${kilobytes(gzipSync(contents))} gzipped`);
});
