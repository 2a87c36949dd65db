import { describe, expect, it, vi } from "vitest";
import { printable } from "../../src/cli/messages.js";
import { parseBox, parseList, parseShard, parseShare, parseSize } from "../../src/cli/parse.js";
import { createProgressBar } from "../../src/cli/progress-bar.js";

describe("flag values", () => {
  it("are read as documented", () => {
    expect(["500", "500M", "2G", "1.5gb", "64KiB"].map(parseSize)).toEqual([
      500 * 2 ** 20,
      500 * 2 ** 20,
      2 ** 31,
      1.5 * 2 ** 30,
      65536,
    ]);
    expect(parseList("b, c", ["a", "b"])).toEqual(["a", "b", "c"]);
    expect(parseList("rain\\, total,a\\b")).toEqual(["rain, total", "a\\b"]);
    expect(parseBox("-10,35,30,60")).toEqual([-10, 35, 30, 60]);
    expect(parseShard("3/4")).toEqual({ index: 3, count: 4 });
  });

  it.each([
    [parseSize, ["", "lots", "-1G", "0"]],
    [parseShare, ["", "1.5", "-0.1", "NaN"]],
    [parseShard, ["4/4", "0/0", "1", "-1/2", "0.5/2"]],
    [parseBox, ["1,2,3", "1,2,3,", "a,b,c,d"]],
    [parseList, ["", "a,,b"]],
  ])("are refused by %o when malformed", (parse, texts) => {
    for (const text of texts) expect(() => parse(text)).toThrow(/^Give/);
  });
});

it("keeps a file's control characters away from the terminal", () => {
  expect(printable("é\x1b[2J\n")).toBe("é\uFFFD[2J\n");
});

it("draws a bar only once a job has lasted, and clears it", () => {
  const now = vi.spyOn(performance, "now").mockReturnValue(0);
  const written: string[] = [];
  const bar = createProgressBar({ write: (text) => written.push(text) });
  bar.update({ stage: "weights", fraction: 0.1 });
  bar.clear();
  expect(written).toEqual([]);
  now.mockReturnValue(1000);
  bar.update({ stage: "weights", fraction: 0.5 });
  bar.clear();
  now.mockRestore();
  expect(written).toEqual([`\rweights [${"#".repeat(15)}${".".repeat(15)}] 50%\x1b[K`, "\r\x1b[K"]);
});
