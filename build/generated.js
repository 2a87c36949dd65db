// Modules that the build writes into src/. The first line of each names the packages that it is made from.
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";

export const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

/** Writes the constants that `make` gives to a module, unless it is newer than all that it is made from. */
export async function generate(target, { packages, sources }, make) {
  const versions = packages.map((name) => `${name} ${readJson(`node_modules/${name}/package.json`).version}`);
  const origin = `// ${versions.join(", ")}\n`;
  const changed = Math.max(...["build/generated.js", ...sources].map((file) => statSync(file).mtimeMs));
  if (existsSync(target) && statSync(target).mtimeMs > changed) {
    if (readFileSync(target, "utf8").startsWith(origin)) return;
  }
  const constants = Object.entries(await make()).map(
    ([name, value]) =>
      `export const ${name}: string${Array.isArray(value) ? "[]" : ""} = ${JSON.stringify(value)};\n`,
  );
  writeFileSync(target, origin + constants.join(""));
}

/** The packages that a generated module was made from. */
export const originsOf = (path) =>
  /^\/\/ (.*)/
    .exec(readFileSync(path, "utf8"))[1]
    .split(", ")
    .map((each) => each.split(" ")[0]);
