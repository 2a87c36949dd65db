import { brief } from "../errors.js";
import type { Audit, Shares, SideAudit } from "../weight-files/audit.js";

/** The report of `check`, for people. */
export function auditText(path: string, audit: Audit): string {
  const { source, target, negative, faults } = audit;
  const rows = [
    ["File", `${path} (${audit.layout})`],
    ["Method", audit.variant ? `${audit.method} (${audit.variant})` : audit.method],
    ["Source", gridText(source)],
    ["Target", gridText(target)],
    [
      "Weights",
      `${audit.entries}, ${negative.count ? `${negative.count} negative, down to ${brief(negative.min, 3)}` : "none negative"}`,
    ],
    ...shareRows("Conservation", "source cells are handed on", source.shares),
    ...shareRows("Coverage", "target cells are covered", target.shares),
    ...faults.map(({ code, message }) => ["Fault", `${message} [${code}]`]),
    ["Result", faults.length === 0 ? "sound" : "not sound"],
  ];
  return rows.map(([label, text]) => `${label.padEnd(14)}${text}\n`).join("");
}

function gridText({ kind, shape, masked }: SideAudit): string {
  return `${shape.join(" × ")} cells${kind === "opaque" ? "" : ` (${kind})`}${masked ? `, ${masked} masked` : ""}`;
}

function shareRows(label: string, what: string, shares: Shares | undefined): string[][] {
  if (!shares) return [[label, "unknown, because the file lacks whole cell areas"]];
  const { whole, partial, none, aboveOne, min, max, worst } = shares;
  return [
    [
      label,
      `${whole} ${what} in full, ${partial} in part, ${none} not at all, ${aboveOne} more than in full`,
    ],
    ["", `shares from ${brief(min, 13)} to ${brief(max, 13)}`],
    ...worst.map(({ index, x, y, share, error }) => {
      const place = x === undefined || y === undefined ? "" : ` at (${brief(x)}, ${brief(y)})`;
      return ["", `cell ${index}${place} has ${brief(share, 10)}, off by ${brief(error, 3)}`];
    }),
  ];
}
