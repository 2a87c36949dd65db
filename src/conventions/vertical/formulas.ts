/**
 * The parametric vertical coordinates of CF, Appendix D. Each is written as the dot product of three
 * numbers that depend on the level and three that depend on the column, in pascals or metres.
 */

export type Terms = Readonly<Record<string, number>>;
export type Triple = [number, number, number];

export interface Formula {
  readonly standardName: string;
  readonly realm: "pressure" | "altitude" | "ocean";
  /** Terms with a value for each level. */
  readonly levelTerms: readonly string[];
  /** Single numbers that the levels depend on. */
  readonly constants?: readonly string[];
  /** Terms that may differ from column to column. */
  readonly columnTerms: readonly string[];
  /** The terms that are pure numbers. */
  readonly dimensionless: readonly string[];
  /** Set if levels may lie under the ground, and must be cut off there. */
  readonly meetsGround?: boolean;
  level(terms: Terms, index: number): Triple;
  column(terms: Terms): Triple;
}

/** Song and Haidvogel's stretching, which is none at all in the limit of a = 0. */
function stretching({ s, a, b }: Terms): number {
  if (a === 0) return s;
  const atSurface = Math.sinh(a * s) / Math.sinh(a);
  return (1 - b) * atSurface + b * (Math.tanh(a * (s + 0.5)) / (2 * Math.tanh(a / 2)) - 0.5);
}

const HYBRID_PRESSURE = "atmosphere_hybrid_sigma_pressure_coordinate";

export const FORMULAS: readonly Formula[] = [
  {
    standardName: HYBRID_PRESSURE,
    realm: "pressure",
    levelTerms: ["a", "b"],
    columnTerms: ["p0", "ps"],
    dimensionless: ["a", "b"],
    level: ({ a, b }) => [a, b, 0],
    column: ({ p0, ps }) => [p0, ps, 0],
  },
  {
    standardName: HYBRID_PRESSURE,
    realm: "pressure",
    levelTerms: ["ap", "b"],
    columnTerms: ["ps"],
    dimensionless: ["b"],
    level: ({ ap, b }) => [ap, b, 0],
    column: ({ ps }) => [1, ps, 0],
  },
  {
    standardName: "atmosphere_sigma_coordinate",
    realm: "pressure",
    levelTerms: ["sigma"],
    columnTerms: ["ps", "ptop"],
    dimensionless: ["sigma"],
    level: ({ sigma }) => [1 - sigma, sigma, 0],
    column: ({ ps, ptop }) => [ptop, ps, 0],
  },
  {
    standardName: "atmosphere_hybrid_height_coordinate",
    realm: "altitude",
    levelTerms: ["a", "b"],
    columnTerms: ["orog"],
    dimensionless: ["b"],
    level: ({ a, b }) => [a, b, 0],
    column: ({ orog }) => [1, orog, 0],
  },
  {
    standardName: "ocean_sigma_coordinate",
    realm: "ocean",
    levelTerms: ["sigma"],
    columnTerms: ["eta", "depth"],
    dimensionless: ["sigma"],
    level: ({ sigma }) => [1 + sigma, sigma, 0],
    column: ({ eta, depth }) => [eta, depth, 0],
  },
  {
    standardName: "ocean_s_coordinate",
    realm: "ocean",
    levelTerms: ["s"],
    constants: ["a", "b"],
    columnTerms: ["eta", "depth", "depth_c"],
    dimensionless: ["s", "a", "b"],
    level: (terms) => [1, terms.s, stretching(terms)],
    column: ({ eta, depth, depth_c }) => [eta, eta + depth_c, depth - depth_c],
  },
  {
    standardName: "ocean_s_coordinate_g1",
    realm: "ocean",
    levelTerms: ["s", "c"],
    columnTerms: ["eta", "depth", "depth_c"],
    dimensionless: ["s", "c"],
    level: ({ s, c }) => [1, s, c],
    column: ({ eta, depth, depth_c }) => [
      eta,
      depth_c * (1 + eta / depth),
      (depth - depth_c) * (1 + eta / depth),
    ],
  },
  {
    standardName: "ocean_s_coordinate_g2",
    realm: "ocean",
    levelTerms: ["s", "c"],
    columnTerms: ["eta", "depth", "depth_c"],
    dimensionless: ["s", "c"],
    level: ({ s, c }) => [1, s, c],
    column({ eta, depth, depth_c }) {
      const stretch = (eta + depth) / (depth_c + depth);
      return [eta, depth_c * stretch, depth * stretch];
    },
  },
  {
    standardName: "ocean_sigma_z_coordinate",
    realm: "ocean",
    levelTerms: ["sigma", "zlev"],
    constants: ["nsigma"],
    columnTerms: ["eta", "depth", "depth_c"],
    dimensionless: ["sigma", "nsigma"],
    meetsGround: true,
    // Since CF 1.9, the term that does not apply to a level is missing there, and nsigma may be left out.
    level({ sigma, zlev, nsigma }, index) {
      const follows = Number.isNaN(zlev) || (!Number.isNaN(sigma) && index < nsigma);
      if (follows) return [1 + sigma, sigma, 0];
      return [0, 0, Number.isNaN(sigma) || index >= nsigma ? zlev : NaN];
    },
    column: ({ eta, depth, depth_c }) => [eta, Math.min(depth_c, depth), 1],
  },
];

/** The least and the greatest value that the coordinate can have in a column. */
export function limitsOf({ realm }: Formula, terms: Terms): [number, number] {
  if (realm === "pressure") return [terms.ptop ?? 0, terms.ps];
  return realm === "altitude" ? [terms.orog, Infinity] : [-terms.depth, terms.eta];
}
