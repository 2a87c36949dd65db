/** Shows the results at the chosen time and level. */
import { ignoreStop, TaskError, viewer } from "./background.js";
import { byId, setOptions } from "./dom.js";
import { withUnits } from "./format.js";
import { showMap } from "./map/map.js";
import { listenForView } from "./map/navigation.js";
import { describeProbes } from "./map/readout.js";
import { showMessage } from "./messages.js";
import type { Results } from "./results.js";
import { showRows } from "./rows.js";
import { STATISTICS } from "./statistics.js";
import { captionAt, offerSteps, readPosition, stepAt } from "./steps.js";
import { offerTakeaways } from "./takeaways.js";

/** Undefined while files are being opened. */
let results: Results | undefined;
let painting: Promise<void> | undefined;
let isStale = false;

/** Nothing that belongs to earlier choices can be read or saved while the next are worked out. */
export function hideResults(): void {
  results = undefined;
  describeProbes(undefined);
  byId("result").classList.add("stale");
  byId("takeaways").hidden = true;
}

export function present(next: Results): Promise<void> {
  results = next;
  const { job, field, regions, table } = next;
  offerSteps(field?.axes ?? []);
  byId("welcome").hidden = Boolean(field ?? regions);
  byId("layers").hidden = !table;
  if (table) offerTakeaways(job, table.csv);
  if (table)
    setOptions(
      byId("column"),
      table.columns.map((name) => [name, name.replace(/^.*_fractions_/s, "")]),
    );
  byId("column-control").hidden = !table || job.stat !== "fractions";
  return repaint();
}

/** Changes that come during one painting are all met by the next. */
function repaint(): Promise<void> {
  isStale = true;
  return (painting ??= (async () => {
    do {
      isStale = false;
      await paint().catch(report);
    } while (isStale);
    painting = undefined;
  })());
}

function report(error: unknown): void {
  if (error instanceof TaskError) showMessage("error", error.message);
  else ignoreStop(error);
}

function statisticOf({ job: { stat }, regions, table }: Results): string {
  if (table && stat === "fractions")
    return `Share of class ${byId<HTMLSelectElement>("column").selectedOptions[0].text}`;
  return regions?.kind === "points" && stat === "mean" ? "Value" : STATISTICS[stat!][0];
}

async function paint(): Promise<void> {
  const own = results;
  if (!own) return;
  const { job, field, regions, table } = own;
  const [axes, position] = [field?.axes ?? [], readPosition()];
  const column = byId<HTMLSelectElement>("column");
  const step = stepAt(axes, position);
  const rows = table?.csv.slice(table.starts[step], table.starts[step + 1]);
  const values =
    rows && (await viewer.run("readStep", { rows, column: column.selectedIndex - column.length }));
  if (own !== results) return;
  const covered = table?.covered?.subarray(step * values!.length, (step + 1) * values!.length);
  const statistic = statisticOf(own);
  const caption = captionAt(axes, position);
  if (table && values) {
    showRows({
      ids: regions!.ids,
      values,
      covered,
      headings: [job.id ?? "id", withUnits(statistic, field!.statUnits)],
      caption,
    });
    byId("takeaways").hidden = false;
  }

  const byRegion = byId<HTMLInputElement>("show-regions").checked ? values : undefined;
  const title = field?.title ?? (regions ? job.regions!.files[0].name : "Map");
  const subtitle =
    field &&
    [byRegion ? `${statistic} by ${regions!.kind.slice(0, -1)}` : "The data’s own cells", caption]
      .filter(Boolean)
      .join(" · ");
  const legend =
    field && withUnits(byRegion ? statistic : field.name, byRegion ? field.statUnits : field.units);
  try {
    await showMap({ job, position, byRegion }, { title, subtitle, legend });
  } catch (error) {
    if (!(error instanceof TaskError)) throw error;
    // Damage may lie in one step alone. The last picture must not pass for it.
    showMessage("error", error.message);
    await showMap({ job: { ...job, data: undefined }, position }, { title, subtitle });
  }
  if (own !== results) return;
  describeProbes({ field, ids: regions?.ids, values, covered, statistic });
  byId("result").classList.remove("stale");
}

byId("result").oninput = repaint;
listenForView(repaint);
