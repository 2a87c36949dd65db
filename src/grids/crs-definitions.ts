// @ts-expect-error The package has no types.
import definitions from "proj4js-definitions";

/** Codes in wide use that the package lacks. */
const MORE_CODES: Readonly<Record<string, string>> = {
  "EPSG:3857": "+proj=merc +R=6378137 +nadgrids=@null",
  "EPSG:8857": "+proj=eqearth +datum=WGS84",
  "ESRI:54008": "+proj=sinu +datum=WGS84",
  "ESRI:54009": "+proj=moll +datum=WGS84",
  "ESRI:54030": "+proj=robin +datum=WGS84",
  "OGC:CRS84": "+proj=longlat +datum=WGS84",
};

const CODE =
  /^(?:\+init=|urn:ogc:def:crs:|https?:\/\/.*\/def\/crs\/)?(?:([a-z]+)[:/](?:[\d.]*[:/])?)?(\d+|CRS84)$/i;

function definitionOfCode(authority: string, code: string): string[] {
  const name = `${authority}:${code}`.toUpperCase();
  const known = MORE_CODES[name] ?? (definitions as string[][]).find(([key]) => key === name)?.[1];
  return known ? [known] : [name];
}

/** The forms of a CRS to offer proj4, best first. */
export function crsDefinitions(crs: string): string[] {
  const text = crs.trim();
  const code = CODE.exec(text);
  if (code) return definitionOfCode(code[1] ?? "EPSG", code[2]);
  if (text.startsWith("{")) return [JSON.parse(text)];
  if (text.includes("Stereographic_North_Pole")) {
    return [
      text
        .replace("Stereographic_North_Pole", "Polar_Stereographic")
        .replace("Standard_Parallel_1", "latitude_of_origin"),
    ];
  }
  return [text];
}
