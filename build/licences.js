// Gathers the notices of all that a bundle holds.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { originsOf, readJson } from "./generated.js";

const NOTICE_FILE = /^(licen[cs]e|copying|notice)/i;
/** A package names code that it took from others in such a comment, and minifying drops it. */
const LEGAL_COMMENT = /\/\*(?:!|(?:(?!\*\/)[^])*?@license)[^]*?\*\//g;

const folderOf = (module) => /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(module)?.[0];

/** The folders of a package's dependencies, and of theirs. */
function dependenciesOf(folder) {
  const { dependencies = {} } = readJson(join(folder, "package.json"));
  const places = createRequire(resolve(folder, "package.json")).resolve.paths("any");
  return Object.keys(dependencies).flatMap((name) => {
    const found = places.map((place) => join(place, name)).find(existsSync);
    return [found, ...dependenciesOf(found)];
  });
}

/** The folders of the packages that a module belongs to or was made from. */
function packagesOf(module) {
  if (module.endsWith(".generated.ts")) return originsOf(module).map((name) => join("node_modules", name));
  const folder = folderOf(module);
  if (!folder) return [];
  // A package's ready-made bundle may hold its dependencies.
  return /^.dist.[^\\/]+$/.test(module.slice(folder.length)) ? [folder, ...dependenciesOf(folder)] : [folder];
}

/** build/licences holds what a package leaves out of its own files. */
function noticeOf(folder, modules) {
  const { name, version, license } = readJson(join(folder, "package.json"));
  const files = [
    ...readdirSync(folder)
      .filter((file) => NOTICE_FILE.test(file))
      .map((file) => join(folder, file)),
    join("build/licences", `${name.replace(/^@.*\//, "")}.txt`),
  ].filter(existsSync);
  if (files.length === 0)
    throw new Error(`${name} is bundled, but has no licence file. Add it to build/licences.`);
  const comments = modules.flatMap((module) => readFileSync(module, "utf8").match(LEGAL_COMMENT) ?? []);
  const texts = new Set([...files.map((file) => readFileSync(file, "utf8").trim()), ...comments]);
  return [`==== ${name} ${version} (${license}) ====`, ...texts].join("\n\n");
}

/** The text of LICENSES.txt for these chunks of a bundler's output. */
export function licencesOf(chunks) {
  const modules = new Set(chunks.flatMap((chunk) => chunk.moduleIds ?? []).filter(existsSync));
  const packages = new Map();
  for (const module of modules) {
    for (const folder of packagesOf(module)) packages.set(folder, [...(packages.get(folder) ?? []), module]);
  }
  const notices = new Set([...packages].map(([folder, taken]) => noticeOf(folder, taken)).sort());
  return `${["The files in this folder hold code, fonts and data from these packages.", ...notices].join("\n\n\n")}\n`;
}
