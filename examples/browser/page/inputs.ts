/** Which of the visitor's files are the data, and which the regions. */
import type { Input, Role } from "../job.js";
import { Background } from "./background.js";

/** Files that only go with another of the same stem. */
const SIDECAR = /\.(dbf|shx|prj|cpg|sbn|sbx|qix|qmd|qpj|csvt|tfw|tifw|wld|ovr|msk|xml|gpkg-wal|gpkg-shm)$/i;
/** For a file whose content does not tell. */
const NAMED_AS_REGIONS = /\.(\w*json|shp|gpkg|km[lz]|fgb|\w*parquet|csv)$/i;

export const inputs: Partial<Record<Role, Input>> = {};
let ids = 0;
/** Sidecars that came without their file, which may be the next to come. */
let strays: readonly File[] = [];
const sorter = new Background();

const stemOf = ({ name }: File): string =>
  name
    .toLowerCase()
    .replace(/\.gz$/, "")
    .replace(/\.[^.]*$/, "");
const goesWith = (sidecar: File, file: File): boolean =>
  sidecar.name.toLowerCase().startsWith(`${stemOf(file)}.`);
const namesOf = (files: readonly File[]): string => files.map(({ name }) => name).join(", ");

/** Gives files their roles. `meant` is the role that they were picked for. Returns the roles with new files, and notes. */
export async function addFiles(
  given: readonly File[],
  meant?: Role,
): Promise<{ replaced: Role[]; notes: string[] }> {
  const notes: string[] = [];
  // A browser does not tell the folders of files, so they are known by name alone.
  const byName = new Map([...strays, ...given].map((file) => [file.name, file]));
  const hidden = given.filter((file) => byName.get(file.name) !== file);
  if (hidden.length > 0)
    notes.push(
      `Of files that share a name, only the last is used: ${namesOf(hidden)}. Rename them to use them all.`,
    );
  const sidecars = [...byName.values()].filter(({ name }) => SIDECAR.test(name));
  const mains = [...byName.values()].filter((file) => !sidecars.includes(file));
  const found = meant === "grid" ? [] : await sorter.run("rolesOf", { files: mains });
  const roles = mains.map(
    ({ name }, k) => found[k] ?? meant ?? (NAMED_AS_REGIONS.test(name) ? "regions" : "data"),
  );
  const dropped = mains.filter((_, k) => roles[k] === "data");
  const earlier = dropped.length === 1 && !meant && !inputs.grid ? (inputs.data?.files ?? []) : [];
  const pair = await dataAndMesh([...earlier, ...dropped]);
  for (const [role, file] of Object.entries(pair ?? {}) as [Role, File][]) {
    if (!mains.includes(file)) mains.push(file);
    roles[mains.indexOf(file)] = role;
  }
  if (pair)
    notes.push(
      `${pair.data.name} holds no cells, so those of ${pair.grid.name} are used. You can change that under “More options”.`,
    );
  const replaced = [...new Set(roles)];
  for (const role of replaced) {
    const files = mains.filter((_, k) => roles[k] === role);
    // Several files of data are one dataset.
    const surplus = role === "data" ? [] : files.splice(1);
    if (surplus.length > 0)
      notes.push(
        `Only one such file is used at a time: ${namesOf(files)} was taken, and not ${namesOf(surplus)}.`,
      );
    inputs[role] = { id: ids++, files, sidecars: [] };
  }
  for (const [role, input] of Object.entries(inputs) as [Role, Input][]) {
    const namesake = input.files.find(({ name }) => mains.some((file) => file.name === name));
    if (namesake && !replaced.includes(role)) {
      delete inputs[role];
      notes.push(`Two files cannot share the name ${namesake.name}, so the earlier one was put away.`);
      continue;
    }
    const own = sidecars.filter((sidecar) => input.files.some((file) => goesWith(sidecar, file)));
    if (own.length > 0)
      inputs[role] = {
        ...input,
        id: ids++,
        sidecars: [...input.sidecars.filter((old) => !own.some(({ name }) => name === old.name)), ...own],
      };
  }
  const all = [...mains, ...Object.values(inputs).flatMap(({ files }) => files)];
  strays = sidecars.filter((sidecar) => !all.some((file) => goesWith(sidecar, file)));
  if (strays.some((file) => given.includes(file)))
    notes.push(`${namesOf(strays)} cannot be used alone. Add the .shp or .tif file of the same name.`);
  return { replaced, notes };
}

/** A model's output and its mesh both look like data. */
async function dataAndMesh(files: readonly File[]): Promise<Record<"data" | "grid", File> | undefined> {
  if (files.length !== 2 || files[0].name === files[1].name) return undefined;
  const mesh = await sorter.run("meshAmong", { files });
  return mesh === undefined ? undefined : { data: files[1 - mesh], grid: files[mesh] };
}
