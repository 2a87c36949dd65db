/** What one job remembers of its inputs, so that a file which it opens again is not fetched or unpacked again. */
import { PolyregridError } from "../../errors.js";
import { closeDescriptor, descriptorReader } from "./disk.js";
import type { FileReader } from "./reader.js";
import type { Visit } from "./visit-state.js";

/** Further copies last only while they are read, which bounds both descriptors and disk. */
export const MAX_COPIES = 24;

/** Whoever adds bytes removes them, since an open dataset outlasts its job. */
export const heldBytes: Visit["held"] = new Map();

const newVisit = (): Visit => ({
  copies: new Map(),
  versions: new Map(),
  verified: new Set(),
  held: heldBytes,
});
const visit = newVisit();
const memory = new Map<string, unknown>();
/** The copies that this thread has kept. They are closed when the last job and the last reader end. */
const kept: number[] = [];
let [jobs, readers] = [0, 0];

function forget(): void {
  for (const map of [visit.copies, visit.versions, visit.verified, memory]) map.clear();
}

function tidy(): void {
  if (jobs === 0) forget();
  if (jobs + readers === 0) kept.splice(0).forEach(closeDescriptor);
}

/** Runs a job. It relies on nothing that was seen before it began, since files change between jobs. */
export async function withVisit<T>(job: () => Promise<T>): Promise<T> {
  forget();
  jobs++;
  try {
    return await job();
  } finally {
    jobs--;
    tidy();
  }
}

export function requireNotAborted(signal?: AbortSignal): void {
  if (signal?.aborted) throw new PolyregridError("aborted", "The job was stopped.", { cause: signal.reason });
}

export const currentVisit = (): Visit => (jobs > 0 ? visit : newVisit());

/** Makes a worker thread part of a job, for the rest of its life. */
export function joinVisit({ copies, versions, verified, held }: Visit): void {
  jobs = 1;
  for (const [key, copy] of copies) visit.copies.set(key, copy);
  for (const [url, version] of versions) visit.versions.set(url, version);
  for (const path of verified) visit.verified.add(path);
  for (const [path, bytes] of held) heldBytes.set(path, bytes);
}

/** Makes a value once in each job and thread. */
export function remember<T>(key: string, make: () => T): T {
  if (jobs === 0) return make();
  if (!memory.has(key)) memory.set(key, make());
  return memory.get(key) as T;
}

/** The copy that was kept under a key, if any. */
export function openCopy(key: string, path: string): FileReader | undefined {
  const descriptor = visit.copies.get(key);
  if (descriptor === undefined) return undefined;
  readers++;
  return descriptorReader(path, descriptor, () => {
    readers--;
    tidy();
  });
}

/** Takes over a temporary file, and keeps it for the job if there is room. */
export function keepCopy(key: string, path: string, descriptor: number): FileReader {
  if (jobs === 0 || Math.max(kept.length, visit.copies.size) >= MAX_COPIES)
    return descriptorReader(path, descriptor, () => closeDescriptor(descriptor));
  kept.push(descriptor);
  visit.copies.set(key, descriptor);
  return openCopy(key, path)!;
}
