import { once } from "node:events";
import { readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { onTestFinished } from "vitest";

/** Serves a folder on loopback for one test. `intercept` returns something if it has answered by itself. */
export async function serve(folder, { ranges = true, intercept = undefined } = {}) {
  const log = [];
  const server = createServer((request, response) => {
    const entry = { url: request.url, headers: request.headers, bytes: 0 };
    log.push(entry);
    if (intercept?.(request, response, log.length)) return;
    const path = join(folder, decodeURIComponent(request.url.split("?")[0]));
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return void response.writeHead(404).end();
    let body = readFileSync(path);
    const [, from, to] = (ranges && /(\d*)-(\d*)/.exec(request.headers.range ?? "")) || [];
    if (from !== undefined) {
      const first = from ? Number(from) : body.length - Number(to);
      const last = from ? Math.min(Number(to), body.length - 1) : body.length - 1;
      response.writeHead(206, { "content-range": `bytes ${first}-${last}/${body.length}` });
      body = body.subarray(first, last + 1);
    }
    entry.bytes = body.length;
    response.end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, log };
}
