/**
 * Runs the command's files, and keeps their compiled code beside them, as Python does. That spares each thread of
 * every later run the compiling. build/command.js makes the files.
 */
import { accessSync, constants, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { cachedDataVersionTag, setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { isMainThread } from "node:worker_threads";
import { crc32 } from "node:zlib";

/** V8 takes cached code for any source of the same length, so only a file that is named by its hash gets a cache. */
const HASHED = /^\.\/.+-[\w-]{8}\.cjs$/;

// These help Node 20, and later ones lack the first. They come before all loading, since a cache serves one set of flags.
if (isMainThread && process.versions.node.startsWith("20.")) {
  // It compiles lukewarm code so eagerly that it takes a core from the job.
  setFlagsFromString("--interrupt-budget=150000");
  // The job's own threads keep the cores busy, so the collector would wait for its helpers.
  setFlagsFromString("--no-parallel-scavenge");
  // For the same reason a thread compiles its own hot loops. Peeling them would double that work.
  setFlagsFromString("--no-concurrent-recompilation");
  setFlagsFromString("--no-concurrent-osr");
  setFlagsFromString("--no-turbo-loop-peeling");
}

const plainRequire = createRequire(import.meta.url);
const importPackage = (specifier: string): Promise<unknown> => import(specifier);
const loaded = new Map<string, object>();

export function launch(name: string, exports: object = {}): void {
  const path = plainRequire.resolve(name);
  const source = readFileSync(path, "utf8");
  const script = attempt(() => cachedScript(source, path)) ?? new Script(source, { filename: path });
  script.runInThisContext()(exports, load, path, importPackage);
}

function load(name: string): unknown {
  if (!HASHED.test(name)) return plainRequire(name);
  if (!loaded.has(name)) {
    // Files may require one another, so the exports are listed before they are filled.
    loaded.set(name, {});
    launch(name, loaded.get(name));
  }
  return loaded.get(name);
}

function cachedScript(source: string, filename: string): Script | undefined {
  // Node has this from 20.15 on.
  if (!crc32) return undefined;
  // The tag stands for V8's version, its flags and the processor.
  const cache = `${filename}.${cachedDataVersionTag()}.cache`;
  const cachedData = attempt(() => readWhole(cache));
  if (cachedData) return new Script(source, { filename, cachedData });
  return isMainThread ? compileInto(cache, source, filename) : undefined;
}

/** V8 would run damaged code, so a cache ends with its checksum. */
const checksumOf = (code: Buffer): Buffer => Buffer.from(Uint32Array.of(crc32(code)).buffer);

function readWhole(cache: string): Buffer | undefined {
  const bytes = readFileSync(cache);
  const code = bytes.subarray(0, -4);
  return checksumOf(code).equals(bytes.subarray(-4)) ? code : undefined;
}

function compileInto(cache: string, source: string, filename: string): Script {
  accessSync(dirname(cache), constants.W_OK);
  // All functions are compiled now, since later runs need others than this one.
  setFlagsFromString("--no-lazy");
  const script = new Script(source, { filename });
  setFlagsFromString("--lazy");
  // Many runs may start at once, also on machines that share the folder.
  const draft = `${cache}.${Math.random()}`;
  try {
    const code = script.createCachedData();
    writeFileSync(draft, Buffer.concat([code, checksumOf(code)]));
    renameSync(draft, cache);
  } finally {
    rmSync(draft, { force: true });
  }
  return script;
}

/** No trouble with a cache, such as a folder that cannot be written, may stop a job. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
