import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { polyregrid } from "../support/run.js";

const read = (path) => readFileSync(path, "utf8");
const filesIn = (folder, extension) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(extension))
    .map((name) => join(folder, name));

const flagsIn = (text) => [...new Set(text.match(/(?<![\w-])--[a-z][a-z-]*/g))].sort();

it("the manual has the very commands and flags that the help has", () => {
  const manual = read("docs/cli.md");
  const overview = polyregrid("--help").stdout;
  const commands = overview.match(/(?<=^ {2})\w+(?= \[options\])/gm);
  expect(manual.match(/(?<=^\| `)\w+(?= [A-Z])/gm).sort()).toEqual(commands.toSorted());
  const helps = commands.map((command) => polyregrid(command, "--help").stdout);
  expect(flagsIn(manual)).toEqual(flagsIn([overview, ...helps].join("\n")));
});

it("the manual has the codes of the warnings, and no others", () => {
  const source = filesIn("src", ".ts").map(read).join("\n");
  const listed = read("docs/warnings.md").match(/(?<=`)[a-z]+(-[a-z]+)+(?=`)/g);
  const errors = read("src/errors.ts");
  const given = source.match(/(?<=\bcode: ")[a-z-]+/g).filter((code) => !errors.includes(`"${code}"`));
  expect(given.filter((code) => !listed.includes(code))).toEqual([]);
  expect(listed.filter((code) => !source.includes(`"${code}"`))).toEqual([]);
});

const anchorsIn = (page) =>
  read(page)
    .toLowerCase()
    .match(/(?<=^#+ ).*/gm)
    .map((heading) => heading.replace(/[^\w -]/g, "").replaceAll(" ", "-"));

it("every link in the manual leads to a file and a heading", () => {
  const broken = ["README.md", ...filesIn("docs", ".md")].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)]
      .filter(([, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        return !existsSync(target) || (anchor && !anchorsIn(target).includes(anchor));
      })
      .map(([link]) => `${page} ${link}`),
  );
  expect(broken).toEqual([]);
});

it("the files and folders that the architecture names exist", () => {
  const files = [...filesIn("src", ".ts"), ...filesIn("test", ".ts")].map((path) => `/${path}`);
  const named = read("docs/architecture.md").match(/(?<=`)[\w/-]+(\/|\.ts)(?=`)/g);
  expect(named.filter((name) => !files.some((path) => path.includes(`/${name}`)))).toEqual([]);
});
