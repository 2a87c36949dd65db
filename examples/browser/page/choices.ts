/** The form's controls. Each has the id of its choice. */
import type { Choices, Role } from "../job.js";
import type { VariableInfo } from "../worker/data.js";
import type { RegionsInfo } from "../worker/regions.js";
import { byId, setOptions } from "./dom.js";
import { withUnits } from "./format.js";
import { STATISTICS } from "./statistics.js";

const select = (id: keyof Choices): HTMLSelectElement => byId(id);
const input = (id: keyof Choices): HTMLInputElement => byId(id);

export function readChoices(): Choices {
  const chosen = (id: keyof Choices): string | undefined => select(id).value || undefined;
  const typed = (id: keyof Choices): string | undefined => input(id).value.trim() || undefined;
  return {
    variable: chosen("variable"),
    stat: chosen("stat"),
    id: chosen("id"),
    layer: chosen("layer"),
    dissolve: input("dissolve").checked && chosen("id") !== undefined,
    crs: typed("crs"),
    toCrs: typed("toCrs"),
    missing: typed("missing"),
  };
}

export function listenForChoices(onChange: () => void): void {
  const explain = (): void => void (byId("stat-meaning").textContent = STATISTICS[select("stat").value][1]);
  setOptions(
    select("stat"),
    Object.entries(STATISTICS).map(([name, [title]]) => [name, title]),
  );
  explain();
  const form = byId<HTMLFormElement>("choices");
  form.onsubmit = (event) => event.preventDefault();
  form.onchange = ({ target }) => {
    if ((target as HTMLInputElement).type === "file") return;
    if (target === select("layer")) offerFields(undefined);
    explain();
    onChange();
  };
}

/** What was said of one file must not be applied to the next. */
export function forgetChoices(role: Role): void {
  if (role === "data") {
    offerVariables([]);
    input("crs").value = input("missing").value = "";
  } else if (role === "regions") {
    offerFields(undefined);
    offerLayers([]);
    input("toCrs").value = "";
  }
}

export function offerVariables(variables: readonly VariableInfo[]): void {
  const textOf = ({ name, title, units }: VariableInfo): string =>
    withUnits(title === name ? name : `${name}: ${title}`, units);
  setOptions(
    select("variable"),
    variables.map((variable) => [variable.name, textOf(variable)]),
  );
}

export const hasFields = (): boolean => !select("id").disabled;

export function offerFields(regions: RegionsInfo | undefined): void {
  const fields = regions?.fields.map((field) => [field, field] as const);
  setOptions(
    select("id"),
    fields ? [["", "Their own ids or numbers"], ...fields] : [],
    regions?.likeliest ?? "",
  );
  input("dissolve").checked = false;
}

export function offerLayers(layers: readonly string[]): void {
  setOptions(
    select("layer"),
    layers.map((layer) => [layer, layer]),
  );
  byId("layer-control").hidden = layers.length === 0;
}
