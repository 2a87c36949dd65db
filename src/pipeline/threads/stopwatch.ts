export type Activity = "reading" | "building" | "applying" | "writing";

export type Seconds = Record<Activity, number>;

/** Adds up where one thread's time goes. Time in a nested activity counts for that one alone. */
export class Stopwatch {
  #seconds: Seconds = { reading: 0, building: 0, applying: 0, writing: 0 };
  #current: Activity | undefined;
  #since = 0;

  /** Time without an activity, such as waiting for another thread, is not counted. */
  async time<T>(activity: Activity | undefined, work: () => T | Promise<T>): Promise<T> {
    const outer = this.#switchTo(activity);
    try {
      return await work();
    } finally {
      this.#switchTo(outer);
    }
  }

  /** Counts another thread's time too. */
  add(seconds: Seconds): void {
    for (const activity of Object.keys(seconds) as Activity[]) this.#seconds[activity] += seconds[activity];
  }

  /** The totals since they were last taken. */
  take(): Seconds {
    const seconds = this.#seconds;
    this.#seconds = { reading: 0, building: 0, applying: 0, writing: 0 };
    return seconds;
  }

  #switchTo(activity: Activity | undefined): Activity | undefined {
    const [before, now] = [this.#current, performance.now()];
    if (before) this.#seconds[before] += (now - this.#since) / 1000;
    this.#current = activity;
    this.#since = now;
    return before;
  }
}
