import type { Progress } from "../pipeline/runtime.js";

interface ProgressBar {
  update(progress: Progress): void;
  clear(): void;
}

const WIDTH = 30;
/** Also the wait before the first drawing, so that a quick job shows no bar. */
const REDRAW_MILLISECONDS = 100;

/** A bar on one line of a terminal. It draws when told to, since timers stand still while a kernel runs. */
export function createProgressBar(terminal: { write(text: string): unknown }): ProgressBar {
  let drawnAt = performance.now();
  let visible = false;
  return {
    update({ stage, fraction }) {
      if (performance.now() - drawnAt < REDRAW_MILLISECONDS) return;
      const bar = "#".repeat(Math.round(fraction * WIDTH)).padEnd(WIDTH, ".");
      terminal.write(`\r${stage.padEnd(7)} [${bar}] ${Math.floor(100 * fraction)}%\x1b[K`);
      drawnAt = performance.now();
      visible = true;
    },
    clear() {
      if (visible) terminal.write("\r\x1b[K");
      visible = false;
    },
  };
}
