/** The table's rows at one time and level. */
import type { RegionId } from "../../../src/grids/grid.js";
import { byId, element } from "./dom.js";
import { counted, formatCover, formatName, formatValue } from "./format.js";

interface Rows {
  readonly ids: readonly RegionId[];
  readonly values: Float64Array;
  readonly covered?: Int8Array;
  readonly headings: readonly [names: string, values: string];
  readonly caption: string;
}

const MOST_ROWS = 200;
const COLUMNS = ["names", "values"] as const;

let shown: Rows;
let order = { column: "values", sign: -1 };

export function showRows(rows: Rows): void {
  const { ids, values, covered, headings, caption } = (shown = rows);
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  const isMissing = (region: number): number => Number(Number.isNaN(values[region]));
  const sought = byId<HTMLInputElement>("search").value.trim().toLowerCase();
  const found = [...ids.keys()].filter(
    (region) => !sought || formatName(ids[region]).toLowerCase().includes(sought),
  );
  found.sort((a, b) =>
    order.column === "names"
      ? order.sign * compare(formatName(ids[a]), formatName(ids[b]))
      : isMissing(a) - isMissing(b) || order.sign * (values[a] - values[b]) || 0,
  );
  const rowOf = (region: number): HTMLElement =>
    element(
      "tr",
      {},
      element(
        "th",
        { scope: "row" },
        formatName(ids[region]),
        element("small", { className: "hint" }, formatCover(covered?.[region])),
      ),
      element("td", {}, formatValue(values[region])),
    );
  byId("rows").replaceChildren(...found.slice(0, MOST_ROWS).map(rowOf));
  COLUMNS.forEach((column, k) => {
    const button = byId(`sort-${column}`);
    button.textContent = headings[k];
    button.parentElement!.ariaSort =
      column !== order.column ? null : order.sign > 0 ? "ascending" : "descending";
  });
  const count = Math.min(found.length, MOST_ROWS);
  const part = `${count < ids.length ? `${count} of ` : ""}${counted(ids.length, "row")}`;
  byId("rows-caption").textContent = [part, caption].filter(Boolean).join(" · ");
}

for (const column of COLUMNS) {
  byId(`sort-${column}`).onclick = () => {
    order = { column, sign: column === order.column ? -order.sign : 1 };
    showRows(shown);
  };
}
byId("search").oninput = () => showRows(shown);
