import { build } from "rolldown";

/** One module with all that some code imports. Paths in the code start from the project's root. */
export async function bundle(code, { platform, minify = false }) {
  const entry = `${process.cwd()}/entry.js`;
  const plugin = {
    name: "entry",
    resolveId: (id) => (id === entry ? id : null),
    load: (id) => (id === entry ? code : null),
  };
  // For a browser, an import from Node stays unresolved, which is made an error.
  const onLog = (_, log) => {
    if (log.code === "UNRESOLVED_IMPORT") throw new Error(log.message);
  };
  const { output } = await build({
    input: entry,
    platform,
    plugins: [plugin],
    onLog,
    write: false,
    output: { minify },
  });
  return output[0].code;
}
