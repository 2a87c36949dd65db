// Chooses which modules share a file. Each further file costs Node about a millisecond.
import { existsSync } from "node:fs";
import { resolve } from "node:path";

/**
 * Modules that are wanted together. Each goes, with all that it imports, in the first group that reaches it, so a
 * group needs only those before it. A module in no group has a small file of its own, and loads when it is needed.
 */
const GROUPS = {
  usual: [
    "pipeline/commands/regrid",
    "pipeline/steps/space/apply",
    "pipeline/steps/job",
    "pipeline/open/series/series",
    "formats/netcdf/netcdf4",
    "formats/netcdf/writer",
    "formats/netcdf/classic",
    "methods/conservative/chunks",
    "pipeline/runtime",
    "pipeline/open/generated-grid",
    "grids/regions/antimeridian-rules",
  ],
  time: ["time/builders", "pipeline/output/tables/table"],
  regions: [
    "pipeline/commands/aggregate",
    "pipeline/open/regions/file",
    "pipeline/weights/region-coverage",
    "pipeline/steps/space/missing-regions",
    "formats/features/geojson",
    "formats/features/geopackage/geopackage",
  ],
  projections: ["crs/crs", "methods/conservative/raster/plan", "conventions/describe/mapping"],
  geotiff: ["formats/geotiff/read"],
  stream: ["weights/streamed", "pipeline/slabs/stream/stream"],
  interpolation: [
    "methods/interpolation/chunks",
    "reduce/fill/filler",
    "weights/interpolation",
    "weights/bin",
  ],
  saved: ["pipeline/weights/saved"],
  library: ["regridder"],
};

/** These modules and all that they import before they run. */
function reachOf(names, graph) {
  const reached = new Set(names.map((name) => resolve("src", `${name}.ts`)));
  for (const id of reached) {
    if (id.endsWith(".ts") && !existsSync(id)) throw new Error(`build/chunks.js names ${id}, which is gone.`);
    for (const imported of graph.getModuleInfo(id)?.importedIds ?? []) reached.add(imported);
  }
  return reached;
}

/** Gives a function that names a module's file. What index.ts reaches is kept apart, as it must run in a browser. */
export function chunkNamer() {
  let groups, portable;
  return (id, graph) => {
    groups ??= Object.entries(GROUPS).map(([name, modules]) => [name, reachOf(modules, graph)]);
    portable ??= reachOf(["index"], graph);
    // The bundler wraps this for packages that require it.
    if (id.endsWith("node:fs")) return "usual-node";
    const [name] = groups.find(([, reached]) => reached.has(id)) ?? [];
    return name ? (portable.has(id) ? name : `${name}-node`) : null;
  };
}
