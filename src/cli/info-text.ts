import { brief } from "../errors.js";
import type { FileInfo, GridInfo, VariableInfo } from "../pipeline/commands/info.js";

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** The report of `info` for a person to read. */
export function infoText(info: FileInfo): string {
  const { path, grids, times, otherVariables, warnings } = info;
  const faults = warnings.map(({ code, message }) => `  ${code}: ${message.replace(`${path}: `, "")}`);
  const sections = [
    [`${path}: ${info.format}`],
    ...grids.map((grid, index) => gridLines(grid, grids.length > 1 ? `Grid ${index + 1}` : "Grid")),
    times.map(
      ({ dimension, steps, first, last }) =>
        `Time (${dimension}): ${counted(steps, "step")}, ${first}${steps > 1 ? ` to ${last}` : ""}`,
    ),
    otherVariables.length > 0
      ? [grids.length > 0 ? "Other variables" : "Variables", ...variableLines(otherVariables, "  ")]
      : [],
    faults.length > 0 ? ["Faults", ...faults] : grids.length > 0 ? ["No faults found."] : [],
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join("\n")}\n`)
    .join("\n");
}

function gridLines(grid: GridInfo, title: string): string[] {
  const { spherical, shareOfSphere, shape, dimensions } = grid;
  const [west, south, east, north] = grid.extent.map((value) =>
    Number.isFinite(value) ? brief(Number(value.toFixed(9))) : "?",
  );
  const [x, y] = spherical ? ["longitude", "latitude"] : ["x", "y"];
  const area = (value: number): string =>
    spherical && value >= 1e5 ? `${brief(value / 1e6, 6)} km²` : `${brief(value, 6)} ${grid.areaUnits}`;
  const share =
    shareOfSphere === undefined
      ? ", in a plane with no CRS"
      : `, ${brief(100 * shareOfSphere, 5)}% of the sphere`;
  const lengths = shape.map((size, d) => `${dimensions[d]} ${size}`).join(" × ");
  const variables = variableLines(grid.variables, "");
  return [
    `${title}: ${grid.layout}`,
    `  Why        ${grid.reason}`,
    grid.kind === "points"
      ? `  Points     ${grid.cells}`
      : `  Cells      ${grid.cells} (${lengths}), from ${area(grid.smallestCell)} to ${area(grid.largestCell)}`,
    `  Extent     ${x} ${west} to ${east}, ${y} ${south} to ${north}`,
    ...(grid.kind === "points" ? [] : [`  Area       ${area(grid.area)}${share}`]),
    `  Variables  ${variables.join(`\n${" ".repeat(13)}`) || "none"}`,
  ];
}

function variableLines(variables: readonly VariableInfo[], indent: string): string[] {
  const heads = variables.map(({ name, dimensions }) =>
    dimensions.length > 0 ? `${name}(${dimensions.join(", ")})` : name,
  );
  const width = Math.min(48, Math.max(0, ...heads.map((head) => head.length)));
  return variables.map(({ type, units, description }, i) =>
    [indent + heads[i].padEnd(width), type.padEnd(7), description, units && `[${units}]`]
      .filter(Boolean)
      .join("  ")
      .replace(/\s*\n\s*/g, " ")
      .trimEnd(),
  );
}
