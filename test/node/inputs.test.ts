import { execFile } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { Worker } from "node:worker_threads";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { findNamedFile } from "../../src/formats/file-reader.js";
import { currentVisit, heldBytes } from "../../src/formats/input/visit.js";
import { mesh, rectilinear, Regridder } from "../../src/index.js";
import * as node from "../../src/node.js";
import { withLoans } from "../../src/node/inputs.js";
import { heldGrids, heldWeights } from "../../src/pipeline/open/held.js";
import { allowUpTo, createTickets } from "../../src/pipeline/threads/tickets.js";
import {
  days,
  globe,
  lonLat,
  regridded,
  valuesIn,
  variable,
  writeBoxes,
  writeNetcdf,
} from "../support/files.js";
import { dist, scratchFolder } from "../support/run.js";
import { serve } from "../support/server.js";

const at = scratchFolder();
const near = (value) => expect.closeTo(value, 12);

const row = lonLat([0, 10, 20], [0, 10]);
const input = await writeNetcdf(at("a b.nc"), [...row, variable("t", { lat: 1, lon: 2 }, [1, 3])]);
const bytes = readFileSync(input);
const districts = writeBoxes(at("districts.geojson"), [{ code: "A" }, 0, 0, 20, 10]);
const whole = rectilinear({ lonBounds: [0, 20], latBounds: [0, 10] });

async function valuesOf(given) {
  const file = await node.openDataset(given);
  const values = [...(await (await file.field("t")).read())];
  file.close();
  return values;
}

describe("a file", () => {
  it.each([
    ["a Buffer", bytes],
    ["a part of a buffer", Uint8Array.of(7, ...bytes, 7).subarray(1, -1)],
    ["an ArrayBuffer", Uint8Array.from(bytes).buffer],
    ["a Blob", new Blob([bytes])],
    ["gzipped bytes", gzipSync(bytes)],
    ["zipped bytes", zipSync({ "in/t.nc": bytes })],
    ["a file: URL", pathToFileURL(input)],
    ["a file: URL as text", pathToFileURL(input).href],
  ])("opens as %s", async (_, given) => {
    expect(await valuesOf(given)).toEqual([1, 3]);
  });

  it("is as it was at the call, whatever becomes of the caller's bytes", async () => {
    const mine = Uint8Array.from(bytes);
    const reading = valuesOf(mine);
    mine.fill(0);
    expect(await reading).toEqual([1, 3]);
  });

  it("goes by a File's name in messages, and leaves nothing held", async () => {
    const cut = new File([bytes.subarray(0, 200)], "cut.nc");
    const refusal = { code: "bad-file", message: expect.stringContaining("/cut.nc") };
    await expect(node.openDataset(cut)).rejects.toMatchObject(refusal);
    await expect(node.regridFile(cut, { to: whole, output: at("no.nc") })).rejects.toMatchObject(refusal);
    const weights = Regridder.between(whole, whole);
    await expect(node.aggregateFile([new Blob([bytes]), 7], { weights })).rejects.toThrow(/input must be/);
    expect([heldBytes.size, heldGrids.size, heldWeights.size]).toEqual([0, 0, 0]);
  });

  it.each([
    [readFileSync(districts, "utf8"), /not the text of a file\. Give Buffer.from\(text\)\.$/],
    [JSON.parse(readFileSync(districts, "utf8")), /not GeoJSON\. Give Buffer/],
    [new Response(""), /response\.blob/],
    [new Blob([]).stream(), /not a stream/],
    [new Float32Array(2), /writeDataset/],
  ])("is told from what is mistaken for one (%#)", async (regions, message) => {
    await expect(node.aggregateFile(input, { regions })).rejects.toThrow(message);
  });

  it("in memory cannot name a file on the disk", () =>
    withLoans(async (loans) => {
      const path = await loans.pathOf(bytes, "input", "file");
      expect([findNamedFile(path, input), findNamedFile(path, "package.json")]).toEqual([
        undefined,
        undefined,
      ]);
    }));

  it("may be bytes in every place, in jobs that run at once", async () => {
    const fileOf = async (name, values, units) =>
      readFileSync(
        await writeNetcdf(at(`${name}.nc`), [...row, variable(name, { lat: 1, lon: 2 }, values, { units })]),
      );
    const options = {
      regions: readFileSync(districts),
      id: "code",
      weightBy: await fileOf("people", [1, 3], "people"),
    };
    const inputs = [bytes, [bytes, await fileOf("u", [8, 4], "K")]];
    expect(await Promise.all(inputs.map((one) => node.aggregateFile(one, options)))).toEqual([
      [{ code: "A", t_mean: near(2.5) }],
      [{ code: "A", t_mean: near(2.5), u_mean: near(5) }],
    ]);
  });
});

describe("a grid", () => {
  it("is a target, as cells or as their centres", async () => {
    expect((await regridded(input, { to: whole })).values.t).toEqual([near(2)]);
    const east = rectilinear({ lonBounds: [4, 20], latBounds: [0, 10] });
    expect((await regridded(input, { to: east, toPoints: true })).values).toMatchObject({
      lon: [12],
      t: [3],
    });
  });

  it("keeps the name of the ids that it was read with, also within a regridder", async () => {
    const regions = await node.readGrid(districts, { id: "code" });
    const weights = Regridder.between(await node.readGrid(input), regions);
    for (const options of [{ regions }, { weights }])
      expect(await node.aggregateFile(input, options)).toEqual([{ code: "A", t_mean: near(2) }]);
  });

  it("is read as itself", async () => {
    const regions = await node.readGrid(districts, { id: "code" });
    expect((await node.readGrid(regions)).ids).toEqual(["A"]);
  });

  it("gives cells to data that have none", async () => {
    // The two halves of an octant.
    const grid = mesh({
      lon: [0, 45, 90, 0],
      lat: [0, 0, 0, 90],
      faces: [
        [0, 1, 3],
        [1, 2, 3],
      ],
    });
    const bare = await writeNetcdf(at("bare.nc"), [variable("t", { face: 2 }, [1, 3])]);
    const to = rectilinear({ lonBounds: [0, 60], latBounds: [0, 90] });
    expect((await regridded(bare, { grid, to })).values.t).toEqual([near((45 + 3 * 15) / 60)]);
    const file = await node.openDataset(bare);
    expect((await file.field("t", { grid })).grid).toMatchObject({ kind: "mesh", size: 2 });
    file.close();
  });
});

