/** What a variable's attributes, or failing those its name, say about it as a horizontal coordinate. */
import type { Variable } from "../../formats/dataset.js";
import { textAttribute } from "../../formats/variables.js";
import { isNumeric } from "../unpack.js";

export type CoordinateKind = "lonlat" | "rotated" | "plane";

export interface Role {
  readonly axis: "x" | "y";
  readonly kind: CoordinateKind;
  /** False if only the name says so. */
  readonly declared: boolean;
}

const METRES: readonly (readonly [RegExp, number])[] = [
  [/^(m|met(er|re)s?)$/, 1],
  [/^(km|kilomet(er|re)s?)$/, 1000],
  [/^(cm|centimet(er|re)s?)$/, 0.01],
  [/^(ft|foot|feet|international.foot)$/, 0.3048],
  [/^(us.survey.f(oo|ee)t|us.ft|ft.?us)$/, 1200 / 3937],
];

const lowered = (variable: Variable, name: string): string =>
  textAttribute(variable, name)?.toLowerCase() ?? "";

/** The length of the variable's unit, if that is one, such as "km" or "100 km". */
export function metresPerUnit(variable: Variable): number | undefined {
  const [, factor = "1", unit] = /^(?:([\d.e+]+)\s*\*?\s*)?(.*)$/s.exec(
    lowered(variable, "units"),
  ) as string[];
  const metres = METRES.find(([pattern]) => pattern.test(unit))?.[1];
  return metres && metres * Number(factor);
}

export function angleUnit(variable: Variable): "degrees" | "radians" | undefined {
  const units = lowered(variable, "units");
  if (/^(rad|radians?)([ _]?(east|north|e|n))?$/.test(units)) return "radians";
  return /^((decimal.|arc.?)?(deg|degrees?)|°)[ _.]?(east|north|e|n)?$/.test(units) ? "degrees" : undefined;
}

const STANDARD_NAMES: Readonly<Record<string, readonly ["x" | "y", CoordinateKind]>> = {
  longitude: ["x", "lonlat"],
  latitude: ["y", "lonlat"],
  grid_longitude: ["x", "rotated"],
  grid_latitude: ["y", "rotated"],
  projection_x_coordinate: ["x", "plane"],
  projection_y_coordinate: ["y", "plane"],
  projection_x_angular_coordinate: ["x", "plane"],
  projection_y_angular_coordinate: ["y", "plane"],
};

export function roleOf(variable: Variable): Role | undefined {
  if (!isNumeric(variable) || variable.shape.length === 0) return undefined;
  const standardName = lowered(variable, "standard_name");
  if (Object.hasOwn(STANDARD_NAMES, standardName)) {
    const [axis, kind] = STANDARD_NAMES[standardName];
    return { axis, kind, declared: true };
  }
  const label = lowered(variable, "long_name");
  const rotated = /^s?rl(on|at)/i.test(variable.name) || /(?<!un)rotated/.test(label);
  const angular = (axis: Role["axis"], declared: boolean): Role => ({
    axis,
    kind: rotated ? "rotated" : "lonlat",
    declared,
  });
  const units = lowered(variable, "units");
  const axis = ["axis", "cartesian_axis", "_CoordinateAxisType"]
    .map((name) => lowered(variable, name))
    .find(Boolean);
  const isAngle = angleUnit(variable) !== undefined;
  if ((isAngle && /(east|[^e]e|ee[ _]?e)$/.test(units)) || axis === "lon") return angular("x", true);
  if ((isAngle && /(north|[^a]n)$/.test(units)) || axis === "lat") return angular("y", true);

  const unitless = /^(|1|none|unknown|-)$/.test(units);
  const named = /lon/i.test(variable.name) ? "x" : /lat/i.test(variable.name) ? "y" : undefined;
  const labelled = /^longitude\b/.test(label) ? "x" : /^latitude\b/.test(label) ? "y" : undefined;
  const along = /^(geo)?x$/.test(axis ?? "") ? "x" : /^(geo)?y$/.test(axis ?? "") ? "y" : undefined;
  if (along && isAngle) return angular(along, true);
  const hinted = labelled ?? named;
  if (hinted && (isAngle || unitless)) return angular(hinted, labelled !== undefined);
  if (along) return { axis: along, kind: "plane", declared: true };

  const plane = /^(xc?|easting)$/i.test(variable.name)
    ? "x"
    : /^(yc?|northing)$/i.test(variable.name)
      ? "y"
      : undefined;
  if (plane && isAngle) return angular(plane, false);
  return plane && (unitless || metresPerUnit(variable))
    ? { axis: plane, kind: "plane", declared: false }
    : undefined;
}

/** The names that the y of a pair would have, in lower case, if it were spelt like its x. */
export function twinNames(name: string): string[] {
  const x = name.toLowerCase();
  const twins = [
    x.replace("longitude", "latitude"),
    x.replace("long", "lat"),
    x.replace("lon", "lat"),
    x.replace("east", "north"),
    x.replace("x", "y"),
    x.replace(/x([^x]*)$/, "y$1"),
  ];
  return twins.filter((twin) => twin !== x);
}
