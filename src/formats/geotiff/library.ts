import threads from "node:worker_threads";

/** geotiff imports a package that throws on any worker thread that was started without `workerData`. */
export function loadGeotiff(): Promise<typeof import("geotiff")> {
  if (!threads.isMainThread && !threads.workerData) Object.assign(threads, { workerData: {} });
  return import("geotiff");
}
