import type { AnyGrid } from "../../../grids/grid.js";
import type { Mended } from "../../../grids/regions/mend.js";
import type { Runtime } from "../../runtime.js";
import { expectWork } from "../../threads/start.js";
import type { RegionHelp } from "./file.js";

/** Shares the mending of regions among all threads that it repays. */
export const regionHelp = ({ pool, hint }: Runtime, source?: AnyGrid): RegionHelp => ({
  hint,
  raster: source?.kind === "projected" ? source : undefined,
  async share(mending, perform) {
    const work = { kind: "outlines", mending } as const;
    const threads = expectWork(pool, work);
    const chunks: Mended[] = [];
    for await (const chunk of pool.share(work, mending.chunkStarts.length - 1, perform, { threads }))
      chunks.push(chunk);
    return chunks;
  },
});
