import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { polyregrid } from "../support/run.js";

const flagsIn = (text) => [...new Set(text.match(/(?<![\w-])--[a-z][a-z-]*/g))].sort();

it("the manual has the very commands and flags that the help has", () => {
  const manual = readFileSync("docs/cli.md", "utf8");
  const overview = polyregrid("--help").stdout;
  const commands = overview.match(/(?<=^ {2})\w+(?= \[options\])/gm);
  expect(manual.match(/(?<=^\| `)\w+(?= [A-Z])/gm).sort()).toEqual(commands.toSorted());
  const helps = commands.map((command) => polyregrid(command, "--help").stdout);
  expect(flagsIn(manual)).toEqual(flagsIn([overview, ...helps].join("\n")));
});