describe("a regridder", () => {
  it("is applied to a file, either way round, and only on its own grid", async () => {
    const weights = Regridder.between(await node.readGrid(input), whole);
    const there = await regridded(input, { weights, stat: "sum" });
    expect(there.values.t).toEqual([near(4)]);
    expect((await regridded(there.path, { weights, transpose: true, stat: "sum" })).values.t).toEqual([
      near(2),
      near(2),
    ]);
    const other = Regridder.between(rectilinear({ lonBounds: [50, 60, 70], latBounds: [0, 10] }), whole);
    await expect(regridded(input, { weights: other })).rejects.toMatchObject({ code: "grid-mismatch" });
  });

  it("is applied from its own bytes", async () => {
    const weights = Regridder.between(await node.readGrid(input), whole).toBytes();
    expect((await regridded(input, { weights })).values.t).toEqual([near(2)]);
  });

  it("loads from the bytes of a weights file", async () => {
    await node.saveWeights(Regridder.between(await node.readGrid(input), whole), pathToFileURL(at("w.nc")));
    expect([...(await node.loadWeights(readFileSync(at("w.nc")))).apply([1, 3])]).toEqual([near(2)]);
  });
});

// Workers and the thread that fetches run the built scripts.
describe("with threads", async () => {
  const built = (name) => import(pathToFileURL(join(dist, name)).href);
  const [core, files] = [await built("index.js"), await built("node.js")];

  it("a URL opens, and no report shows its query", async () => {
    // Reading waits for the server, which must therefore be in another process.
    const program = `
      const { aggregateFile, inspectFile } = await import(process.argv[1]);
      const url = new URL(process.argv[2]);
      const rows = await aggregateFile(url, { regions: new URL("districts.geojson", url) });
      console.log(JSON.stringify({ rows, path: (await inspectFile(url)).path }));`;
    const { url } = await serve(at());
    const words = ["--input-type=module", "-e", program, pathToFileURL(join(dist, "node.js")).href];
    const { stdout } = await promisify(execFile)(process.execPath, [...words, `${url}/a b.nc?token=secret`]);
    expect(JSON.parse(stdout)).toEqual({ rows: [{ id: 0, t_mean: near(2) }], path: `${url}/a%20b.nc` });
  });

  it.each([
    ["is silent", () => true],
    ["stalls in a download", (response) => response.writeHead(200, { "content-length": 9999 }).write("CDF")],
    ["asks to wait", (response) => response.writeHead(503, { "retry-after": 100 }).end()],
  ])("a signal stops a job whose server %s", async (_, answer) => {
    const controller = new AbortController();
    const intercept = (_, response) => (answer(response), setTimeout(() => controller.abort(), 50));
    const { url, log } = await serve(at(), { intercept });
    const job = files.aggregateFile(`${url}/a.nc`, { regions: districts, signal: controller.signal });
    await expect(job).rejects.toMatchObject({ code: "aborted" });
    expect(log).toHaveLength(1);
  });

  it("a download leaves the event loop free, and is made once", async () => {
    const { url, log } = await serve(at(), { ranges: false });
    expect(await files.aggregateFile(`${url}/a b.nc`, { regions: districts })).toEqual([
      { id: 0, t_mean: near(2) },
    ]);
    expect(log).toHaveLength(1);
  });

  it("a worker reads the bytes that a job holds", () =>
    withLoans(async (loans) => {
      const order = { to: await loans.pathOf(bytes, "to", "file") };
      const batch = { id: 0, count: 1, tickets: createTickets(), visit: currentVisit() };
      allowUpTo(batch.tickets, 1);
      const worker = new Worker(join(dist, "worker.js"), { execArgv: [], workerData: {} });
      worker.postMessage({ ...batch, work: { kind: "target", order } });
      const [reply] = await once(worker, "message").finally(() => worker.terminate());
      expect(reply).toMatchObject({ result: { named: { grid: { shape: [1, 2] } } } });
    }));

  it("bytes, a grid and a regridder give the bits of paths on one thread", async () => {
    // Enough values to start a worker, which opens the input for itself.
    const sizes = { time: 192, lat: 180, lon: 360 };
    const values = new Int8Array(192 * 180 * 360).map((_, i) => i % 101);
    const large = await writeNetcdf(at("large.nc"), [
      ...globe(360, 180),
      days(192),
      variable("t", sizes, values),
    ]);
    const resultOf = async (given, options) => {
      await files.regridFile(given, { output: at("result.nc"), ...options });
      return (await valuesIn(at("result.nc"))).t;
    };
    const expected = await resultOf(large, { to: "30deg", threads: 1 });
    const to = core.namedGrid("30deg");
    const weights = core.Regridder.between(await files.readGrid(large), to);
    let workers = 0;
    const count = () => workers++;
    process.on("worker", count);
    for (const options of [{ to }, { weights }])
      expect(await resultOf(readFileSync(large), { ...options, threads: 2 })).toEqual(expected);
    process.off("worker", count);
    expect(workers).toBe(2);
  });
});
