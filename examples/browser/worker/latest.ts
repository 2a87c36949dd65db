import type { Warn, Warning } from "../../../src/errors.js";

/** Keeps the last thing that was made, and its warnings, for as long as what it depends on stays the same. */
export class Latest<T> {
  #held?: { readonly key: string; readonly value: T; readonly warnings: readonly Warning[] };
  readonly #discard?: (value: T) => void;

  constructor(discard?: (value: T) => void) {
    this.#discard = discard;
  }

  async get(dependsOn: readonly unknown[], make: (warn: Warn) => Promise<T>, warn?: Warn): Promise<T> {
    const key = JSON.stringify(dependsOn);
    if (this.#held?.key !== key) {
      if (this.#held) this.#discard?.(this.#held.value);
      this.#held = undefined;
      const warnings: Warning[] = [];
      this.#held = { key, value: await make((warning) => void warnings.push(warning)), warnings };
    }
    for (const warning of this.#held.warnings) warn?.(warning);
    return this.#held.value;
  }
}
