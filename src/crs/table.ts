/** The codes of EPSG and ESRI, from the table that the build makes. Its two kinds of row are read here. */
import { type Definition, parseProjString, type ProjParameters } from "./proj-string.js";
import loadTable from "./table.lazy.js";
import { lettersOf } from "./wkt/methods.js";

/** The datums that a PROJ string may name, and that have a code. */
export const DATUMS: ProjParameters = {
  WGS84: "EPSG:4326",
  NAD83: "EPSG:4269",
  NAD27: "EPSG:4267",
  OSGB36: "EPSG:4277",
};

/** The two authorities share one range of numbers, and people put either name before any of them. */
const codeOfNumber = (number: string): string => `${Number(number) < 32767 ? "EPSG" : "ESRI"}:${number}`;

/** ESRI once gave out these numbers, which EPSG has since used for other maps. */
const TAKEN_TWICE = ["ESRI:4812", "ESRI:20002", "ESRI:20003"];

function rowOf(kind: "ALIASES" | "GEOGRAPHIC" | "PROJECTED", number: string): string[] | undefined {
  const table = loadTable()[kind];
  const start = table.indexOf(`\n${number} `) + 1;
  return start === 0 ? undefined : table.slice(start, table.indexOf("\n", start)).split(" ").slice(1);
}

/** A form is a PROJ string that many rows share, with a question mark for each of their values. */
const fill = (form: string, values: string[]): ProjParameters =>
  parseProjString(loadTable().FORMS[Number(form)].replaceAll("?", () => values.shift() as string));

export function definitionOfCode(code: string | undefined): Definition | undefined {
  if (code && TAKEN_TWICE.includes(code)) return undefined;
  const [, given] = /^(?:EPSG|ESRI):(\d+)$/.exec(code?.replace("OGC:CRS84", "EPSG:4326") ?? "") ?? [];
  const number = rowOf("ALIASES", given)?.[0] ?? given;
  const projected = rowOf("PROJECTED", number);
  if (!projected) return geographic(number);
  const [base, form, ...values] = projected;
  const { parameters, datum } = geographic(base) as Definition;
  const { north, ...own } = fill(form, values);
  const all = { ...parameters, units: undefined, ...own };
  return { parameters: all, code: codeOfNumber(number), datum, northFirst: north !== undefined };
}

function geographic(number: string): Definition | undefined {
  const row = rowOf("GEOGRAPHIC", number);
  if (!row) return undefined;
  const [names, form, ...values] = row;
  const code = codeOfNumber(number);
  return {
    parameters: fill(form, values),
    code,
    datum: { name: names.split("|")[0], code },
    northFirst: true,
  };
}

let byName: Map<string, string> | undefined;

/** Longitude and latitude on the datum of this name, as EPSG or ESRI spells it. */
export function definitionOfDatum(name: string): Definition | undefined {
  const keyOf = (text: string): string => lettersOf(text.replace(/^D_/, ""));
  byName ??= new Map(
    [...loadTable().GEOGRAPHIC.matchAll(/\n(\d+) (\S+)/g)]
      .reverse()
      .flatMap(([, number, names]) => names.split("|").map((one) => [keyOf(one), number] as const)),
  );
  return geographic(byName.get(keyOf(name)) ?? "");
}
