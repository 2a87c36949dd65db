import type { Product } from "../field.js";
import { levelOfEdition1 } from "../levels.js";
import type { Octets } from "../octets.js";
import { CENTRES } from "../parameters/parameter-tables.js";
import { readValidity1 } from "./edition1-time.js";

/** The product definition section of edition 1. */
export function readProduct1(section: Octets, coefficients: Product["coefficients"]): Product {
  const isEcmwf = [section.unsigned(5), section.unsigned(26)].includes(CENTRES.ecmwf);
  const local = isEcmwf && section.bytes.length > 50 ? section.unsigned(41) : undefined;
  return {
    edition: 1,
    // Other centres may use ECMWF's tables, and then name it as their sub-centre.
    centre: section.unsigned(26) === CENTRES.ecmwf ? CENTRES.ecmwf : section.unsigned(5),
    code: [section.unsigned(4), section.unsigned(9)],
    level: levelOfEdition1(section.unsigned(10), section.unsigned(11), section.unsigned(12)),
    time: readValidity1(section, local),
    member: readMember(section, local),
    coefficients,
  };
}

/** ECMWF's local definitions that number the member in octet 50, and those that add octet 51. */
const [SHORT_MEMBERS, LONG_MEMBERS] = [
  [1, 13, 18, 26, 27, 28, 30, 31, 36, 40, 49],
  [12, 15, 16, 23],
];

function readMember(section: Octets, local = 0): number | undefined {
  if (LONG_MEMBERS.includes(local)) return section.unsigned(50, 2);
  return SHORT_MEMBERS.includes(local) ? section.unsigned(50) : undefined;
}
