/** Every grid that a dataset offers, in the order in which they have a claim on its variables. */
import { PolyregridError } from "../../errors.js";
import { mappingOf } from "../grid-mapping.js";
import { axesLayout } from "./axes.js";
import { boundsOf, cornersOf } from "./bounds.js";
import { cellsLayout } from "./cells.js";
import { findAxisBounds, findCorners } from "./corners-only.js";
import { findEsmf } from "./meshes/esmf.js";
import { findExodus } from "./meshes/exodus.js";
import { findHealpix } from "./meshes/healpix.js";
import { findIcon } from "./meshes/icon.js";
import { findIndexArray } from "./meshes/index-array.js";
import { type Context, type Layout, namesOf } from "./layout.js";
import { mappedLayout } from "./mapped.js";
import { meshLayouts, type MeshSource } from "./meshes/mesh.js";
import { findMpas } from "./meshes/mpas.js";
import { cellsKey, dimensionsOf, findPairs, flaggedPair, isAxes, markRepeated, type Pair } from "./pairs.js";
import { withoutOutranked } from "./rivals.js";
import { findScrip } from "./meshes/scrip.js";
import { findSupergrid } from "./supergrid.js";
import { findUgrid } from "./meshes/ugrid.js";

export async function listLayouts(context: Context): Promise<Layout[]> {
  const { dataset } = context;
  const named = flaggedPair(context);
  const flagged = named && (await markRepeated(named, dataset));
  const pairs: Pair[] = [];
  for (const pair of findPairs(dataset)) pairs.push(await markRepeated(pair, dataset));
  const byFlags = flagged !== undefined || context.connectivity !== undefined;
  const meshes = byFlags
    ? []
    : [findUgrid, findMpas, findEsmf, findExodus].flatMap((find) => find(context) ?? []);
  const gridFiles = byFlags
    ? []
    : [
        ...(await findScrip(context)),
        ...findIcon(context),
        ...findSupergrid(context),
        ...findHealpix(pairs, context),
      ];
  const chosen = flagged
    ? [flagged]
    : (await withoutOutranked(pairs, dataset)).sort(
        (a, b) => precedence(b, context) - precedence(a, context),
      );
  if (meshes.length + gridFiles.length === 0) meshes.push(...(await plainMeshes(chosen, pairs, context)));

  const first = [...meshes.flatMap((mesh) => meshLayouts(mesh, context)), ...gridFiles];
  const taken = first.flatMap(({ dimensions, edgeDimensions = [] }) => [...dimensions, ...edgeDimensions]);
  const free = chosen.filter((pair) => !dimensionsOf(pair, dataset).some((name) => taken.includes(name)));
  const layouts = [
    ...first,
    ...free.flatMap((pair) => [
      ...findCorners(pair, pairs, context),
      layoutOf(pair, flagged ? [flagged] : free, pairs, context),
    ]),
  ];
  if (layouts.length === 0) layouts.push(...findAxisBounds(context));

  // Other coordinates of the same cells would be stale on a new grid.
  return layouts.map((layout) => {
    const beside = pairs.filter((pair) =>
      dimensionsOf(pair, dataset).some((name) => layout.dimensions.includes(name)),
    );
    const variables = beside.flatMap((pair) => [
      pair.x,
      pair.y,
      boundsOf(pair.x, dataset),
      boundsOf(pair.y, dataset),
      mappingOf(pair, dataset),
    ]);
    return { ...layout, describedBy: [...new Set([...layout.describedBy, ...namesOf(variables)])] };
  });
}

/** Places on the Earth go before projected ones, and a place for each cell before nominal axes. */
function precedence(pair: Pair, { dataset }: Context): number {
  // Axes rank between a list of places and an array of them.
  const rank = isAxes(pair) ? 1.5 : dimensionsOf(pair, dataset).length;
  const unconvincing = !pair.declared && !isAxes(pair) && !/lon/i.test(pair.x.name);
  return (
    (pair.kind === "lonlat" && !unconvincing ? 10 : 0) +
    (pair.kind === "lonlat" ? rank : Number(isAxes(pair)))
  );
}

async function plainMeshes(
  chosen: readonly Pair[],
  pairs: readonly Pair[],
  context: Context,
): Promise<MeshSource[]> {
  const { dataset, connectivity } = context;
  const points = chosen.filter((pair) => !isAxes(pair) && pair.x.shape.length === 1);
  // Of the lists of points that an array could number, the shortest is the one that it uses up.
  for (const pair of points.toSorted((a, b) => a.x.shape[0] - b.x.shape[0])) {
    if (!connectivity && cornersOf(pair, pairs, dataset)?.dimensions) continue;
    const mesh = await findIndexArray(pair, pairs, context);
    if (mesh) return [mesh];
  }
  if (!connectivity) return [];
  const message = `${dataset.path} has no list of nodes for ${connectivity} to number. Name it with --lon and --lat.`;
  throw new PolyregridError("no-grid", message);
}

function layoutOf(pair: Pair, rivals: readonly Pair[], pairs: readonly Pair[], context: Context): Layout {
  const { dataset } = context;
  if (isAxes(pair)) return axesLayout(pair, context);
  const corners = cornersOf(pair, pairs, dataset);
  const beside = rivals.filter((other) => cellsKey(other, dataset) === cellsKey(pair, dataset));
  const axes = beside.find((other) => isAxes(other) && (other.kind !== "lonlat" || !corners));
  // With several sets of places on the same dimensions, the axes cannot be those of all.
  const alone = !beside.some((other) => !isAxes(other) && other !== pair && other.kind === "lonlat");
  return axes && alone && pair.kind === "lonlat"
    ? mappedLayout(axes, pair, corners, context)
    : cellsLayout(pair, corners, context);
}
