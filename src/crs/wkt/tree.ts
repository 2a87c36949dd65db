import { RADIANS } from "../../geometry/angles.js";

/** WKT of any version, and PROJJSON, as one kind of tree. */
export interface WktNode {
  /** In capitals. */
  readonly keyword: string;
  /** The texts, numbers and bare words in its brackets. */
  readonly values: string[];
  readonly children: WktNode[];
}

/** A real CRS is about ten deep. */
const MAX_DEPTH = 32;

/** A nameless node that holds all the text's outermost ones. */
export function parseWkt(text: string): WktNode {
  const open: WktNode[] = [{ keyword: "", values: [], children: [] }];
  for (const [, quoted, word, opens, closes] of text.matchAll(
    /"((?:[^"]|"")*)"|([^\s"[\](),]+)(\s*[[(])?|([\])])/g,
  )) {
    const parent = open.at(-1) as WktNode;
    if (opens) {
      const node = { keyword: word.toUpperCase(), values: [], children: [] };
      parent.children.push(node);
      open.push(node);
    } else if (closes) open.pop();
    else parent.values.push(quoted ?? word);
    if (open.length === 0 || open.length > MAX_DEPTH) break;
  }
  if (open.length !== 1) throw new Error("its brackets do not match");
  return open[0];
}

export const childOf = (node: WktNode | undefined, keyword: RegExp): WktNode | undefined =>
  node?.children.find((child) => keyword.test(child.keyword));

/** The nodes of a keyword at any depth, in the order of the text. */
export const within = (node: WktNode | undefined, keyword: RegExp): WktNode[] =>
  node?.children.flatMap((child) => (keyword.test(child.keyword) ? [child] : within(child, keyword))) ?? [];

type Json = { readonly [member: string]: unknown };

/** WKT's keyword for a member or a type of PROJJSON, where that is not the same word. */
const KEYWORDS: Readonly<Record<string, string>> = {
  base_crs: "BASEGEOGCRS",
  coordinate_system: "CS",
  datum_ensemble: "DATUM",
  parameters: "PARAMETER",
  prime_meridian: "PRIMEM",
  transformation: "ABRIDGEDTRANSFORMATION",
};
const NAMED_UNITS: Readonly<Record<string, number>> = {
  degree: RADIANS,
  "arc-second": Math.PI / 648000,
};

export function parseProjJson(text: string): WktNode {
  return { keyword: "", values: [], children: [nodeOf("", JSON.parse(text) as Json)] };
}

function nodeOf(member: string, json: Json): WktNode {
  const isCrs = member !== "base_crs" && /CRS$/.test(String(json.type));
  const keyword = isCrs ? String(json.type) : Object.hasOwn(KEYWORDS, member) ? KEYWORDS[member] : member;
  // A measure is a number, or else a number with its unit.
  const measure = json.value ?? json.longitude ?? json.semi_major_axis ?? json.radius;
  const { value = measure, unit = json.unit ?? (member === "prime_meridian" ? "degree" : undefined) } =
    Object(measure) as Json;
  const minor = Number((Object(json.semi_minor_axis) as Json).value ?? json.semi_minor_axis);
  const flattening = json.inverse_flattening ?? (minor < Number(value) ? 1 / (1 - minor / Number(value)) : 0);
  const values = [
    json.name ?? json.authority ?? json.subtype,
    value ?? json.code ?? json.direction,
    flattening,
  ];
  const children = Object.entries(json).flatMap(([name, inner]) =>
    [inner]
      .flat()
      .flatMap((one) => (name !== "unit" && one && typeof one === "object" ? nodeOf(name, one as Json) : [])),
  );
  const size =
    typeof unit === "string" ? (NAMED_UNITS[unit] ?? 1) : (unit as Json | undefined)?.conversion_factor;
  if (size) children.unshift({ keyword: "UNIT", values: ["", String(size)], children: [] });
  return { keyword: keyword.toUpperCase(), values: values.map(String), children };
}
