import { writeFileSync } from "node:fs";
import timers from "node:timers/promises";
import { expect, test } from "vitest";
import { withoutSecrets } from "../../../src/errors.js";
import { childPath, memberPath, nameOf, renamed } from "../../../src/formats/input/paths.js";
import { request } from "../../../src/formats/input/remote/request.js";
import { parseFieldPath } from "../../../src/pipeline/open/field-path.js";
import { replaceBuiltin } from "../../support/builtins.js";
import { scratchFolder } from "../../support/run.js";
import { serve } from "../../support/server.js";

const waits = [];
replaceBuiltin(timers, { setTimeout: async (milliseconds) => waits.push(milliseconds) });

const scratch = scratchFolder();
writeFileSync(scratch("a"), "0123456789");
const textOf = async (url, range?) => Buffer.from((await request({ url, range })).bytes).toString();

test.each([true, false])("a range is the same from any server (ranges: %s)", async (ranges) => {
  const { url } = await serve(scratch(), { ranges });
  expect([await textOf(`${url}/a`, [2, 3]), await textOf(`${url}/a`, [-2, 2])]).toEqual(["234", "89"]);
});

test("a busy server and a broken transfer are tried again, after the wait that is asked for", async () => {
  const troubles = [
    (response) => response.writeHead(429, { "retry-after": "7" }).end(),
    (response) =>
      response.writeHead(200, { "content-length": 10 }).write("01", () => response.destroy()) || true,
    (response) => response.destroy(),
  ];
  const { url } = await serve(scratch(), {
    intercept: (_, response, count) => troubles[count - 1]?.(response),
  });
  waits.length = 0;
  expect(await textOf(`${url}/a`)).toBe("0123456789");
  expect(waits).toEqual([7000, 400, 800]);
});

test.each([
  [500, {}, 6, /answers 500/],
  [503, { "retry-after": "3600" }, 1, /wait 3600 s/],
  [302, { location: "/a" }, 11, /redirects more than 10/],
  [302, { location: "file:///a" }, 1, /unsafe/],
  [206, { "content-range": "bytes 0-0/10" }, 1, /other bytes/],
])("the answer %d %j ends in an error", async (status, headers, count, message) => {
  const { url, log } = await serve(scratch(), {
    intercept: (_, response) => response.writeHead(status, headers).end("0"),
  });
  await expect(textOf(`${url}/a`, [2, 3])).rejects.toThrow(message);
  expect(log).toHaveLength(count);
});

test("a password follows a redirect within its host, and not to another", async () => {
  const other = await serve(scratch());
  const { url, log } = await serve(scratch(), {
    intercept: ({ url: path }, response) =>
      response.writeHead(307, { location: path === "/1" ? `${url}/2` : `${other.url}/a` }).end(),
  });
  expect(await textOf(`${url.replace("//", "//me:p%40ss@")}/1`, [1, 1])).toBe("1");
  const basic = `Basic ${btoa("me:p@ss")}`;
  expect([...log, ...other.log].map(({ headers }) => headers.authorization)).toEqual([
    basic,
    basic,
    undefined,
  ]);
});

test("secrets are taken out of text", () =>
  expect(withoutSecrets("Is https://me:p@ss@host/a.nc?sig=a.b:c: x, or 'http://host/b.zip?k=1#c.nc'?")).toBe(
    "Is https://host/a.nc: x, or 'http://host/b.zip#c.nc'?",
  ));

test("the parts of a URL are told from its query", () => {
  const url = "https://host:8/in/a.shp?to=b/c.d&until=10:00:00Z";
  expect(nameOf(url)).toBe("a.shp");
  expect(nameOf(memberPath(url, "x/y.nc"))).toBe("y.nc");
  expect(renamed(url, () => "a.dbf")).toBe(url.replace("shp", "dbf"));
  expect(childPath("https://host/a.zarr/?k=1", "a b?/0.0")).toBe("https://host/a.zarr/a%20b%3F/0.0?k=1");
  expect([url, `${url}:2t`].map(parseFieldPath)).toEqual([{ path: url }, { path: url, name: "2t" }]);
});
