/** The header of netCDF classic files: CDF-1, CDF-2 (64-bit offsets) and CDF-5 (64-bit data). */
import type { Attribute, Attributes, DataType } from "../dataset.js";
import { damagedFile, truncatedFile } from "../file-errors.js";
import type { FileReader } from "../file-reader.js";
import { bytesPerValue } from "../variables.js";
import { unpaddedText, valuesFromBytes } from "../bytes.js";

export interface ClassicVariable {
  readonly name: string;
  readonly dimensionIds: readonly number[];
  readonly attributes: Attributes;
  readonly type: DataType;
  /** Where its values begin, or those of its first record. */
  readonly begin: number;
}

export interface ClassicHeader {
  readonly version: number;
  /** Absent if the file was streamed, and so its length must tell. */
  readonly recordCount?: number;
  /** The record dimension has size 0. */
  readonly dimensions: readonly { readonly name: string; readonly size: number }[];
  readonly attributes: Attributes;
  readonly variables: readonly ClassicVariable[];
  readonly length: number;
}

/** By their code, from 1. Those after float64 exist only in CDF-5. */
const TYPES = "int8 char int16 int32 float32 float64 uint8 uint16 uint32 int64 uint64".split(
  " ",
) as DataType[];
const OLD_TYPE_COUNT = 6;
const TAGS = { dimensions: 10, variables: 11, attributes: 12 };
const READ_AHEAD = 2 ** 16;

export const padToFour = (length: number): number => Math.ceil(length / 4) * 4;

export class HeaderParser {
  private position = 0;
  private buffer: Buffer = Buffer.alloc(0);
  private bufferStart = 0;
  private readonly version: number;
  /** The width of counts and sizes. */
  private readonly width: number;

  constructor(private readonly file: FileReader) {
    this.version = this.take(4)[3];
    if (![1, 2, 5].includes(this.version)) this.fail(`netCDF has no version ${this.version}`);
    this.width = this.version === 5 ? 8 : 4;
  }

  header(): ClassicHeader {
    const count = this.integer(this.width);
    const recordCount = count === 256 ** this.width - 1 ? undefined : count;
    const dimensions = this.list("dimensions", () => ({ name: this.name(), size: this.size() }));
    const attributes = this.attributes();
    const variables = this.list("variables", () => this.variable(dimensions.length));
    return { version: this.version, recordCount, dimensions, attributes, variables, length: this.position };
  }

  private variable(dimensionCount: number): ClassicVariable {
    const name = this.name();
    const dimensionIds = this.repeat(() => this.size());
    if (dimensionIds.some((id) => id >= dimensionCount)) this.fail(`${name} has an unknown dimension`);
    const attributes = this.attributes();
    const type = this.type();
    // The stored size cannot express large variables, and the shape gives it anyway.
    this.take(this.width);
    return { name, dimensionIds, attributes, type, begin: this.integer(this.version === 1 ? 4 : 8) };
  }

  private attributes(): Attributes {
    const list = this.list("attributes", () => ({ name: this.name(), value: this.attributeValue() }));
    return Object.fromEntries(list.map(({ name, value }) => [name, value]));
  }

  private attributeValue(): Attribute {
    const type = this.type();
    const bytes = this.take(this.size() * bytesPerValue(type));
    return type === "char" ? unpaddedText(bytes) : valuesFromBytes(type, bytes, true);
  }

  private list<T extends { name: string }>(kind: keyof typeof TAGS, item: () => T): T[] {
    const tag = this.integer(4);
    if (tag !== TAGS[kind] && tag !== 0) this.fail(`a list of ${kind} is missing`);
    const items = this.repeat(item);
    if (tag === 0 && items.length > 0) this.fail(`a list of ${kind} has no tag`);
    const distinct = new Set(items.map(({ name }) => name)).size === items.length;
    if (!distinct && kind !== "attributes") this.fail(`two ${kind} have the same name`);
    return items;
  }

  private repeat<T>(item: () => T): T[] {
    const count = this.size();
    const least = this.position + count * this.width;
    if (least > this.file.size) throw truncatedFile(this.file.path, this.file.size, "its header", least);
    const items: T[] = [];
    while (items.length < count) items.push(item());
    return items;
  }

  private name(): string {
    return unpaddedText(this.take(this.size())) || this.fail("a name is empty");
  }

  private type(): DataType {
    const code = this.integer(4);
    const known = code >= 1 && code <= (this.version === 5 ? TYPES.length : OLD_TYPE_COUNT);
    return known ? TYPES[code - 1] : this.fail(`there is no type ${code}`);
  }

  private size(): number {
    const size = this.integer(this.width);
    return Number.isSafeInteger(size) ? size : this.fail(`${size} is no possible size`);
  }

  private integer(width: number): number {
    const bytes = this.take(width);
    return width === 4 ? bytes.readUInt32BE() : Number(bytes.readBigUInt64BE());
  }

  /** The next bytes, after which the header is padded to a multiple of four. */
  private take(length: number): Buffer {
    const { position, file } = this;
    if (position + length > this.bufferStart + this.buffer.length) {
      const ahead = Math.min(READ_AHEAD, file.size - position);
      this.buffer = file.read(position, Math.max(length, ahead), "its header");
      this.bufferStart = position;
    }
    this.position += padToFour(length);
    return this.buffer.subarray(position - this.bufferStart, position - this.bufferStart + length);
  }

  private fail(problem: string): never {
    throw damagedFile(this.file.path, `${problem}, near byte ${this.position} of its header`);
  }
}
