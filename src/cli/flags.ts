/** Flags that several commands share. Their names in camel case are the pipeline's option names. */
import { Option, type Command } from "commander";
import { GEOMETRIES } from "../methods/geometry.js";
import { METHODS, MOST_NEIGHBOURS } from "../methods/names.js";
import {
  parseBox,
  parseList,
  parseShard,
  parseShare,
  parseSize,
  splitNames,
  wholeNumberParser,
} from "./parse.js";
import { hintAtRepeats, ListOption } from "./repeats.js";
import { ANTIMERIDIAN_RULES } from "../grids/regions/antimeridian-rules.js";
import { VECTOR_FRAMES } from "../grids/vectors/frames.js";

/** Adds groups of flags to a command. */
export function addFlags(command: Command, ...groups: readonly (readonly Option[])[]): Command {
  for (const option of groups.flat()) {
    command.addOption(option);
    hintAtRepeats(command, option);
  }
  return command;
}

/** Puts flags under one heading of the help. */
export const flagGroup = (heading: string, ...options: Option[]): Option[] =>
  options.map((option) => option.helpGroup(`${heading}:`));

export const only = (options: readonly Option[], ...names: string[]): Option[] =>
  options.filter((option) => names.includes(option.name()));

export const without = (options: readonly Option[], ...names: string[]): Option[] =>
  options.filter((option) => !names.includes(option.name()));

/** A flag whose value goes by another name than its own. */
function storedAs(name: string, option: Option): Option {
  option.attributeName = () => name;
  return option;
}

export const sourceFlags = (): Option[] =>
  flagGroup(
    "Source",
    storedAs(
      "variables",
      new ListOption("--var <names>", "only these variables, as a,b").argParser(parseList),
    ),
    new Option("--grid <file>", "the file that holds the source's grid or mesh"),
    new Option("--crs <crs>", "the source's CRS: an EPSG code, a PROJ string or WKT"),
    new Option("--lon <name>", "the variable of longitude or x, where no convention names it"),
    new Option("--lat <name>", "the variable of latitude or y"),
    new Option("--connectivity <name>", "the variable that lists each face's nodes"),
  );

export const valueFlags = (): Option[] =>
  flagGroup(
    "Values",
    new ListOption(
      "--derive <name[units]=formula>",
      "add a variable, computed in each cell and step; may be repeated",
    ).argParser((formula, earlier: readonly string[] = []) => [...earlier, formula]),
    new ListOption("--deaccumulate <names>", "turn running totals into the totals of each step").argParser(
      parseList,
    ),
    new Option("--restart <length>", "how often they start again: day, 12hour@06:00, never and so on"),
  );

export const missingFlag = (): Option =>
  new ListOption(
    "--missing <values>",
    "values that mean missing but are not declared, as -9999 or rain=-9999",
  )
    .argParser((word, earlier: string[] = []) => [...earlier, word])
    .helpGroup("Source:");

export const bboxFlag = (): Option =>
  new Option(
    "--bbox <W,S,E,N>",
    "only this part of a generated grid, in degrees or in the units of --to-crs",
  ).argParser(parseBox);

export const toCrsFlag = (): Option => new Option("--to-crs <crs>", "the target's CRS");

export const targetFlags = (): Option[] =>
  flagGroup(
    "Target",
    new Option("--to <grid>", "a file of cells, regions or points, or a name such as 1deg, n32, hp32 or 5km"),
    bboxFlag(),
    toCrsFlag(),
  );

export const pointFlags = (): Option[] =>
  flagGroup(
    "Points",
    new Option("--to-points", "take the stations or centres of the target's file as points"),
    new Option("--to-lon <name>", "the column or variable of their longitude or x"),
    new Option("--to-lat <name>", "that of their latitude or y"),
    new Option("--bin", "take the source as points, each of which falls whole into one cell"),
  );

export const unboundedFlag = (): Option =>
  new Option("--unbounded", "let second-order make new extremes, as a plain linear map does");

export const overlapFlags = (): Option[] =>
  flagGroup(
    "Weights",
    new Option("--method <name>", "how a target gets its value (default: conservative)").choices(METHODS),
    new Option("--neighbours <count>", "the centres that --method distance takes (default 4)").argParser(
      wholeNumberParser(1, MOST_NEIGHBOURS),
    ),
    unboundedFlag(),
    new Option("--source-mask <file:var>", "leave out source cells where this variable is 0 or missing"),
    new Option("--target-mask <file:var>", "leave out target cells where this variable is 0 or missing"),
    new Option("--geometry <name>", "where edges are straight; sphere for longitude and latitude").choices(
      GEOMETRIES,
    ),
    new Option("--engine <name>", "jsts is the slow reference, for plane or equal-area").choices([
      "fast",
      "jsts",
    ]),
  );

const savedWeightsFlags = (): Option[] =>
  flagGroup(
    "Weights",
    new Option("--weights <file>", "apply saved weights, ours or another tool's"),
    new Option("--transpose", "apply them from their target back to their source"),
  );

const STATISTICS =
  "mean (default), sum, integral, coverage, count, min, max, std, variance, median, p10 and the like, majority, minority, variety, fractions, circular-mean";

