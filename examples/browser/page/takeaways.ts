/** The table's file, and the command that makes the same. */
import { commandOf, type Job, tableNameOf } from "../job.js";
import { byId, element } from "./dom.js";
import { formatBytes } from "./format.js";

export function offerTakeaways(job: Job, csv: Blob): void {
  const link = byId<HTMLAnchorElement>("download");
  URL.revokeObjectURL(link.href);
  Object.assign(link, { href: URL.createObjectURL(csv), download: tableNameOf(job) });
  byId("download-size").textContent = `CSV, ${formatBytes(csv.size)}`;
  // A flag stays on one line with its value.
  const pieces = commandOf(job).split(/(?<= )(?=--?[a-z])/);
  byId("command").replaceChildren(...pieces.map((piece) => element("span", {}, piece)));
  byId("copy").textContent = "Copy";
}

byId("copy").onclick = async () => {
  try {
    await navigator.clipboard.writeText(byId("command").textContent);
    byId("copy").textContent = "Copied";
  } catch {
    getSelection()?.selectAllChildren(byId("command"));
    byId("copy").textContent = "Selected";
  }
};
