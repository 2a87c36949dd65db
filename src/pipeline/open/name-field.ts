import { ignoreWarning, PolyregridError, unless } from "../../errors.js";
import type { Runtime } from "../runtime.js";
import { parseFieldPath } from "./field-path.js";
import { withSource } from "./source.js";

/** The file and the variable that a flag means. A bare `FILE` means its only field. */
export async function nameField(
  text: string,
  flag: string,
  runtime: Runtime,
): Promise<{ path?: string; name: string }> {
  const { path, name } = parseFieldPath(text);
  if (name !== undefined) return { path, name };
  const fields = await withSource([text], {}, { ...runtime, warn: ignoreWarning }, async ({ grids }) =>
    grids.flatMap((grid) => grid.fields),
  ).catch(unless("no-grid"));
  if (fields?.length === 1) return { path, name: fields[0] };
  const held = fields?.length ? `the fields ${fields.join(", ")}` : "no field on a grid";
  throw new PolyregridError(
    "bad-option",
    `${flag} names no variable, and ${text} has ${held}. Give ${text}:VAR.`,
  );
}
