import { constants } from "node:buffer";
import sax from "sax";
import { PolyregridError } from "../../errors.js";
import { columnValues } from "../tables/cell-numbers.js";
import { decodeAs, decodeText } from "../text.js";
import { chooseLayer, damaged, LON_LAT, requireReadableSize } from "./feature-file.js";
import type { Geometry, Layer, Reading } from "./feature-file.js";

interface Placemark {
  readonly fields: Map<string, string>;
  readonly shapes: Geometry[];
  /** The folders that it is in. */
  readonly folders: readonly Element[];
}

interface Element {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string>>;
  text: string;
  name?: string;
}

/** The placemarks of all folders, or of the one that `--layer` names. Beside polygons, pins and paths only annotate. */
export function readKml(bytes: Buffer, reading: Reading): Layer {
  const { path, layer } = reading;
  requireReadableSize(path, bytes.length, constants.MAX_STRING_LENGTH);
  const { placemarks: all, textFields, hasLinks } = parseKml(textOf(bytes, reading), path);
  if (all.length === 0 && hasLinks) {
    const remedy = "Give the file that it links to, or save its contents from Google Earth";
    throw new PolyregridError("not-found", `${path} only links to other KML. ${remedy}.`);
  }
  const foldersOf = ({ folders }: Placemark): string[] => folders.flatMap(({ name }) => name ?? []);
  if (layer !== undefined) chooseLayer([...new Set(all.flatMap(foldersOf))], reading);
  const chosen = all.filter((mark) => layer === undefined || foldersOf(mark).includes(layer));
  const isAreal = ({ shapes }: Placemark): boolean => shapes.some(({ type }) => type === "Polygon");
  const marks = chosen.some(isAreal)
    ? chosen.filter((mark) => isAreal(mark) || mark.shapes.length === 0)
    : chosen;

  const columns = [...new Set(marks.flatMap(({ fields }) => [...fields.keys()]))].map((name) => {
    const rows = marks.map(({ fields }) => [fields.get(name) ?? ""]);
    const isText = textFields.has(name) || name === "name";
    return {
      name,
      values: isText ? rows.map(([cell]) => cell || null) : columnValues({ rows, separator: "," }, 0),
    };
  });
  const features = marks.map(({ shapes }, m) => ({
    properties: Object.fromEntries(columns.map(({ name, values }) => [name, values[m]])),
    geometry: shapes.length > 1 ? { type: "GeometryCollection", geometries: shapes } : (shapes[0] ?? null),
  }));
  return { format: "KML", features, crs: LON_LAT };
}

function textOf(bytes: Buffer, reading: Reading): string {
  const declared = /^\s*<\?xml[^>]*encoding=["']((?:iso|windows|shift|euc|gb|big|koi)[\w-]*)/i.exec(
    bytes.toString("latin1", 0, 200),
  );
  try {
    if (declared) return decodeAs(declared[1], bytes);
  } catch {
    // An encoding that Node lacks is guessed as one that is not named is.
  }
  return decodeText(bytes, reading);
}

function parseKml(
  text: string,
  path: string,
): { placemarks: Placemark[]; textFields: Set<string>; hasLinks: boolean } {
  const found = { placemarks: [] as Placemark[], textFields: new Set<string>(), hasLinks: false };
  const open: Element[] = [];
  let mark: Placemark | undefined;
  let rings: Float64Array[] = [];
  const parser = sax.parser(true);
  parser.onerror = ({ message }) => {
    // Names often have a bare ampersand, which does no harm.
    if (/entity/i.test(message)) return void parser.resume();
    throw damaged(path, `${message.split("\n")[0].toLowerCase()} in line ${parser.line + 1}`);
  };
  parser.onopentag = ({ name, attributes }) => {
    const tag = name.replace(/^.*:(?<!atom:)/, "");
    open.push({ tag, attributes: attributes as Element["attributes"], text: "" });
    if (tag === "Polygon") rings = [];
    if (tag === "NetworkLink") found.hasLinks = true;
    if (tag !== "Placemark") return;
    mark = {
      fields: new Map(),
      shapes: [],
      folders: open.filter((element) => /^(Folder|Document)$/.test(element.tag)),
    };
    found.placemarks.push(mark);
    if (attributes.id) mark.fields.set("id", String(attributes.id));
  };
  parser.ontext = parser.oncdata = (piece) => {
    if (open.length > 0) open[open.length - 1].text += piece;
  };
  parser.onclosetag = () => {
    const { tag, attributes, text } = open.pop()!;
    const parent = open.at(-1);
    if (tag === "name" && parent) parent.name = text.trim();
    if (tag === "SimpleField" && /string/i.test(attributes.type)) found.textFields.add(attributes.name);
    if (tag === "Placemark") mark = undefined;
    if (!mark || !parent) return;
    const field =
      tag === "SimpleData" ? attributes.name : tag === "value" ? parent.attributes.name : undefined;
    if (field !== undefined) mark.fields.set(field, text.trim());
    if (/^(name|description)$/.test(tag) && parent.tag === "Placemark") mark.fields.set(tag, text.trim());
    if (tag === "Polygon") mark.shapes.push({ type: "Polygon", coordinates: rings });
    if (tag !== "coordinates") return;
    const [coordinates, boundary] = [positionsOf(text), open.at(-2)?.tag];
    if (boundary === "outerBoundaryIs") rings.unshift(coordinates);
    else if (boundary === "innerBoundaryIs") rings.push(coordinates);
    else mark.shapes.push({ type: parent.tag === "Point" ? "Point" : "LineString", coordinates });
  };
  parser.write(text.trimStart()).close();
  return found;
}

/** Blanks part the points, but people also type them after commas. */
function positionsOf(text: string): Float64Array {
  const points = text.replace(/\s+/g, " ").replace(/ ?, ?/g, ",").split(" ").filter(Boolean);
  const values = new Float64Array(2 * points.length);
  points.forEach((point, p) => {
    const ordinates = point.split(",");
    for (const k of [0, 1])
      values[2 * p + k] = ordinates[k] && ordinates.length <= 3 ? Number(ordinates[k]) : NaN;
  });
  return values;
}
