/** Parsers of flag values. Commander puts the flag and the value before their complaints. */
import { InvalidArgumentError } from "commander";
import type { Shard } from "../pipeline/output/shards/part.js";

const toNumber = (text: string): number => (text.trim() === "" ? NaN : Number(text));

/** Names with commas between them. A comma within a name has a backslash before it. */
export const splitNames = (text: string): string[] =>
  text.split(/(?<!\\),/).map((name) => name.replaceAll("\\,", ",").trim());

/** A repeated flag adds to the list. */
export function parseList(text: string, earlier: readonly string[] = []): string[] {
  const names = splitNames(text);
  if (names.includes("")) throw new InvalidArgumentError("Give names with commas between them.");
  return [...new Set([...earlier, ...names])];
}

export function parseShare(text: string): number {
  const share = toNumber(text);
  if (share >= 0 && share <= 1) return share;
  throw new InvalidArgumentError("Give a number from 0 to 1.");
}

export function wholeNumberParser(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = toNumber(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

/** A size in bytes. As in Slurm, units are powers of 1024 and a bare number is megabytes. */
export function parseSize(text: string): number {
  const [, amount, unit = "m"] = /^(\d+\.?\d*|\.\d+) ?(?:([kmgt])(?:i?b)?)?$/.exec(text.toLowerCase()) ?? [];
  const bytes = Number(amount) * 1024 ** (1 + "kmgt".indexOf(unit));
  if (bytes >= 1024) return Math.floor(bytes);
  throw new InvalidArgumentError("Give a size of 1K or more, such as 500M or 2G.");
}

export function parseBox(text: string): [number, number, number, number] {
  const numbers = text.split(",").map(toNumber);
  if (numbers.length === 4 && numbers.every(Number.isFinite))
    return numbers as [number, number, number, number];
  throw new InvalidArgumentError("Give west, south, east and north in degrees, such as -10,35,30,60.");
}

export function parseRange(text: string): [number, number] {
  const [low, high, ...rest] = text.split(",").map(toNumber);
  if (low < high && Number.isFinite(high - low) && rest.length === 0) return [low, high];
  throw new InvalidArgumentError("Give the lowest and then the highest value, such as -2,30.");
}

export const parseIndices = (text: string): number[] =>
  text.split(",").map(wholeNumberParser(0, 2 ** 31 - 1));

export function parseShard(text: string): Shard {
  const [, index, count] = (/^(\d{1,9})\/(\d{1,9})$/.exec(text) ?? []).map(Number);
  if (index < count) return { index, count };
  throw new InvalidArgumentError("Give I/N with I from 0 to N - 1, such as 0/4.");
}
