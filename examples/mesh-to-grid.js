// From a mesh of nodes and faces to a lon/lat grid. The mesh is an octahedron: eight triangles on the sphere.
import { mesh, rectilinear, Regridder } from "polyregrid";

const octahedron = mesh({
  lon: [0, 90, 180, 270, 0, 0],
  lat: [0, 0, 0, 0, 90, -90],
  // prettier-ignore
  faces: [[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4], [1, 0, 5], [2, 1, 5], [3, 2, 5], [0, 3, 5]],
});
const values = [10, 20, 30, 40, 50, 60, 70, 80];

// Three columns and two rows. The southern row takes in the northern faces up to 30° N.
const grid = rectilinear({ lonBounds: [0, 120, 240, 360], latBounds: [-90, 30, 90] });
const regridder = Regridder.between(octahedron, grid);

const show = (label, numbers) =>
  console.log(`${label}: ${Array.from(numbers, (x) => x.toFixed(3)).join(" ")}`);

// A mean suits a temperature or a flux. A sum suits a count, and keeps its total.
show("Means", regridder.apply(values));
const sums = regridder.apply(values, { stat: "sum" });
show("Sums", sums);
show(
  "Total before and after",
  [values, sums].map((numbers) => numbers.reduce((a, b) => a + b)),
);
