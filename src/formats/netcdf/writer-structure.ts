/** The headers of a netCDF-4 file: its variables, their attributes, and the scales that are its dimensions. */
import type { Attribute, Attributes } from "../dataset.js";
import { bytesPerValue, typeOfValues } from "../variables.js";
import { bytesOf } from "../bytes.js";
import { fillValueOf } from "../fill-values.js";
import { HEAP_REFERENCE_SIZE, MESSAGE, UNDEFINED } from "./hdf5/codes.js";
import { storeDense } from "./hdf5/write/dense-attributes.js";
import { text, u64, zeros } from "./hdf5/write/encode.js";
import { storeInHeaps, storeStrings } from "./hdf5/write/heap.js";
import * as encode from "./hdf5/write/messages.js";
import type { Output } from "../output/output-file.js";
import { BARE_DIMENSION, isBookkeeping } from "./reserved.js";
import type { PlannedArray } from "./writer-plan.js";

/** A scale lists its users in one message. netCDF does not read that list, so a longer one is cut. */
const MAX_ATTACHMENTS = 4000;

/** Writes all headers and the superblock. */
export async function writeStructure(
  output: Output,
  arrays: readonly PlannedArray[],
  globals: Attributes,
): Promise<void> {
  const store = (attributes: readonly Buffer[]): number[] => storeDense(output, attributes);
  const parts: { messages: encode.EncodedMessage[]; attributes: Buffer[] }[] = [];
  for (const array of arrays) {
    const messages = [...describeValues(array), ...(await array.storage.finish())];
    parts.push({ messages, attributes: encodeAttributes(output, ownAttributes(array)) });
  }

  // Scales and variables name each other by address, but no header's length depends on an address.
  const addresses = arrays.map(() => 0);
  const header = (i: number, scales: readonly Buffer[], dense?: typeof store): Buffer =>
    encode.objectHeader(
      parts[i].messages,
      [...ties(arrays[i], arrays, addresses, scales), ...parts[i].attributes],
      dense,
    );
  const blanks = (array: PlannedArray): Buffer[] => array.shape.map(() => zeros(HEAP_REFERENCE_SIZE));
  arrays.forEach((array, i) => (addresses[i] = output.reserve(header(i, blanks(array)).length)));
  const scales = storeScaleReferences(output, arrays, addresses);
  arrays.forEach((_, i) => output.write(header(i, scales[i], store), addresses[i]));

  const links = arrays.map(({ link }, i) => ({ name: link, address: addresses[i] }));
  const attributes = encodeAttributes(output, globals);
  const root = output.append(encode.objectHeader(encode.groupMessages(links), attributes, store));
  output.write(encode.superblock(output.end, root), 0);
}

function describeValues({
  type,
  shape,
  unlimited,
  attributes,
  isChunked,
  isBare,
}: PlannedArray): encode.EncodedMessage[] {
  const limits = shape.map((size, d) => (unlimited[d] ? UNDEFINED : size));
  // Readers take a byte's default fill value for missing if it is set here, though bytes use every value.
  const isFilled = !isBare && type !== "string" && (bytesPerValue(type) > 1 || "_FillValue" in attributes);
  return [
    [MESSAGE.dataspace, encode.dataspace(shape, limits)],
    [MESSAGE.datatype, encode.datatype(type)],
    encode.fillValue(isChunked, isFilled ? bytesOf(fillValueOf(type, attributes)) : undefined),
  ];
}

/** `_FillValue` must have the variable's type, and a scale needs `CLASS` and `NAME` for itself. */
function ownAttributes({ type, attributes, isScale }: PlannedArray): Attributes {
  const own = { ...attributes };
  if ("_FillValue" in own) {
    const fill = fillValueOf(type, attributes);
    own._FillValue = type === "char" ? String.fromCharCode(Number(fill[0])) : fill;
  }
  for (const name of isScale ? ["CLASS", "NAME"] : []) delete own[name];
  return own;
}

function encodeAttributes(output: Output, attributes: Attributes): Buffer[] {
  return Object.entries(attributes)
    .filter(([name]) => !isBookkeeping(name))
    .map(([name, value]) =>
      Array.isArray(value)
        ? listAttribute(name, encode.datatype("string"), value.length, storeStrings(output, value))
        : plainAttribute(name, value),
    );
}

const listAttribute = (name: string, type: Buffer, length: number, data: Uint8Array): Buffer =>
  encode.attribute(name, type, length > 0 ? encode.dataspace([length]) : encode.emptyDataspace(), data);

function plainAttribute(name: string, value: Exclude<Attribute, string[]>): Buffer {
  if (typeof value !== "string") {
    return listAttribute(name, encode.datatype(typeOfValues(value)), value.length, bytesOf(value));
  }
  const bytes = text(value || "\0");
  return encode.attribute(name, encode.textType(bytes.length), encode.dataspace([]), bytes);
}

/** The attributes that tie a variable to its scales, or a scale to the variables on it. */
function ties(
  array: PlannedArray,
  arrays: readonly PlannedArray[],
  addresses: readonly number[],
  scales: readonly Buffer[],
): Buffer[] {
  const { dimensionIds, shape } = array;
  if (shape.length === 0) return [];
  const ids = plainAttribute("_Netcdf4Coordinates", Int32Array.from(dimensionIds));
  if (!array.isScale) {
    const list = Buffer.concat(scales);
    return [ids, listAttribute("DIMENSION_LIST", encode.referenceListType(), shape.length, list)];
  }
  const users = arrays
    .flatMap((user, i) =>
      user.dimensionIds.flatMap((id, d) =>
        id === dimensionIds[0] && !user.isScale ? [u64(addresses[i], d)] : [],
      ),
    )
    .slice(0, MAX_ATTACHMENTS);
  const name = array.isBare ? BARE_DIMENSION + String(shape[0]).padStart(10) : array.name;
  return [
    plainAttribute("CLASS", "DIMENSION_SCALE\0"),
    plainAttribute("NAME", `${name}\0`),
    encode.attribute(
      "_Netcdf4Dimid",
      encode.datatype("int32"),
      encode.dataspace([]),
      bytesOf(Int32Array.from(dimensionIds)),
    ),
    ...(array.isBare ? [] : [ids]),
    ...(users.length === 0
      ? []
      : [listAttribute("REFERENCE_LIST", encode.attachmentType(), users.length, Buffer.concat(users))]),
  ];
}

/** For each array, a reference to the scale of each of its dimensions. */
function storeScaleReferences(
  output: Output,
  arrays: readonly PlannedArray[],
  addresses: readonly number[],
): Buffer[][] {
  const scaleAt = new Map(
    arrays.flatMap((array, i) => (array.isScale ? [[array.dimensionIds[0], addresses[i]]] : [])),
  );
  const wanted = arrays.map((array) =>
    array.isScale ? [] : array.dimensionIds.map((id) => u64(scaleAt.get(id)!)),
  );
  const references = storeInHeaps(output, wanted.flat(), 8);
  return wanted.map(({ length }) => references.splice(0, length));
}
