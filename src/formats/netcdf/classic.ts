import { product } from "../../arrays.js";
import type { Dataset, Dimension, Variable } from "../dataset.js";
import { damagedFile, truncatedFile } from "../file-errors.js";
import type { FileReader } from "../file-reader.js";
import { createRunReader } from "../run-reader.js";
import { bytesPerValue, defineVariable, wholeSlab } from "../variables.js";
import { arrayFor, bytesOf, swapBytes } from "../bytes.js";
import { type ClassicHeader, type ClassicVariable, HeaderParser, padToFour } from "./classic-header.js";
import { forEachRun } from "../runs.js";

const FORMAT_NAMES: Readonly<Record<number, string>> = {
  1: "netCDF classic",
  2: "netCDF 64-bit offset",
  5: "netCDF CDF-5",
};

const MAX_PADDING = 3;

interface Placed extends ClassicVariable {
  readonly inRecords: boolean;
  /** The bytes of the variable, or of one record of it, without padding. */
  readonly length: number;
}

/** Records hold one step of every record variable in turn, after all the other variables. */
interface Records {
  readonly count: number;
  readonly stride: number;
}

export function openClassic(file: FileReader): Dataset {
  const header = new HeaderParser(file).header();
  const placed = header.variables.map((variable) => place(variable, header, file.path));
  const records = recordsOf(placed, header, file.size);
  requireRoom(placed, records, header, file);
  const dimensions = header.dimensions.map(({ name, size }) => ({
    name,
    size: size || records.count,
    unlimited: size === 0,
  }));
  return {
    path: file.path,
    format: FORMAT_NAMES[header.version],
    dimensions: new Map(dimensions.map((dimension) => [dimension.name, dimension])),
    variables: new Map(placed.map((one) => [one.name, lazyVariable(one, dimensions, records, file)])),
    attributes: header.attributes,
    close: file.close,
  };
}

function place(variable: ClassicVariable, header: ClassicHeader, path: string): Placed {
  const sizes = variable.dimensionIds.map((id) => header.dimensions[id].size);
  if (sizes.includes(0, 1)) throw damagedFile(path, `the record dimension of ${variable.name} is not first`);
  const inRecords = sizes[0] === 0;
  const length = product(inRecords ? sizes.slice(1) : sizes) * bytesPerValue(variable.type);
  return { ...variable, inRecords, length };
}

function recordsOf(placed: readonly Placed[], header: ClassicHeader, fileSize: number): Records {
  const members = placed.filter((variable) => variable.inRecords);
  if (members.length === 0) return { count: header.recordCount ?? 0, stride: 0 };
  // A lone record variable is not padded.
  const stride =
    members.length === 1
      ? members[0].length
      : members.reduce((sum, { length }) => sum + padToFour(length), 0);
  // Whatever is more than padding counts as a record, so that one cut short is noticed.
  const length = fileSize - members[0].begin;
  const streamed = Math.floor(length / stride) + (length % stride > MAX_PADDING ? 1 : 0);
  return { count: header.recordCount ?? Math.max(streamed, 0), stride };
}

/** Every variable must lie within the file, and clear of the header and of the others. */
function requireRoom(placed: Placed[], records: Records, header: ClassicHeader, file: FileReader): void {
  const members = placed.filter((variable) => variable.inRecords);
  const stored = [...placed.filter((variable) => !variable.inRecords), ...(records.count ? members : [])];
  for (const { name, begin, length, inRecords } of stored) {
    const end = begin + length + (inRecords ? (records.count - 1) * records.stride : 0);
    if (!(end <= file.size)) throw truncatedFile(file.path, file.size, `variable ${name}`, end);
  }
  let free = header.length;
  for (const { name, begin, length, inRecords } of stored) {
    if (begin < free || (inRecords && begin + length > members[0].begin + records.stride)) {
      throw damagedFile(file.path, `variable ${name}, at byte ${begin}, lies on other content`);
    }
    free = begin + length;
  }
}

function lazyVariable(placed: Placed, all: Dimension[], records: Records, file: FileReader): Variable {
  const { name, type, attributes, begin, length } = placed;
  const dimensions = placed.dimensionIds.map((id) => all[id]);
  const whole = wholeSlab(dimensions.map((dimension) => dimension.size));
  const size = bytesPerValue(type);
  const stride = placed.inRecords ? records.stride : length;
  return defineVariable({ name, type, attributes }, dimensions, async (slab, into) => {
    const values = arrayFor(type, slab, into, `${name} in ${file.path}`);
    const reader = createRunReader(file, bytesOf(values), `variable ${name}`);
    forEachRun(whole, slab, (from, to, count) => {
      // A run is cut where it passes from one record to the next.
      for (let done = 0, part; done < count * size; done += part) {
        const offset = from * size + done;
        part = Math.min(count * size - done, length - (offset % length));
        reader.add(begin + Math.floor(offset / length) * stride + (offset % length), to * size + done, part);
      }
    });
    await reader.flush();
    swapBytes(bytesOf(values), size);
    return values;
  });
}
