import { PolyregridError } from "../../errors.js";

const PATTERNS = {
  degrees: /^(\d+\.?\d*|\.\d+)deg$/i,
  regular: /^r(\d+)x(\d+)$/i,
  gaussian: /^n(\d+)$/i,
  cubedSphere: /^cs(\d+)$/i,
  triangles: /^ico(\d+)$/i,
  hexagons: /^hex(\d+)$/i,
};

export type GridFamily = keyof typeof PATTERNS;

/** One name of each family, for messages and help. */
export const GRID_NAME_EXAMPLES = "1deg, r360x180, n32, cs24, ico16 or hex16";

/** Whether the text has the form of a generated grid's name. Its numbers may still be out of range. */
export const isGridName = (text: string): boolean =>
  Object.values(PATTERNS).some((pattern) => pattern.test(text));

export function parseGridName(name: string): { family: GridFamily; numbers: number[] } {
  for (const [family, pattern] of Object.entries(PATTERNS)) {
    const numbers = pattern.exec(name)?.slice(1).map(Number);
    if (!numbers) continue;
    if (numbers.includes(0)) {
      throw new PolyregridError("bad-option", `The numbers in the grid name ${name} must be above 0.`);
    }
    return { family: family as GridFamily, numbers };
  }
  throw new PolyregridError("bad-option", `"${name}" is not a grid name, such as ${GRID_NAME_EXAMPLES}.`);
}

/** Refuses a name that asks for more of something than is allowed. */
export function requireAtMost(name: string, count: number, limit: number, what: string): void {
  if (count <= limit) return;
  throw new PolyregridError(
    "too-large",
    `The grid ${name} would have ${count} ${what}, and the limit is ${limit}. Use a coarser grid.`,
  );
}
