import type { Product } from "../field.js";
import { MEANINGS } from "./parameter-meanings.js";
import {
  CENTRES,
  ECMWF_CODES,
  EDITION_1_CODES,
  EDITION_2_CODES,
  LOCAL_CODES,
  SPECIAL_NAMES,
} from "./parameter-tables.js";

export interface Parameter {
  /** The short name that ecCodes gives, or one made of the codes. */
  readonly name: string;
  /** The one made of the codes, by which it can always be asked for. */
  readonly codedName: string;
  readonly longName: string;
  readonly units?: string;
  /** Whether it is one horizontal component of a vector. */
  readonly isComponent: boolean;
}

/** Edition 1 leaves tables and numbers from here on to each centre. */
const FIRST_LOCAL = 128;
/** Under this discipline, ECMWF carries its tables of edition 1 into edition 2. */
const ECMWF_DISCIPLINE = 192;

export function findParameter(product: Product): Parameter {
  const { code, qualifier, time } = product;
  const entry = specialise(lookUp(product), product);
  const [known] = entry?.split(":") ?? [];
  const [listedUnits, longName] = entry ? MEANINGS[entry] : [undefined, `GRIB parameter ${code.join(".")}`];
  // In edition 2, a parameter's units are those before it is accumulated.
  const units = product.edition === 2 && time.process === "accum" ? timesSeconds(listedUnits) : listedUnits;
  const coded = `param_${code.join("_")}`;
  const suffix = qualifier
    ? `_${qualifier.replaceAll(".", "p").replaceAll("-", "m").replaceAll("+", "")}`
    : "";
  return {
    name: (known ?? coded) + suffix,
    codedName: coded + suffix,
    longName: qualifier ? `${longName}, ${qualifier.replaceAll("_", " ")}` : longName,
    units: qualifier?.startsWith("probability") ? "%" : units,
    isComponent: /^[uv] component/.test(longName) && (!qualifier || qualifier === "ens_mean"),
  };
}

function lookUp({ edition, centre, code }: Pick<Product, "edition" | "centre" | "code">): string | undefined {
  const key = code.join(".");
  if (edition === 2 && code[0] === ECMWF_DISCIPLINE)
    return lookUp({ edition: 1, centre, code: code.slice(1) });
  if (edition === 2) return EDITION_2_CODES[key] ?? LOCAL_CODES[centre]?.[key];
  const [table, number] = code;
  if (table < FIRST_LOCAL) return table <= 3 ? EDITION_1_CODES[number] : undefined;
  return centre === CENTRES.ecmwf ? ECMWF_CODES[key] : undefined;
}

/** The WMO's tables leave it to the level and the statistic to say that a temperature is the one at 2 m. */
function specialise(entry: string | undefined, { level, time, code }: Product): string | undefined {
  if (code[0] >= FIRST_LOCAL) return entry;
  const place = level.type === "heightAboveGround" ? `${level.value}m` : level.type;
  return (
    SPECIAL_NAMES[`${entry},${place},${time.process}`] ??
    SPECIAL_NAMES[`${entry},${place}`] ??
    SPECIAL_NAMES[`${entry},${time.process}`] ??
    entry
  );
}

const timesSeconds = (units: string | undefined): string | undefined =>
  units === "W m-2" ? "J m-2" : units?.replace(/^(kg m-2) s-1$/, "$1");
