/** Any change of the files or the choices ends the work under way, and starts it afresh. */
import type { Role } from "../job.js";
import { calculator, ignoreStop, viewer } from "./background.js";
import { forgetChoices, listenForChoices } from "./choices.js";
import { byId } from "./dom.js";
import { counted } from "./format.js";
import { addFiles, inputs } from "./inputs.js";
import { resetZoom } from "./map/map.js";
import { clearMessages, showMessage } from "./messages.js";
import { listenForFiles, showFiles } from "./pickers.js";
import { hideResults, present } from "./present.js";
import { computeTable, openFiles, type Results } from "./results.js";
import { showStatus } from "./status.js";

let runs = 0;

function stop(): void {
  runs++;
  viewer.stop();
  calculator.stop();
}

async function run(notes: readonly string[]): Promise<void> {
  stop();
  const own = runs;
  clearMessages("error", "warning");
  for (const note of notes) showMessage("warning", note);
  showFiles();
  hideResults();
  const opened = await openFiles();
  const [table] = await Promise.all([computeTable(opened), present(opened)]);
  if (table && own === runs) await present({ ...opened, table });
  if (own === runs) conclude({ ...opened, table });
}

function conclude({ field, regions, table }: Results): void {
  if (table && regions) {
    const { length } = regions.ids;
    const rows = counted(length * (table.starts.length - 1), "row");
    const notes = byId("warnings").childElementCount;
    const advice = notes > 0 ? ` Please read ${counted(notes, "note")} below.` : "";
    showStatus(
      "done",
      `The table is ready: ${rows} for ${counted(length, regions.kind.slice(0, -1))}.${advice}`,
    );
  } else if (byId("errors").hasChildNodes())
    showStatus("failed", "There is no table yet. Change a file or a choice to go on.");
  else
    showStatus(
      "waiting",
      field
        ? "Now add a file of regions."
        : regions
          ? "Now add a file of data."
          : "Add a file of data and a file of regions.",
    );
}

const update = (notes: readonly string[] = []): void => void run(notes).catch(ignoreStop);

function forget(roles: readonly Role[]): void {
  roles.forEach(forgetChoices);
  if (roles.includes("data") && !roles.includes("grid")) delete inputs.grid;
  resetZoom();
}

listenForChoices(update);
listenForFiles(
  async (files, meant) => {
    stop();
    hideResults();
    showStatus("working", "Looking at the files…");
    try {
      const { replaced, notes } = await addFiles(files, meant);
      forget(replaced);
      update(notes);
    } catch (error) {
      showMessage("error", (error as Error).message);
      conclude({ job: {} });
    }
  },
  (role) => {
    delete inputs[role];
    forget([role]);
    update();
  },
);
byId("stop").onclick = () => {
  stop();
  showStatus("stopped", "Stopped.");
  byId("resume").focus();
};
byId("resume").onclick = () => update();
update();
