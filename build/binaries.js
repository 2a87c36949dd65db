// Puts the WebAssembly loops and the fonts in modules, as base64, so that no file need be found when they are used.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { generate } from "./generated.js";

const SELF = "build/binaries.js";
const ASSEMBLY = "src/simd/assembly";
const FLAGS = "-O3 --runtime stub --enable simd --noAssert --disableWarning 112 --outFile out.wasm".split(
  " ",
);

/** Compiles one entry of the assembly folder. */
export function compileAssembly(name, ...flags) {
  const sources = [...readdirSync(ASSEMBLY), "../constants.ts"].map((file) => join(ASSEMBLY, file));
  const origin = { packages: ["assemblyscript"], sources: [SELF, ...sources] };
  return generate(`src/simd/${name}.generated.ts`, origin, async () => {
    const { default: asc } = await import("assemblyscript/asc");
    let binary;
    const { error } = await asc.main([join(ASSEMBLY, `${name}.ts`), ...FLAGS, ...flags], {
      stderr: process.stderr,
      writeFile: (_, bytes) => (binary = bytes),
    });
    if (error) throw error;
    return { BINARY: Buffer.from(binary).toString("base64") };
  });
}

const TYPEFACE = "@fontsource/inter";
const SCRIPTS = ["latin", "latin-ext", "greek", "cyrillic", "vietnamese"];

export function embedFonts() {
  const fileOf = (script, weight) => `node_modules/${TYPEFACE}/files/inter-${script}-${weight}-normal.woff`;
  const fontsOf = (weight) => SCRIPTS.map((script) => readFileSync(fileOf(script, weight), "base64"));
  return generate("src/plot/fonts.generated.ts", { packages: [TYPEFACE], sources: [SELF] }, () => ({
    REGULAR: fontsOf(400),
    BOLD: fontsOf(600),
  }));
}
