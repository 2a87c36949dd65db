import type { GridDescription } from "../../formats/coordinates.js";
import type { Dimension, Variable } from "../../formats/dataset.js";
import { firstFree } from "../../formats/variables.js";

export type Neighbour = Pick<Variable, "name" | "dimensions" | "shape">;

/** Some of a grid's variables. */
export type GridPart = Omit<GridDescription, "dimensions">;

/** Gives each thing the name that it asks for, with a number added if that is taken. */
export class Namer {
  readonly #variables: Set<string>;
  readonly #sizes = new Map<string, number>();

  constructor(neighbours: readonly Neighbour[] = []) {
    this.#variables = new Set(neighbours.map(({ name }) => name));
    for (const one of neighbours) one.dimensions.forEach((name, d) => this.#sizes.set(name, one.shape[d]));
  }

  variable(wanted: string): string {
    const name = firstFree(wanted, (name) => this.#variables.has(name));
    this.#variables.add(name);
    return name;
  }

  /** Nothing else may share a dimension of the grid. One that counts bounds or corners may be an earlier one. */
  dimension(wanted: string, size: number, use: "own" | "shared" = "own"): Dimension {
    const name = firstFree(wanted, (name) =>
      this.#sizes.has(name) ? use === "own" || this.#sizes.get(name) !== size : this.#variables.has(name),
    );
    this.#sizes.set(name, size);
    return { name, size };
  }
}
