/** Apart from the readers, since the public types reach these and must not need Node's. */

/** What a job's threads have in common. Descriptors belong to the process, so any thread can read a copy. */
export interface Visit {
  /** The temporary files that hold what was unpacked or downloaded. */
  readonly copies: Map<string, number>;
  /** How each URL was when it was first seen. */
  readonly versions: Map<string, Version>;
  /** The uncompressed members whose checksums have been found right. */
  readonly verified: Set<string>;
  /** The bytes that a program gave in place of files, by the paths that stand for them. */
  readonly held: Map<string, Uint8Array>;
}

export interface Version {
  readonly status: number;
  readonly size: number;
  /** The server's ETag and date. */
  readonly stamp: string;
}
