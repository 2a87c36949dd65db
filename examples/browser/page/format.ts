/** Numbers, units and names as the page spells them. The table's file has every digit. */
import type { RegionId } from "../../../src/grids/grid.js";

const PLAIN = new Intl.NumberFormat("en", { maximumSignificantDigits: 5 });
const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });

export function formatValue(value: number, units = ""): string {
  if (Number.isNaN(value)) return "no data";
  const size = Math.abs(value);
  const isExtreme = size >= 1e10 || (size > 0 && size < 1e-3);
  const digits = isExtreme
    ? value.toExponential(4).replace("+", "")
    : (size < 1e4 ? PLAIN : WHOLE).format(value);
  return `${digits.replaceAll("-", "−")} ${formatUnits(units)}`.trimEnd();
}

/** The unit 1 means a pure number. */
export const formatUnits = (units: string): string => (units === "1" ? "" : units);

export const withUnits = (text: string, units: string): string =>
  formatUnits(units) ? `${text} (${units})` : text;

export const counted = (count: number, noun: string): string =>
  `${WHOLE.format(count)} ${noun}${count === 1 ? "" : "s"}`;

export function formatBytes(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(bytes || 1) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["bytes", "kB", "MB", "GB"][power]}`;
}

/** Says on how much of a region a value rests, unless that is all or nothing. */
export const formatCover = (percent = 100): string =>
  percent < 0 || percent >= 100 ? "" : `from ${percent || "under 1"}% of its area`;

export const formatName = (id: RegionId): string => String(id ?? "") || "(no name)";

export function formatPlace([x, y]: readonly number[], spherical: boolean): string {
  if (!spherical) return `x ${formatValue(x)}, y ${formatValue(y)}`;
  const angle = (degrees: number, letters: string): string =>
    `${Math.abs(degrees).toFixed(2)}°${letters[Number(degrees >= 0)]}`;
  return `${angle(y, "SN")}, ${angle(x - 360 * Math.round(x / 360), "WE")}`;
}
