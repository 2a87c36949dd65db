/** The part of a dataset that meets an outline, whatever grids and meshes it has. */
import { findGrid, findGrids } from "../../conventions/find-grids.js";
import { groupFields } from "../../conventions/group-fields.js";
import { type Layout, namesIn, namesOf, variablesNamed } from "../../conventions/layouts/layout.js";
import { listLayouts } from "../../conventions/layouts/list.js";
import { findMeshLinks, type MeshLinks } from "../../conventions/mesh-links.js";
import type { FoundGrid, GridHints } from "../../conventions/named-grid.js";
import { brief, ignoreWarning, PolyregridError, unless } from "../../errors.js";
import type { Dataset } from "../../formats/dataset.js";
import { borrowMesh } from "./borrow-mesh.js";
import { amend, cutDataset, isOneRun, markedIndices, oldNumbers } from "./cut.js";
import { withSteadyLongitudes } from "./longitudes.js";
import type { Marks } from "./meeting.js";
import { cutMesh } from "./mesh.js";
import { restateGrid } from "./restate.js";
import { withoutStaleExtent } from "./stale.js";
import { keepVariables } from "./variables.js";
import { type MarkedGrid, windowsOf } from "./window.js";

export interface Outline {
  /** For messages. */
  readonly name: string;
  marksOn(found: FoundGrid): Promise<Marks>;
}

interface Marked extends MarkedGrid {
  readonly layout?: Layout;
}

/** `isImage` asks for a grid that the writer of GeoTIFF can read. */
export async function subsetOf(
  whole: Dataset,
  outline: Outline,
  given: GridHints,
  isImage: boolean,
): Promise<Dataset> {
  const { variables: wanted, gridDataset, warn } = given;
  const hints: GridHints = {
    ...given,
    variables: undefined,
    transient: true,
    warn: (warning) => warning.code !== "edge-variables" && warn(warning),
  };
  const holder = gridDataset ?? whole;
  const layouts =
    (await listLayouts({ ...hints, dataset: holder, warn: ignoreWarning }).catch(unless("no-grid"))) ?? [];
  const sort = (dataset: Dataset): ReturnType<typeof groupFields> =>
    groupFields(dataset, layouts, !gridDataset, []);
  let dataset = wanted ? keepVariables(whole, wanted, sort(whole), layouts) : whole;
  const { groups, onEdges } = sort(dataset);
  const grids =
    gridDataset && groups.length === 0 && onEdges.length > 0
      ? [{ ...(await findGrid(gridDataset, { ...hints, gridDataset: undefined })), fields: [] }]
      : await findGrids(dataset, hints);
  const layoutOf = ({ fields, names }: FoundGrid): Layout | undefined =>
    groups.find((group) => group.fields.includes(fields[0]))?.layout ??
    layouts.find(({ dimensions }) => `${dimensions}` === `${names.dimensions}`);

  const marked: Marked[] = [];
  for (const found of grids.map((one) => inFileShape(one, dataset)).filter((one) => !isNetwork(one, holder)))
    marked.push({ found, layout: layoutOf(found), marks: await outline.marksOn(found) });
  const meets = ({ marks }: Marked): boolean => marks[0].includes(1);
  if (!marked.some(meets)) throw await nothingMeets(dataset, outline, grids[0]);

  const isPartOf = ({ layouts: own }: MeshLinks, { layout, found }: Marked): boolean =>
    own.includes(layout!) && found.grid.shape.length === 1;
  const meshes = findMeshLinks(holder, layouts).filter((mesh) =>
    marked.some((one) => isPartOf(mesh, one) && meets(one)),
  );
  const others = marked.filter((one) => !meshes.some((mesh) => isPartOf(mesh, one)));
  const windows = others.filter(({ found }) => found.grid.shape.length > 1);
  const picks = new Map(windowsOf(dataset, windows));
  const lists = others.filter((one) => !windows.includes(one) && meets(one));
  for (const { found, marks } of lists) {
    const [name] = found.names.dimensions;
    for (const index of picks.get(name) ?? []) marks[0][index] = 1;
    picks.set(name, markedIndices(marks[0]));
  }
  const isCut = ({ found }: Marked): boolean =>
    found.names.dimensions.every((name) => picks.get(name)?.length);
  const uncut = others.filter((one) => !isCut(one));
  const missed = uncut.flatMap(({ found }) => found.fields);
  if (missed.length > 0) {
    const message = `${dataset.path}: these have no cell that meets ${outline.name}, and are left out: ${missed.join(", ")}.`;
    warn({ code: "skipped-variables", message, count: missed.length });
  }
  const outside = uncut.flatMap(({ found }) =>
    found.names.dimensions.filter((name) => !picks.get(name)?.length),
  );
  const strays = [...dataset.variables.values()].filter(({ dimensions }) =>
    dimensions.some((name) => outside.includes(name)),
  );
  dataset = cutDataset(amend(dataset, [], namesOf(strays)), picks);

  for (const mesh of meshes) {
    const [faces, nodes] = mesh.layouts.map((layout) => marked.find((one) => one.layout === layout));
    const markedFaces = faces?.marks[0] ?? new Uint8Array(mesh.layouts[0].shape[0]);
    const part = await cutMesh(gridDataset ?? dataset, mesh, markedFaces, nodes?.marks[0]);
    const known = { face: faces?.found.names.dimensions[0], node: nodes?.found.names.dimensions[0] };
    const fields = groups.flatMap((group) => group.fields);
    dataset = gridDataset ? borrowMesh(dataset, gridDataset, mesh, part, known, fields) : part.dataset;
  }

  const wrapped = [...picks].flatMap(([name, indices]) => (isOneRun(indices) ? [] : name));
  const ofLists = lists.flatMap(({ found }) => found.names.dimensions);
  dataset = await withSteadyLongitudes(
    withoutStaleExtent(dataset, picks),
    wrapped.filter((name) => !ofLists.includes(name)),
  );
  for (const { found, layout } of lists) {
    const [name] = found.names.dimensions;
    dataset = amend(
      dataset,
      oldNumbers(dataset, name, picks.get(name)!, layout?.layout === "HEALPix" ? "healpix_index" : undefined),
    );
  }
  for (const { found } of others.filter(isCut)) {
    const isGiven = found.grid.kind === "projected" && (gridDataset ?? given.crs ?? given.lon) !== undefined;
    dataset = await restateGrid(dataset, found, picks, isImage || isGiven);
  }
  return dataset;
}

