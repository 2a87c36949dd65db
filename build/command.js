// The command has a CommonJS copy of the code, since Node 20 can cache no compiled ES module: see src/cli/launch.ts.

const THREAD_SCRIPT = /(new Worker\(new URL\("\.\/\w+)\.js/;
/** commander loads this, and with it Node's networking, for subcommands that are programs of their own. We have none. */
const SPAWNING = "require('node:child_process')";

const HASHED = "[name]-[hash].cjs";

/** Each file is one function, so that its text is compiled as it is read, with no copy. */
export const LAUNCHED = {
  format: "cjs",
  strict: true,
  entryFileNames: HASHED,
  chunkFileNames: HASHED,
  postBanner: "(function (exports, require, __filename, importPackage) {",
  postFooter: "});",
};

/** Gives each entry a small file of a fixed name, which launches it. */
export const launchers = {
  name: "launchers",
  transform: {
    filter: { code: [THREAD_SCRIPT, SPAWNING] },
    handler: (code) => code.replace(THREAD_SCRIPT, "$1.cjs").replace(SPAWNING, "undefined"),
  },
  // Cached code cannot call `import()`, which the bundler has left only for installed packages.
  renderChunk: (code) => code.replace(/\bimport\(/g, "importPackage("),
  generateBundle(_, files) {
    const emit = (fileName, code) =>
      this.emitFile({ type: "asset", fileName, source: `#!/usr/bin/env node\n${code}\n` });
    for (const { isEntry, name, fileName } of Object.values(files))
      if (isEntry) emit(`${name}.cjs`, `require("./launch.cjs").launch("./${fileName}");`);
    // Scripts call the command by this name too. As an ES module it starts a little slower.
    emit("cli.js", 'import "./cli.cjs";');
  },
};
