// All the regridding, away from the page's thread. It answers one request, with a result or an error.
import {
  cellCentres,
  cellOutline,
  EARTH_RADIUS,
  namedGrid,
  rectilinear,
  regions,
  Regridder,
} from "polyregrid";
import countriesUrl from "../../meshes/countries.geojson?url";
import rainUrl from "../../meshes/precipitation.json?url";

const [WIDTH, HEIGHT] = [1080, 540];
/** A millimetre on a steradian, in km³. */
const VOLUME = EARTH_RADIUS ** 2 / 1e12;

self.onmessage = async ({ data }) => {
  try {
    const warnings = [];
    const target = await targetOf(data, ({ message }) => warnings.push(message));
    self.postMessage({ ...regrid(await (await fetch(rainUrl)).json(), target), warnings });
  } catch (error) {
    self.postMessage({ error: error instanceof SyntaxError ? "This file is not GeoJSON." : error.message });
  }
};

async function targetOf({ name, file }, onWarning) {
  if (!file && name !== "countries") return namedGrid(name);
  const json = JSON.parse(await (file ?? (await fetch(countriesUrl))).text());
  const features = json?.features ?? (json?.coordinates ? [{ geometry: json }] : json?.geometry && [json]);
  const properties = features?.[0]?.properties ?? {};
  const fields = Object.keys(properties);
  const id =
    fields.find((field) => /^name$/i.test(field)) ??
    fields.find((field) => typeof properties[field] === "string");
  return regions({ features }, { id, onWarning });
}

function regrid({ lon, lat, values }, target) {
  const source = rectilinear({ lon, lat });
  const regridder = Regridder.between(source, target);
  const means = regridder.apply(values);
  const totals = means.map((mean, cell) => VOLUME * mean * regridder.targetCovered[cell]);

  // A picture is one more grid, so drawing is regridding too.
  const pixels = pixelsOver(target);
  const pictureOf = (grid, field) => Regridder.between(grid, pixels).apply(field, { minCoverage: 0.5 });
  return {
    before: regridder.sourceCovered.reduce((sum, area, cell) => sum + VOLUME * area * values[cell], 0),
    after: totals.reduce((sum, total) => sum + (total || 0), 0),
    names: target.ids ?? Array.from(means.keys()),
    centres: target.ids ? undefined : cellCentres(target),
    means,
    totals,
    maps: {
      width: WIDTH,
      height: HEIGHT,
      source: pictureOf(source, values),
      target: pictureOf(target, means),
    },
  };
}

/** Pixels from the north-west on, over the globe or close round some regions. */
function pixelsOver(target) {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of target.ids?.flatMap((_, cell) => cellOutline(target, cell).flat()) ?? []) {
    [west, south, east, north] = [
      Math.min(west, x),
      Math.min(south, y),
      Math.max(east, x),
      Math.max(north, y),
    ];
  }
  const shrink = Math.cos(((south + north) * Math.PI) / 360);
  const height = 1.1 * Math.max(north - south, ((east - west) * shrink) / 2);
  const width = (2 * height) / shrink;
  if (!(height > 0 && width < 360)) return pixelGrid(-180, 90, 360, 180);
  const top = Math.max(height - 90, Math.min(90, (south + north + height) / 2));
  return pixelGrid((west + east - width) / 2, top, width, height);
}

function pixelGrid(west, north, width, height) {
  const edges = (count, first, length) =>
    Array.from({ length: count + 1 }, (_, i) => first + (length * i) / count);
  return rectilinear({ lonBounds: edges(WIDTH, west, width), latBounds: edges(HEIGHT, north, -height) });
}
