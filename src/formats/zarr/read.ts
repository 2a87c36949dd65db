import { product } from "../../arrays.js";
import { PolyregridError, type Warn } from "../../errors.js";
import { chunkedVariable, MAX_CHUNK_BYTES } from "../chunked-variable.js";
import type { Dataset, Values, Variable } from "../dataset.js";
import { damagedFile } from "../file-errors.js";
import { ChunkCache } from "../chunk-cache.js";
import { childPath, nameOf } from "../input/paths.js";
import { REMOTE_AT_ONCE } from "../input/reader.js";
import { bytesPerValue, containerVariable, datasetOf } from "../variables.js";
import { chunkLoader } from "./chunks.js";
import { consolidatedFiles } from "./consolidated.js";
import type { StoredType } from "./data-types.js";
import { fillAttribute } from "./fill-value.js";
import { attributesFromJson, isObject } from "./json.js";
import { type ArrayNode, readNode } from "./metadata.js";
import type { Store } from "./store.js";

const CACHE_BYTES = 2 ** 27;
/** Absent chunks take no room, so only this keeps a coordinate from claiming more than memory holds. */
const MAX_LENGTH = 2 ** 28;

/** The arrays of a store's root group, or its one array, as a dataset. It takes over `store`. */
export function openZarr(store: Store, warn: Warn): Dataset {
  const { path } = store;
  const root = readNode(store, "");
  if (!root) {
    const problem = "is a folder, but not a Zarr store: it has no zarr.json, .zgroup or .zarray";
    throw new PolyregridError("bad-file", `${path} ${problem}. Give the path of a file or a store.`);
  }
  const arrays =
    root.kind === "group" ? findArrays(store, warn) : new Map([[nameOf(path).split(".")[0] || "data", root]]);
  const cache = new ChunkCache<Values>(CACHE_BYTES);
  const variables = [...arrays].flatMap(([name, node]) => {
    if (node.stored) return withCrs(arrayVariable(store, name, node, node.stored, cache, warn), node, arrays);
    const type = JSON.stringify(node.document.dtype ?? node.document.data_type);
    warn({
      code: "unsupported-type",
      message: `${path}: ${name} is left out, since its type ${type} cannot be read.`,
    });
    return [];
  });
  return datasetOf(variables, {
    path,
    format: `Zarr v${root.version}`,
    attributes: root.kind === "group" ? attributesFromJson(root.attributes) : {},
    close: () => store.close(),
  });
}

function findArrays(store: Store, warn: Warn): Map<string, ArrayNode> {
  const arrays = new Map<string, ArrayNode>();
  const groups: string[] = [];
  for (const name of store.list()) {
    const node = readNode(store, `${name}/`);
    if (node?.kind === "group") groups.push(name);
    else if (node) arrays.set(name, node);
  }
  const absent = consolidatedArrays(store).find((name) => !arrays.has(name));
  if (absent)
    throw damagedFile(store.path, `its consolidated metadata lists ${absent}, which it does not hold`);
  if (groups.length > 0) {
    const remedy = `To read one, give the path of its folder, such as ${childPath(store.path.replace(/\.zip$/i, ""), groups[0])}`;
    const message = `${store.path} has groups (${groups.join(", ")}), which are not read. ${remedy}.`;
    if (arrays.size === 0) throw new PolyregridError("bad-file", message);
    warn({ code: "groups-skipped", message, count: groups.length });
  }
  return arrays;
}

/** Consolidated metadata can be out of date, so it serves only to notice an incomplete copy. */
function consolidatedArrays(store: Store): string[] {
  return consolidatedFiles(store)
    .filter(([key, node]) => key.endsWith("/.zarray") || node.node_type === "array")
    .map(([key]) => key.replace(/\/[^/]*$/, ""))
    .filter((name) => !name.includes("/"));
}

function arrayVariable(
  store: Store,
  name: string,
  node: ArrayNode,
  stored: StoredType,
  cache: ChunkCache<Values>,
  warn: Warn,
): Variable {
  const { shape, chunks } = node;
  const { type, units } = stored;
  const label = `${store.path}: ${name}`;
  if (product(chunks) * bytesPerValue(type) > MAX_CHUNK_BYTES) {
    throw new PolyregridError(
      "too-large",
      `${label} has chunks of [${chunks}], over the limit of 1 GiB. Write it in smaller chunks.`,
    );
  }
  if (shape.some((size) => size > MAX_LENGTH)) {
    throw new PolyregridError(
      "too-large",
      `${label} has the shape [${shape}], and a dimension's limit is ${MAX_LENGTH}. Write a part of it.`,
    );
  }
  const dimensions = node.dimensions.map(
    (dimension, d) => dimension ?? (shape.length === 1 ? name : `dim_${shape[d]}_${d}`),
  );
  const isCoordinate = dimensions.length === 1 && dimensions[0] === name;
  const attributes = {
    ...(units && { units }),
    ...(units?.includes("since") && { calendar: "proleptic_gregorian" }),
    ...attributesFromJson(node.attributes),
    // A coordinate has no missing values, whatever its unwritten chunks would hold.
    ...(!isCoordinate && fillAttribute(node, type, label, warn)),
  };
  return chunkedVariable(
    { name, type, dimensions, shape, chunks, attributes },
    chunkLoader(store, node, stored, name),
    cache,
    store.fetch && REMOTE_AT_ONCE,
  );
}

/** GDAL keeps the CRS in an attribute of the array, where CF has a variable for it. */
function withCrs(
  variable: Variable,
  { attributes }: ArrayNode,
  arrays: ReadonlyMap<string, unknown>,
): Variable[] {
  const wkt = isObject(attributes._CRS) ? attributes._CRS.wkt : undefined;
  if (typeof wkt !== "string" || attributes.grid_mapping || arrays.has("crs")) return [variable];
  return [
    { ...variable, attributes: { ...variable.attributes, grid_mapping: "crs" } },
    containerVariable("crs", { crs_wkt: wkt }),
  ];
}
