import type { FileReader } from "../../../file-reader.js";
import { MESSAGE } from "../codes.js";
import { Cursor, expect, readBytes, readChecked } from "./cursor.js";

export interface Message {
  readonly type: number;
  readonly body: Buffer;
  /** An attribute's place in the order of creation. */
  readonly order: number;
}

const HAS_ORDER = 0b100;
const HAS_LIMITS = 0b1_0000;
const HAS_TIMES = 0b10_0000;
/** The flag of a message that only points to where its body is. */
export const IS_SHARED = 0b10;

/** The messages of a version 2 object header and its continuations. */
export function readObjectHeader(file: FileReader, address: number): Message[] {
  const [version, flags] = readBytes(file, address + 4, 2);
  expect(version === 2, "an object header of version 1");
  const width = 2 ** (flags & 0b11);
  const start = 6 + (flags & HAS_TIMES ? 16 : 0) + (flags & HAS_LIMITS ? 4 : 0) + width;
  const length = new Cursor(readBytes(file, address + start - width, width)).integer(width);
  const blocks = new Map([[address, readChecked(file, "OHDR", address, start + length).skip(start - 4)]]);

  const messages: Message[] = [];
  for (const block of blocks.values()) {
    while (block.remaining >= (flags & HAS_ORDER ? 6 : 4)) {
      const [type, size, messageFlags] = [block.integer(1), block.integer(2), block.integer(1)];
      expect(!(messageFlags & IS_SHARED), "a shared message");
      const order = flags & HAS_ORDER ? block.integer(2) : 0;
      const body = block.take(size);
      if (type === MESSAGE.continuation) {
        const fields = new Cursor(body);
        const next = fields.long();
        blocks.set(next, readChecked(file, "OCHK", next, fields.long() - 4));
      } else messages.push({ type, body, order });
    }
  }
  return messages;
}

export function findMessage(messages: readonly Message[], type: number): Cursor | undefined {
  const message = messages.find((one) => one.type === type);
  return message && new Cursor(message.body);
}
