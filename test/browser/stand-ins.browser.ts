import zlib from "node:zlib";
import { expect, test } from "vitest";
import * as standIn from "../../examples/browser/node/zlib.js";
import { pipeline } from "../../examples/browser/node/others.js";

const content = Buffer.from(Array.from({ length: 200_000 }, (_, i) => (i * i) % 251));
const flipped = (bytes, at) => bytes.map((byte, k) => (k === bytes.length + at ? byte ^ 1 : byte));

test.each([
  ["inflateSync", zlib.deflateSync(content), -1],
  ["gunzipSync", zlib.gzipSync(content), -5],
  ["unzipSync", zlib.gzipSync(content), -5],
  ["unzipSync", zlib.deflateSync(content), -1],
])("%s inflates what Node packs, and refuses what Node refuses", (name, packed, checksum) => {
  for (const chunkSize of [1000, content.length, content.length + 1])
    expect(standIn[name](packed, { chunkSize }).equals(content)).toBe(true);
  for (const inflate of [zlib[name], standIn[name]]) {
    expect(() => inflate(flipped(packed, checksum))).toThrow("incorrect data check");
    for (const cut of [1, 100]) expect(() => inflate(packed.subarray(0, -cut))).toThrow("end of file");
    expect(() => inflate(packed, { maxOutputLength: content.length - 1 })).toThrow();
  }
});

test("the start of a stream gives the start of its content", () => {
  const head = zlib.deflateRawSync(content).subarray(0, 300);
  const options = { finishFlush: zlib.constants.Z_SYNC_FLUSH };
  expect(standIn.inflateRawSync(head, options)).toEqual(zlib.inflateRawSync(head, options));
});

test("gzip is read to its end, also where one of its members ends with a block", async () => {
  const member = zlib.gzipSync(content);
  const gunzip = (...blocks) =>
    pipeline(blocks, standIn.createGunzip({}), async (parts) => {
      const all = [];
      for await (const part of parts) all.push(part);
      return Buffer.concat(all);
    });
  const twice = Buffer.concat([content, content]);
  expect((await gunzip(member, member)).equals(twice)).toBe(true);
  expect((await gunzip(Buffer.concat([member, member]))).equals(twice)).toBe(true);
  expect((await gunzip(member.subarray(0, 9), member.subarray(9), new Uint8Array(8))).equals(content)).toBe(
    true,
  );
  await expect(gunzip(member, member.subarray(0, -3))).rejects.toThrow("end of file");
});
