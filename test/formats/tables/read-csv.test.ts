import { expect, test } from "vitest";
import { columnValues } from "../../../src/formats/tables/cell-numbers.js";
import { readCsv } from "../../../src/formats/tables/read-csv.js";

function read(content, warnings = []) {
  const origin = { path: "a.csv", warn: ({ code }) => warnings.push(code) };
  const table = readCsv(Buffer.from(content), origin, (rows) =>
    rows.findIndex((row) => row.includes("name")),
  );
  return table && Object.fromEntries(table.names.map((name, c) => [name, columnValues(table, c)]));
}

const PLAIN = 'name,code,height\n"Zürich, ZH",04015,408.5\nBern,12,\n';

test.each([
  ["plain", PLAIN],
  ["a byte-order mark and CRLF", `\ufeff${PLAIN.replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\ufeff${PLAIN}`, "utf16le")],
  ["Latin-1", Buffer.from(PLAIN, "latin1")],
  ["semicolons and decimal commas", "sep=;\nname;code;height\nZürich, ZH;04015;408,5\nBern;12;NA"],
  ["tabs and short rows", "name\tcode\theight\rZürich, ZH\t04015\t408.5\rBern\t12"],
  ["a title and empty rows", `Towns, 2020,,\n\n${PLAIN.replace("Bern", ",,\n\nBern")},,\n`],
  ["spaces and spare separators", 'name, code, height,\n "Zürich, ZH" , "04015", 408.5,\nBern , 12,,,\n'],
  ["the header again", PLAIN.replace("Bern", "name,code,height\nBern")],
])("reads a table with %s", (_, content) => {
  expect(read(content)).toEqual({
    name: ["Zürich, ZH", "Bern"],
    code: ["04015", "12"],
    height: [408.5, null],
  });
});

test("warns of a guessed encoding", () => {
  const warnings = [];
  read(Buffer.from(PLAIN, "latin1"), warnings);
  expect(warnings).toEqual(["guessed-encoding"]);
});

test("leaves as text the numbers that may have their thousands grouped", () => {
  expect(read('name,n\na,"1,234"\nb,12').n).toEqual(["1,234", "12"]);
  expect(read("name;n\na;1.234\nb;12").n).toEqual(["1.234", "12"]);
  expect(read("name;n\na;1.234\nb;1.5").n).toEqual([1.234, 1.5]);
});

test("names every column once", () => {
  expect(Object.keys(read(",name,name\n0,a,b"))).toEqual(["field_1", "name", "name_2"]);
});

test("refuses rows that do not fit, by their number", () => {
  expect(() => read("name,n\n\na,1,5")).toThrow(/Row 3 of a.csv has 3 cells, but the header has 2/);
  expect(() => read('name,n\na,1\n"b,2\nc,3')).toThrow(/Row 3 of a.csv has a quote/);
  expect(read("x,y\n1,2")).toBeUndefined();
});
