/** What went wrong. The command line exits with 2 for `bad-option` and with 1 for the others. */
export type ErrorCode =
  | "bad-option"
  | "bad-coordinates"
  | "bad-shape"
  | "bad-time"
  | "bad-file"
  | "unsupported"
  | "not-found"
  | "no-grid"
  | "grid-mismatch"
  | "needs-areas"
  | "newer-format"
  | "too-large"
  | "io"
  | "worker"
  | "internal"
  | "aborted"
  | "strict";

/** Text without the passwords and queries of the URLs in it. Punctuation after a query stays. */
export const withoutSecrets = (text: string): string =>
  text.replace(/(https?:\/\/)(?:[^\s/]*@)?([^\s?]*)(?:\?[^\s#]*?(?=#|[.,:;)"']*(?:\s|$)))?/gi, "$1$2");

/** The one error class. Programs should test `code`; the message gives the cause and the remedy. */
export class PolyregridError extends Error {
  override readonly name = "PolyregridError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(withoutSecrets(message), options);
    this.code = code;
  }
}

export const hasCode = (error: unknown, code: ErrorCode): error is PolyregridError =>
  error instanceof PolyregridError && error.code === code;

/** For `catch`, where one kind of error only means that there is no answer. */
export const unless =
  (code: ErrorCode) =>
  (error: unknown): undefined => {
    if (!hasCode(error, code)) throw error;
  };

/** A number with few enough digits for a message. */
export const brief = (value: number, digits = 7): number => Number(value.toPrecision(digits));

/** The first of `count` names, for a message. */
export const listFirst = (names: readonly string[], most: number, count = names.length): string =>
  names.slice(0, most).join(", ") + (count > most ? ` and ${count - most} more` : "");

/** Text as one word of a POSIX shell. */
export const shellWord = (text: string): string =>
  /^(?!=)[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

/** Something that was mended, skipped or assumed. */
export interface Warning {
  /** A fixed name in kebab case, such as `empty-cells`. */
  readonly code: string;
  readonly message: string;
  /** How many cells, regions or steps are affected. */
  readonly count?: number;
  /** The first of them, from 0. */
  readonly firstIndex?: number;
}

export type Warn = (warning: Warning) => void;

export const ignoreWarning: Warn = () => {};

/** Starts each message with what it is about, such as a file. */
export const warnAbout =
  (subject: string, warn: Warn): Warn =>
  (warning) =>
    warn({ ...warning, message: `${subject}: ${warning.message}` });

/** Passes warnings on to a user, with no secrets in them. */
export const discreetly =
  (warn: Warn = ignoreWarning): Warn =>
  (warning) =>
    warn({ ...warning, message: withoutSecrets(warning.message) });

/** Refuses an option that is not one of its choices. */
export function requireChoice<T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw new PolyregridError("bad-option", `${name} must be one of ${choices.join(", ")}, not "${value}".`);
}

/** A misspelt option would otherwise give a wrong number in silence. */
export function requireKnown(options: object, names: readonly string[]): void {
  if (typeof options !== "object" || options === null) {
    throw new PolyregridError("bad-option", `Options must be an object, not ${String(options)}.`);
  }
  for (const name of Object.keys(options)) requireChoice("An option", name, names);
}
