/** One request to a server, through its redirects and its passing failures. */
import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { setTimeout } from "node:timers/promises";
import { gunzipSync } from "node:zlib";
import { PolyregridError } from "../../../errors.js";
import { fillTemporary, requireRoomFor } from "../disk.js";
import { REMOTE_AT_ONCE } from "../reader.js";
import type { Version } from "../visit-state.js";

export interface Order {
  readonly url: string;
  /** The first byte and the number of bytes. A negative start counts from the end. */
  readonly range?: readonly [start: number, length: number];
  /** A temporary file that takes the whole, if the server has no ranges. */
  readonly descriptor?: number;
}

/** A status of 400 or more is the server's last word, and comes without bytes. */
export interface Answer extends Version {
  /** A server may send fewer than were asked for. Absent if they went to the descriptor. */
  readonly bytes?: Uint8Array;
}

const [MAX_REDIRECTS, MAX_TRIES] = [10, 6];
/** In seconds. Each wait is twice the last, unless the server names its own. */
const [FIRST_WAIT, LONGEST_WAIT] = [0.2, 120];
const PATIENCE = Number(process.env.POLYREGRID_TIMEOUT) > 0 ? Number(process.env.POLYREGRID_TIMEOUT) : 30;
/** Waiting out a silence takes long, so it counts for this many tries. */
const TRIES_PER_SILENCE = 2;
/** As much as the largest chunk. */
const MAX_BYTES = 2 ** 30;
const BROKEN = ["ECONNRESET", "EPIPE", "ECONNABORTED", "ETIMEDOUT", "EAI_AGAIN"];
const SILENT = "SILENT";

const AGENTS = [http, https].map(({ Agent }) => new Agent({ keepAlive: true, maxSockets: REMOTE_AT_ONCE }));

const failure = (url: string, problem: string): PolyregridError =>
  new PolyregridError("io", `Cannot read ${url}: ${problem}.`);

const faultOf = (code: string, message: string): Error => Object.assign(new Error(message), { code });

function send(url: URL, { range }: Order, signal?: AbortSignal): Promise<IncomingMessage> {
  const span = range && (range[0] < 0 ? range[0] : `${range[0]}-${range[0] + range[1] - 1}`);
  const headers = {
    "user-agent": "polyregrid",
    "accept-encoding": "identity",
    ...(range && { range: `bytes=${span}` }),
  };
  const [client, agent] = url.protocol === "http:" ? [http, AGENTS[0]] : [https, AGENTS[1]];
  return new Promise((resolve, reject) => {
    let response: IncomingMessage | undefined;
    const request = client.get(url, { agent, headers, signal, timeout: 1000 * PATIENCE }, (begun) =>
      resolve((response = begun)),
    );
    request.on("error", reject).on("timeout", () => {
      (response ?? request).destroy(faultOf(SILENT, `the server sent nothing for ${PATIENCE} s`));
    });
  });
}

/** A password goes only to the host that it was given for. */
async function follow(order: Order, signal?: AbortSignal): Promise<IncomingMessage> {
  const first = new URL(order.url);
  let url = first;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await send(url, order, signal);
    const { statusCode = 0, headers } = response;
    if (![301, 302, 303, 307, 308].includes(statusCode) || !headers.location) return response;
    response.destroy();
    const next = new URL(headers.location, url);
    if (next.protocol !== "https:" && next.protocol !== url.protocol)
      throw failure(
        order.url,
        `the server redirects from ${url.protocol} to ${next.protocol}, which is unsafe`,
      );
    if (next.origin === first.origin) [next.username, next.password] = [first.username, first.password];
    url = next;
  }
  throw failure(order.url, `the server redirects more than ${MAX_REDIRECTS} times. It may want a login`);
}

async function bodyOf(response: IncomingMessage, url: string): Promise<Buffer> {
  const blocks: Buffer[] = [];
  let size = 0;
  for await (const block of response) {
    if ((size += block.length) > MAX_BYTES) throw failure(url, "the server sends over 1 GiB for one part");
    blocks.push(block);
  }
  return Buffer.concat(blocks);
}

async function receive(response: IncomingMessage, { url, range, descriptor }: Order): Promise<Answer> {
  const { statusCode: status = 0, headers } = response;
  const stamp = `${headers.etag?.replace(/^W\//, "")} ${headers["last-modified"]}`;
  if (status === 206 && range) {
    const [first, last, size] =
      /^bytes (\d+)-(\d+)\/(\d+)$/
        .exec(headers["content-range"] ?? "")
        ?.slice(1)
        .map(Number) ?? [];
    const start = range[0] < 0 ? Math.max(0, size + range[0]) : range[0];
    if (first !== start || last < first)
      throw failure(url, "the server sends other bytes than were asked for. Download the file");
    const bytes = await bodyOf(response, url);
    if (bytes.length !== last - first + 1) throw faultOf(BROKEN[0], "cut short");
    return { status, size, stamp, bytes: bytes.subarray(0, range[1]) };
  }
  if (status !== 200) return { status, size: 0, stamp };
  if (descriptor !== undefined) {
    requireRoomFor(url, Number(headers["content-length"] ?? 0));
    await fillTemporary(descriptor, response, url);
    return { status, size: Number(headers["content-length"] ?? 0), stamp };
  }
  const body = await bodyOf(response, url);
  // Object stores send what was uploaded compressed as it is, whatever was asked.
  const whole =
    headers["content-encoding"] === "gzip" ? gunzipSync(body, { maxOutputLength: MAX_BYTES }) : body;
  const bytes = range ? whole.subarray(range[0]).subarray(0, range[1]) : whole;
  return { status, size: whole.length, stamp, bytes };
}

/** The seconds that `Retry-After` gives, as a number or as a date. */
function secondsAsked({ headers }: IncomingMessage): number {
  const text = headers["retry-after"] ?? "";
  return (/^\d+$/.test(text) ? Number(text) : Math.ceil((Date.parse(text) - Date.now()) / 1000)) || 0;
}

export async function request(order: Order, signal?: AbortSignal): Promise<Answer> {
  const { url } = order;
  if (!URL.canParse(url)) {
    const remedy = "In a password, write / as %2F, ? as %3F and # as %23";
    throw new PolyregridError("bad-option", `An input starts like a URL, but is not a valid one. ${remedy}.`);
  }
  for (let tries = 1; ; tries++) {
    let wait = FIRST_WAIT * 2 ** (tries - 1);
    let problem: string;
    let response: IncomingMessage | undefined;
    try {
      response = await follow(order, signal);
      const { statusCode: status = 0 } = response;
      if (status !== 408 && status !== 429 && status < 500) return await receive(response, order);
      problem = `the server answers ${status} ${http.STATUS_CODES[status] ?? ""}`.trim();
      wait = Math.max(wait, secondsAsked(response));
    } catch (error) {
      if (error instanceof PolyregridError) throw error;
      const { code = "", message } = error as NodeJS.ErrnoException;
      if (code === SILENT) tries += TRIES_PER_SILENCE - 1;
      else if (!BROKEN.includes(code))
        throw failure(
          url,
          `the request failed (${message.trim() || code}). Check the address and the network`,
        );
      problem = code === SILENT ? message : "the transfer breaks off";
    } finally {
      if (response && !response.readableEnded) response.destroy();
    }
    if (wait > LONGEST_WAIT) throw failure(url, `${problem}, and asks to wait ${wait} s. Try again then`);
    if (tries >= MAX_TRIES) throw failure(url, `${problem}, try after try. Try again later`);
    await setTimeout(1000 * wait, undefined, { signal });
  }
}