export const statisticFlags = (): Option[] =>
  flagGroup(
    "Statistics",
    storedAs(
      "stats",
      new ListOption(
        "--stat <names>",
        `one or more of ${STATISTICS}; VAR=NAME is for one variable`,
      ).argParser(parseList),
    ),
    new Option("--normalize <area>", "divide a mean by the covered area (default) or the target's").choices([
      "covered",
      "target",
    ]),
    new Option("--min-coverage <share>", "the share of a target that must be valid (default 0)").argParser(
      parseShare,
    ),
    new Option("--max-missing <share>", "the share of its overlap that may be missing (default 1)").argParser(
      parseShare,
    ),
    new Option(
      "--weight-by <file:var>",
      "weight by a field on any grid, such as population or a land fraction",
    ),
    new Option(
      "--weight-kind <kind>",
      "an amount in each cell, or a density or fraction (default: by its units)",
    ).choices(["amount", "density"]),
  );

const fillFlags = (): Option[] =>
  flagGroup(
    "Statistics",
    new Option("--fill <rule>", "give a missing target the nearest valid source value").choices(["nearest"]),
    new Option("--max-distance <length>", "how far --fill may reach, such as 50km (default: any distance)"),
  );

const vectorFlags = (): Option[] =>
  flagGroup(
    "Vectors",
    new ListOption(
      "--vector <u,v>",
      "move each pair as one vector, and write it as east and north",
    ).argParser((text, earlier: readonly string[] = []) => [...earlier, ...splitNames(text)]),
    new Option("--vector-frame <frame>", "what the components follow, if the file does not say").choices(
      VECTOR_FRAMES,
    ),
  );

/** What is read, and how it is moved, in `regrid` and `aggregate` alike. */
export const movingFlags = (): Option[] => [
  ...sourceFlags(),
  missingFlag(),
  ...valueFlags(),
  ...statisticFlags(),
  ...fillFlags(),
  ...vectorFlags(),
  ...savedWeightsFlags(),
  ...overlapFlags(),
];

export const outputFlag = (description: string): Option =>
  new Option("-o, --output <file>", description).helpGroup("Output:");

export const compressFlag = (): Option =>
  new Option("--compress [level]", "deflate the output, from 1 (the default level) to 9")
    .preset("1")
    .argParser(wholeNumberParser(0, 9))
    .helpGroup("Output:");

export const shardFlag = (by: string): Option =>
  new Option("--shard <I/N>", `do part I of N by ${by}, counting from 0; merge joins the parts`)
    .argParser(parseShard)
    .helpGroup("Running:");

export const threadsFlag = (): Option =>
  new Option("--threads <count>", "threads in all (default: one for each core)")
    .argParser(wholeNumberParser(1, 256))
    .helpGroup("Running:");

export const resourceFlags = (): Option[] => [
  threadsFlag(),
  new Option(
    "--memory <size>",
    "data held at once, such as 500M or 2G (default: 256M, or 32M a thread if that is more)",
  )
    .argParser(parseSize)
    .helpGroup("Running:"),
];

export const messageFlags = (): Option[] =>
  flagGroup(
    "Running",
    new Option("-q, --quiet", "print no warnings and no progress"),
    new Option("--strict", "make any warning an error"),
  );

/** How to read a file of regions: the target's if both sides are regions. */
export const regionFlags = (): Option[] =>
  flagGroup(
    "Regions",
    new Option(
      "--id <field>",
      "the field that names each region, or several as a,b (default: the feature's id or number)",
    ),
    new ListOption("--keep <fields>", "other fields to carry into the output, as a,b").argParser(parseList),
    new Option("--dissolve", "join the features that share an id"),
    new Option("--layer <name>", "the layer, in a file that has several"),
    new Option("--source-layer <name>", "the source's layer, if both sides are regions"),
    new Option("--antimeridian <rule>", "which way round an edge of over 180 degrees goes").choices(
      ANTIMERIDIAN_RULES,
    ),
  );

const PERIODS =
  "hour, day, week, dekad, month, season, quarter, year, all, a multiple such as 6hour, or edges as DATE,DATE,...";

export const timeFlags = (): Option[] =>
  flagGroup(
    "Time",
    new Option("--from <date>", "the first year, month or day to use"),
    new Option("--until <date>", "the last one"),
    new Option("--period <period>", `resample to ${PERIODS}`),
    new Option("--window <length>", "resample to rolling windows, such as 7day").conflicts("period"),
    new Option("--step <length>", "from one window to the next (default: one unit of the window)"),
    new ListOption(
      "--time-stat <names>",
      "the statistic over time: mean (default), sum, total, min, max and so on; VAR=NAME is for one variable",
    ).argParser(parseList),
    new ListOption(
      "--time-stamp <place>",
      "where a time without bounds sits in its step: start, middle, end or VAR=PLACE",
    ).argParser(parseList),
    new Option("--climatology", "join the same period of every year"),
    new Option("--time-first", "reduce each cell over time, and then over space"),
    new Option(
      "--min-time-coverage <share>",
      "the share of a period that must be valid (default: --min-coverage)",
    ).argParser(parseShare),
    new Option("--week-start <day>", "monday (default), wednesday, thursday, saturday or sunday").argParser(
      (day) => day.toLowerCase(),
    ),
    new Option("--utc-offset <hours>", "the zone whose midnight starts a day, such as 3 or +05:30"),
    new Option(
      "--period-labels <style>",
      "name periods by their first date (default), or as DHIS2 does",
    ).choices(["date", "dhis2"]),
    new Option("--smooth", "to finer periods, follow a continuous curve that keeps each step's mean"),
    new Option("--non-negative", "keep that curve from going below zero"),
  );