/** A SCRIP file keeps its cells in a list, whatever their shape. */
function inFileShape(found: FoundGrid, dataset: Dataset): FoundGrid {
  const { grid, names } = found;
  if (grid.kind === "regions") {
    const remedy = "To choose some of them, filter the file of regions that they came from";
    throw new PolyregridError(
      "unsupported",
      `${dataset.path} holds regions, and only grids and meshes can be cut. ${remedy}.`,
    );
  }
  const list = dataset.variables.get("grid_center_lon")?.dimensions;
  if (!list || names.dimensions.every((name) => dataset.dimensions.has(name))) return found;
  return { ...found, grid: { ...grid, shape: [grid.size] }, names: { dimensions: list } };
}

/** The nodes and edges of UGRID's networks have no area, and stay whole. */
function isNetwork({ names }: FoundGrid, dataset: Dataset): boolean {
  return [...dataset.variables.values()]
    .filter(
      ({ attributes }) => "edge_node_connectivity" in attributes && !("face_node_connectivity" in attributes),
    )
    .flatMap((topology) =>
      variablesNamed(
        dataset,
        ["node_coordinates", "edge_coordinates"].flatMap((key) => namesIn(topology, key)),
      ),
    )
    .some(({ dimensions }) => dimensions.includes(names.dimensions[0]));
}

async function nothingMeets({ path }: Dataset, outline: Outline, found: FoundGrid): Promise<PolyregridError> {
  const { summariseGrid } = await import("../commands/grid-summary.js");
  const { extent, spherical } = await summariseGrid(found, ignoreWarning);
  const [west, south, east, north] = extent.map((side) => brief(side));
  const [x, y] = spherical ? ["longitude", "latitude"] : ["x", "y"];
  const remedy = spherical ? "" : " They have no CRS, which --crs gives.";
  return new PolyregridError(
    "not-found",
    `No cell of ${path} meets ${outline.name}. Its cells span ${x} ${west} to ${east} and ${y} ${south} to ${north}.${remedy}`,
  );
}
