// From a lon/lat grid to a curvilinear one: a model's domain on a rotated pole, given by its corners.
import { curvilinear, rectilinear, Regridder } from "polyregrid";

const RADIANS = Math.PI / 180;
const steps = (count, first, step) => Array.from({ length: count }, (_, i) => first + i * step);

// The source: a half-degree grid that holds the sine of latitude.
const lon = steps(720, -179.75, 0.5);
const lat = steps(360, -89.75, 0.5);
const field = lat.map((y) => lon.map(() => Math.sin(y * RADIANS)));

// The target: 40 × 30 cells of 1°, on a globe that is tipped so that its origin lies at 10° E, 50° N.
function unrotate(rotatedLon, rotatedLat) {
  const [λ, φ, tip] = [rotatedLon * RADIANS, rotatedLat * RADIANS, 50 * RADIANS];
  const [x, y, z] = [Math.cos(φ) * Math.cos(λ), Math.cos(φ) * Math.sin(λ), Math.sin(φ)];
  return {
    lon: 10 + Math.atan2(y, x * Math.cos(tip) - z * Math.sin(tip)) / RADIANS,
    lat: Math.asin(x * Math.sin(tip) + z * Math.cos(tip)) / RADIANS,
  };
}
const corners = steps(31, -15, 1).map((y) => steps(41, -20, 1).map((x) => unrotate(x, y)));
const domain = curvilinear({
  lonBounds: corners.map((row) => row.map((corner) => corner.lon)),
  latBounds: corners.map((row) => row.map((corner) => corner.lat)),
});

const regridder = Regridder.between(rectilinear({ lon, lat }), domain);
const means = regridder.apply(field);

const area = regridder.targetAreas.reduce((sum, cellArea) => sum + cellArea);
const integral = means.reduce((sum, mean, cell) => sum + mean * regridder.targetAreas[cell], 0);
console.log(`Shape of the domain: ${domain.shape.join(" × ")}`);
console.log(`Its area in steradians: ${area.toFixed(6)}`);
console.log(`Mean sine of latitude: ${(integral / area).toFixed(6)}`);
