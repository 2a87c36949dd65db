import { readFileSync } from "node:fs";

/** The km³ of the sample precipitation in a box of whole degrees, from the areas of spherical zones. */
export function volumeOfRain([west, south, east, north] = [-180, -90, 180, 90]) {
  const { lon, lat, values } = JSON.parse(readFileSync("meshes/precipitation.json", "utf8"));
  const sine = (degrees) => Math.sin((degrees * Math.PI) / 180);
  return values.reduce((sum, millimetres, cell) => {
    const [x, y] = [lon[cell % lon.length], lat[Math.floor(cell / lon.length)]];
    if (x < west || x > east || y < south || y > north) return sum;
    return sum + (millimetres / 1e6) * 6371.0072 ** 2 * (Math.PI / 180) * (sine(y + 0.5) - sine(y - 0.5));
  }, 0);
}
