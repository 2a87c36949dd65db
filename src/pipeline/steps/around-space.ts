/** The steps on either side of the one in space: time, which comes before or after it, and vectors, which do both. */
import type { NamedGrid } from "../../conventions/named-grid.js";
import type { Warn } from "../../errors.js";
import type { Source } from "../open/source.js";
import type { SourceHints } from "../options.js";
import type { Runtime } from "../runtime.js";
import type { Regridded } from "./space/plan.js";
import type { TimeRequest } from "./time/request.js";
import type { VectorRequest } from "./vectors/options.js";

export interface AroundRequest {
  /** What `--var` names. */
  readonly variables?: readonly string[];
  /** Those, and the components of vectors. */
  readonly wanted?: readonly string[];
  /** What the source was opened with. */
  readonly hints: SourceHints;
  readonly time?: TimeRequest;
  readonly timeFirst?: boolean;
  readonly vectors?: VectorRequest;
}

/** A source that is ready to be regridded. */
export interface ReadySource {
  readonly source: Source;
  /** The variables to regrid, unless those are all. */
  readonly variables?: readonly string[];
  /** The variable of the input that each comes from, where its name has changed. */
  readonly origins?: ReadonlyMap<string, string>;
}

export interface StepsAround extends ReadySource {
  /** Adds the steps that follow the one in space. Give the `runtime` if all of the result will be read. */
  finish(regridded: Regridded, target: NamedGrid, runtime?: Runtime): Promise<Regridded>;
}

export async function addStepsAround(
  opened: Source,
  request: AroundRequest,
  warn: Warn,
): Promise<StepsAround> {
  const { time, timeFirst, vectors, hints } = request;
  const resampled = await withTimeFirst(opened, request, warn);
  const turned =
    vectors &&
    (await (await import("./vectors/plan.js")).turnVectors(resampled.source, vectors, hints, warn));
  const { source, variables } = turned ?? resampled;
  return {
    source,
    variables,
    origins: resampled.origins,
    async finish(regridded, target, runtime) {
      const projected = (await turned?.project(regridded, target)) ?? regridded;
      if (!time || timeFirst) return projected;
      return (await import("./time/order.js")).addTimeAfter(projected, source.job, time, warn, runtime);
    },
  };
}

async function withTimeFirst(opened: Source, request: AroundRequest, warn: Warn): Promise<ReadySource> {
  const { variables, wanted, time, timeFirst } = request;
  if (!time || !timeFirst) return { source: opened, variables };
  const { source, origins } = await (
    await import("./time/order.js")
  ).addTimeFirst(opened, wanted, time, warn);
  return { source, origins, variables: wanted && [...origins.keys()] };
}
