import { PolyregridError, shellWord } from "../../errors.js";
import { BadPacking, UnknownPacking } from "../codecs/bits.js";

/** Stands for the file's path in a remedy, until `inMessage` knows it. */
const FILE = "{file}";

const REMEDIES = {
  repack: `grib_set -r -s packingType=grid_simple ${FILE} simple.grib`,
  spectral: `cdo sp2gp ${FILE} gridded.grib`,
  projected: `gdal_translate --config GRIB_NORMALIZE_UNITS NO ${FILE} converted.tif`,
  netcdf: `cdo -f nc4 copy ${FILE} converted.nc`,
};

export const damaged = (cause: string): PolyregridError =>
  new PolyregridError("bad-file", `${cause}. The file is damaged or cut short: fetch or write it again.`);

/** A remedy is given only where it is known to work. */
export function unsupported(what: string, remedy?: keyof typeof REMEDIES): PolyregridError {
  const advice = remedy
    ? `Convert the file first: ${REMEDIES[remedy]}`
    : "Ask the file's provider for it in another form.";
  return new PolyregridError("unsupported", `${what} is not supported. ${advice}`);
}

/** A message's number, from 1 as in `grib_ls`, and the offset of its first byte. */
export interface MessagePlace {
  readonly message: number;
  readonly offset: number;
}

/** A refusal that says which message it is about. What is no fault of the message is thrown on. */
export function located(path: string, place: MessagePlace, thrown: unknown): PolyregridError {
  let error = thrown;
  if (thrown instanceof BadPacking) error = damaged(thrown.message);
  if (thrown instanceof UnknownPacking) error = unsupported(thrown.message, "repack");
  if (!(error instanceof PolyregridError) || !["bad-file", "unsupported", "too-large"].includes(error.code))
    throw error;
  const cause = error.message.replace(FILE, () => shellWord(path));
  return new PolyregridError(
    error.code,
    `${path}, message ${place.message} at byte ${place.offset}: ${cause}`,
  );
}

export function inMessage<T>(path: string, place: MessagePlace, step: () => T): T {
  try {
    return step();
  } catch (thrown) {
    throw located(path, place, thrown);
  }
}
