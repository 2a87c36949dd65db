import { Option } from "commander";
import { ANTIMERIDIAN_RULES } from "../grids/regions/antimeridian-rules.js";
import { flagGroup } from "./flags.js";
import { parseList } from "./parse.js";

/** How to read a file of regions: the target's if both sides are regions. */
export const regionFlags = (): Option[] =>
  flagGroup(
    "Regions",
    new Option("--id <field>", "the field that names each region (default: the feature's id or number)"),
    new Option("--keep <fields>", "other fields to carry into the output, as a,b").argParser(parseList),
    new Option("--dissolve", "join the features that share an id"),
    new Option("--layer <name>", "the layer, in a file that has several"),
    new Option("--source-layer <name>", "the source's layer, if both sides are regions"),
    new Option("--antimeridian <rule>", "which way round an edge of over 180 degrees goes").choices(
      ANTIMERIDIAN_RULES,
    ),
  );
