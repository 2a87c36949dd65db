import { verticalUnit } from "../../../conventions/vertical/units.js";
import { PolyregridError } from "../../../errors.js";
import { firstOutOfOrder } from "../../../grids/axes/axis.js";
import {
  parseAxisStatistic,
  readStatistics,
  type StatisticChoice,
  type StatisticOptions,
} from "../../options.js";

export interface LevelOptions extends StatisticOptions {
  /** The edges of the layers with commas between them, and perhaps a unit after the last: "1000,850,500hPa". */
  readonly levels: string;
  /** Set if these are no edges, but the levels to interpolate to. */
  readonly arePoints?: boolean;
}

/** The options on height, checked. */
export interface LevelRequest {
  readonly statistics: StatisticChoice;
  readonly edges: readonly number[];
  readonly unit?: string;
  /** The edges as they were typed. */
  readonly text: string;
  readonly flag: "--levels" | "--at";
}

export function readLevelOptions(options: LevelOptions): LevelRequest {
  const statistics = readStatistics(options, parseAxisStatistic);
  const { levels: text, arePoints } = options;
  const [flag, what] = arePoints ? (["--at", "levels"] as const) : (["--levels", "edges"] as const);
  const words = text.split(",").map((word) => /^\s*([-+]?[\d.]+(?:e[-+]?\d+)?)\s*([a-z]*)\s*$/i.exec(word));
  const edges = words.map((word) => Number(word?.[1]));
  const units = [...new Set(words.map((word) => word?.[2]).filter(Boolean))];
  const refuse = (problem: string): PolyregridError =>
    new PolyregridError(
      "bad-option",
      `${flag} ${problem}, as in 1000,850,500hPa or 0,10,50m, not "${text}".`,
    );
  if (edges.length < (arePoints ? 1 : 2) || !edges.every(Number.isFinite))
    throw refuse(arePoints ? "takes levels" : "takes two or more edges of layers");
  if (firstOutOfOrder(edges) >= 0) throw refuse(`takes ${what} that rise or fall steadily`);
  if (units.length > 1 || (units[0] && !verticalUnit(units[0])))
    throw refuse("takes one unit of pressure or length");
  return { statistics, edges, unit: units[0], text, flag };
}
