// tsc declares every module, but users need only the declarations that the package's entries reach.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, resolve } from "node:path";
import ts from "typescript";
import { readJson } from "./generated.js";

const entries = Object.values(readJson("package.json").exports).flatMap(({ types }) => types ?? []);
const reached = new Set(entries.map((path) => resolve(path)));
for (const path of reached) {
  for (const { fileName } of ts.preProcessFile(readFileSync(path, "utf8")).importedFiles)
    if (fileName.startsWith(".")) reached.add(resolve(dirname(path), fileName.replace(/\.js$/, ".d.ts")));
}

const FOLDER = "dist/types";
for (const path of readdirSync(FOLDER, { recursive: true }).map((name) => resolve(FOLDER, name)))
  if (path.endsWith(".d.ts") && !reached.has(path)) rmSync(path);
