import type { Level } from "./field.js";

/** A kind of level that has a number. */
interface LevelKind {
  readonly longName: string;
  readonly units: string;
  readonly positive?: "up" | "down";
  readonly standardName?: string;
}

const LEVEL_KINDS: Readonly<Record<string, LevelKind>> = {
  isobaricInhPa: { longName: "pressure", units: "hPa", positive: "down", standardName: "air_pressure" },
  heightAboveSea: {
    longName: "height above mean sea level",
    units: "m",
    positive: "up",
    standardName: "altitude",
  },
  heightAboveGround: { longName: "height above ground", units: "m", positive: "up", standardName: "height" },
  sigma: { longName: "sigma level", units: "1", positive: "down" },
  hybrid: { longName: "hybrid level number", units: "1", positive: "down" },
  depthBelowLand: {
    longName: "depth below the land surface",
    units: "m",
    positive: "down",
    standardName: "depth",
  },
  depthBelowSea: { longName: "depth below sea level", units: "m", positive: "down", standardName: "depth" },
  theta: { longName: "potential temperature", units: "K", positive: "up" },
  pressureFromGround: { longName: "pressure difference from the ground", units: "hPa", positive: "up" },
  potentialVorticity: { longName: "potential vorticity", units: "K m2 kg-1 s-1" },
  generalVertical: { longName: "model level number", units: "1" },
  soil: { longName: "soil level number", units: "1", positive: "down" },
};

/** Surfaces that need no number, with the same codes in both editions. */
const SURFACES: Record<number, string> = {
  1: "surface",
  2: "cloudBase",
  3: "cloudTop",
  4: "isothermZero",
  5: "adiabaticCondensation",
  6: "maxWind",
  7: "tropopause",
  8: "nominalTop",
  9: "seaBottom",
  200: "atmosphereSingleLayer",
};

/** The kind of level, and how many of the file's units make one of ours. */
type Numbered = Record<number, readonly [string, number]>;

const LEVELS_1: Numbered = {
  100: ["isobaricInhPa", 1],
  103: ["heightAboveSea", 1],
  105: ["heightAboveGround", 1],
  107: ["sigma", 10000],
  109: ["hybrid", 1],
  111: ["depthBelowLand", 100],
  113: ["theta", 1],
  115: ["pressureFromGround", 1],
  117: ["potentialVorticity", 1e9],
  160: ["depthBelowSea", 1],
  210: ["isobaricInhPa", 100],
};

const LAYERS_1: Numbered = {
  101: ["isobaricInhPa", 0.1],
  104: ["heightAboveSea", 0.01],
  106: ["heightAboveGround", 0.01],
  108: ["sigma", 100],
  110: ["hybrid", 1],
  112: ["depthBelowLand", 100],
  116: ["pressureFromGround", 1],
};

const LEVELS_2: Numbered = {
  100: ["isobaricInhPa", 100],
  102: ["heightAboveSea", 1],
  103: ["heightAboveGround", 1],
  104: ["sigma", 1],
  105: ["hybrid", 1],
  106: ["depthBelowLand", 1],
  107: ["theta", 1],
  108: ["pressureFromGround", 100],
  109: ["potentialVorticity", 1],
  150: ["generalVertical", 1],
  151: ["soil", 1],
  160: ["depthBelowSea", 1],
};

/** ECMWF's lowest soil layer ends below the 255 cm that one octet holds, and is written with all bits set. */
const OPEN_ENDED = 255;

export function levelOfEdition1(code: number, high: number, low: number): Level {
  if (LAYERS_1[code]) {
    const [type, scale] = LAYERS_1[code];
    const isOpen = type === "depthBelowLand" && low === OPEN_ENDED;
    return { type: layerOf(type), value: high / scale, second: isOpen ? undefined : low / scale };
  }
  const [type, scale] = LEVELS_1[code] ?? [code === 102 ? "meanSea" : (SURFACES[code] ?? `level${code}`), 1];
  return { type, value: (256 * high + low) / scale };
}

export function levelOfEdition2(code: number, value = 0, secondCode: number, second?: number): Level {
  const named = { ...SURFACES, 10: "atmosphere", 101: "meanSea" }[code];
  const [type, scale] = LEVELS_2[code] ?? [named ?? `level${code}`, 1];
  if (secondCode === 255 || (named && secondCode === code)) return { type, value: value / scale };
  if (secondCode === code)
    return { type: layerOf(type), value: value / scale, second: second && second / scale };
  if (code === 1 && secondCode === 8) return { type: "entireAtmosphere", value: 0 };
  return { type: `${type}_to_${levelOfEdition2(secondCode, 0, 255).type}`, value: value / scale };
}

const layerOf = (type: string): string => (type === "isobaricInhPa" ? "isobaricLayer" : `${type}Layer`);

export const kindOfLevel = (type: string): LevelKind | undefined =>
  LEVEL_KINDS[type === "isobaricLayer" ? "isobaricInhPa" : type.replace(/Layer$/, "")];
