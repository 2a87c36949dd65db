import { toCsv } from "./csv.js";
import { draw, topOf } from "./draw.js";

const TABLE_ROWS = 8;
const byId = (id) => document.getElementById(id);
const format = (value, digits) =>
  Number.isNaN(value) ? "no data" : value.toLocaleString("en", { maximumSignificantDigits: digits });

/** Names come from the visitor's file, so they only ever become text nodes. */
function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

function setStatus(text, state) {
  Object.assign(byId("status"), { textContent: text, className: state });
}

let worker;

/** A new request ends the one before it. */
function regrid(request, label) {
  worker?.terminate();
  worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
  worker.onmessage = ({ data }) =>
    data.error ? setStatus(`${label}: ${data.error}`, "failed") : show(data, label);
  worker.onerror = () => setStatus(`${label}: the worker stopped. Reload the page.`, "failed");
  worker.postMessage(request);
  setStatus(`Regridding onto ${label}…`, "working");
  byId("result").hidden = byId("download").hidden = true;
  byId("warnings").replaceChildren();
}

function show(result, label) {
  const { before, after, names, centres, means, totals, maps, warnings } = result;
  byId("before").value = format(before, 12);
  byId("after").value = format(after, 12);
  byId("warnings").replaceChildren(...warnings.map((warning) => element("li", warning)));

  const top = topOf(maps.source);
  draw(byId("source-map"), maps.source, top, maps);
  draw(byId("target-map"), maps.target, top, maps);
  draw(byId("bar"), [...Array(256).keys()], 256);
  byId("top").textContent = `${format(top, 2)} mm or more`;

  const wettest = [...names.keys()].sort((a, b) => (totals[b] || 0) - (totals[a] || 0)).slice(0, TABLE_ROWS);
  const nameOf = (cell) => (centres ? `Cell ${cell}` : String(names[cell] ?? ""));
  const textsOf = (cell) => [nameOf(cell), format(means[cell], 4), format(totals[cell], 4)];
  const rowOf = (cell) => element("tr", ...textsOf(cell).map((text) => element("td", text)));
  byId("rows").replaceChildren(...wettest.map(rowOf));

  URL.revokeObjectURL(byId("download").href);
  byId("download").href = URL.createObjectURL(new Blob([toCsv(result)], { type: "text/csv" }));
  byId("result").hidden = byId("download").hidden = false;
  setStatus(`${label}: ${format(names.length, 12)} ${centres ? "cells" : "regions"}`, "done");
}

function regridOntoFile(file) {
  if (!file) return;
  byId("target").value = "file";
  regrid({ file }, file.name);
  // Lets the same file be chosen again.
  byId("file").value = "";
}

byId("target").onchange = () => regrid({ name: byId("target").value }, byId("target").value);
byId("file").onchange = () => regridOntoFile(byId("file").files[0]);
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  event.preventDefault();
  regridOntoFile(event.dataTransfer.files[0]);
};
byId("target").selectedIndex = 0;
byId("target").onchange();
