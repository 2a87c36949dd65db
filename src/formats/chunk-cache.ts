/** Keeps what was used last, up to a number of bytes. The newest entry stays, whatever its size. */
export class ChunkCache<Value> {
  private readonly entries = new Map<number | string, { value: Value; bytes: number }>();
  private bytes = 0;

  constructor(readonly limit: number) {}

  get(key: number | string): Value | undefined {
    const entry = this.entries.get(key);
    if (!entry) return undefined;
    this.entries.delete(key);
    this.entries.set(key, entry);
    return entry.value;
  }

  add(key: number | string, value: Value, bytes: number): Value {
    this.delete(key);
    this.bytes += bytes;
    for (const [oldKey, old] of this.entries) {
      if (this.bytes <= this.limit) break;
      this.entries.delete(oldKey);
      this.bytes -= old.bytes;
    }
    this.entries.set(key, { value, bytes });
    return value;
  }

  delete(key: number | string): void {
    this.bytes -= this.entries.get(key)?.bytes ?? 0;
    this.entries.delete(key);
  }

  clear(): void {
    this.entries.clear();
    this.bytes = 0;
  }
}
