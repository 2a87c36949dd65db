import { openData } from "../../../conventions/open-data.js";
import type { Warn } from "../../../errors.js";
import type { Dataset } from "../../../formats/dataset.js";
import { takeOver } from "../../../formats/file-reader.js";
import { foldLeadTime } from "../../steps/time/lead-time.js";

/** Opens a file with its valid time along one dimension, if it has several steps. */
export async function openWithValidTime(path: string, warn?: Warn): Promise<Dataset> {
  const dataset = await openData(path, warn);
  return takeOver(dataset, () => foldLeadTime(dataset));
}

interface Entry {
  readonly opening: Promise<Dataset>;
  dataset?: Dataset;
  users: number;
}

/** Opens numbered files as they are needed, and beyond `limit` closes those that were needed longest ago. */
export class FileCache {
  readonly #entries = new Map<number, Entry>();

  constructor(
    private readonly open: (file: number) => Promise<Dataset>,
    private readonly limit: number,
  ) {}

  async use<T>(file: number, action: (dataset: Dataset) => Promise<T>): Promise<T> {
    const entry = this.#entries.get(file) ?? { opening: this.open(file), users: 0 };
    this.#entries.delete(file);
    this.#entries.set(file, entry);
    entry.users++;
    try {
      entry.dataset = await entry.opening;
      return await action(entry.dataset);
    } finally {
      entry.users--;
      this.close(this.limit);
    }
  }

  /** Closes idle files until only `keep` are open. */
  close(keep = 0): void {
    for (const [file, entry] of this.#entries) {
      if (this.#entries.size <= keep) return;
      if (entry.users > 0) continue;
      this.#entries.delete(file);
      entry.dataset?.close();
    }
  }
}
