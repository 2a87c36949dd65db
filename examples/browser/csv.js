/** A number stays a number. Text is quoted, and marked as text where a spreadsheet would run it. */
function field(value) {
  if (typeof value !== "string") return Number.isFinite(value) ? value : "";
  return `"${/^(\s*[=+\-@]|[\t\r])/.test(value) ? "'" : ""}${value.replaceAll('"', '""')}"`;
}

/** A row for each cell. A mesh's cells have no names, so they come with their centres. */
export function toCsv({ names, centres, means, totals }) {
  const columns = {
    ...(centres ? { cell: names, lon: centres.x, lat: centres.y } : { name: names }),
    mean_mm: means,
    total_km3: totals,
  };
  const rows = names.map((_, cell) => Object.values(columns).map((column) => field(column[cell])));
  return [Object.keys(columns), ...rows].map((row) => `${row.join(",")}\n`).join("");
}
