/** GDAL's tag of XML, which holds the names, units, scales and offsets of bands. */

export interface Item {
  readonly name: string;
  readonly value: string;
  /** From 0. Absent for an item about the whole file. */
  readonly band?: number;
  /** Present where GDAL itself gives the item a meaning: description, nodata, scale, offset or unittype. */
  readonly role?: string;
}

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

export const unescape = (text: string): string =>
  text.replace(/&(amp|lt|gt|quot|apos);/g, (_, name: string) => ENTITIES[name]);

const escape = (text: string): string =>
  text
    .replace(/[&<>"]/g, (mark) => `&${Object.keys(ENTITIES).find((name) => ENTITIES[name] === mark)};`)
    .replaceAll("\0", "");

/** The items of the default domain. GDAL escapes their values twice. */
export function parseItems(xml: string): Item[] {
  return [...xml.matchAll(/<Item\s([^<>]*)>([^<]*)<\/Item>/g)].flatMap(([, head, content]) => {
    const attribute = (name: string): string | undefined =>
      new RegExp(`\\b${name}="([^"]*)"`).exec(head)?.[1];
    const [name, sample, role] = ["name", "sample", "role"].map(attribute);
    if (!name || attribute("domain")) return [];
    return {
      name: unescape(name),
      value: unescape(unescape(content)),
      band: sample ? Number(sample) : undefined,
      role,
    };
  });
}

export function formatItems(items: readonly Item[]): string {
  const lines = items.map(({ name, value, band, role }) => {
    const head = `name="${escape(name)}"${band === undefined ? "" : ` sample="${band}"`}${role ? ` role="${role}"` : ""}`;
    return `  <Item ${head}>${escape(escape(value))}</Item>\n`;
  });
  return `<GDALMetadata>\n${lines.join("")}</GDALMetadata>`;
}
