// Hourly rain on a grid to weekly totals by region: space first, then time. From files, this is
//   polyregrid aggregate rain.nc --regions districts.geojson --id name --period week \
//     --time-stat sum --time-stamp end --period-labels dhis2 --min-time-coverage 1 -o weekly.csv
import { periods, rectilinear, Regridder, regions, timeAxis } from "polyregrid";

// Sixteen days from Monday 30 September 2024, each hour's rain stamped at that hour's end.
const times = Array.from({ length: 16 * 24 }, (_, hour) => hour + 1);
const hours = timeAxis({ times, units: "hours since 2024-09-30", stamp: "end" });
const grid = rectilinear({ lon: [30.5, 31.5], lat: [-0.5, 0.5] });

// In the last hour of day d, d mm fall on the western cells and three times that on the eastern ones.
const rain = times.flatMap((hour) =>
  [1, 3, 1, 3].map((factor) => (hour % 24 === 0 ? (factor * hour) / 24 : 0)),
);

const district = (name, west, east) => ({
  type: "Feature",
  properties: { name },
  geometry: {
    type: "Polygon",
    coordinates: [
      [
        [west, -1],
        [east, -1],
        [east, 1],
        [west, 1],
        [west, -1],
      ],
    ],
  },
});
const features = [district("Hills", 30, 30.5), district("Lakeside", 30.5, 31.5)];
const districts = regions({ type: "FeatureCollection", features }, { id: "name" });
const weeks = periods("week", { start: "2024-09-30", end: "2024-10-16", labels: "dhis2" });

const hourly = Regridder.between(grid, districts).apply(rain);
// Time is the first dimension. The third week is not whole, so it has no total.
const weekly = Regridder.between(hours, weeks).apply(hourly, {
  shape: [hours.size, districts.size],
  axes: [0],
  stat: "sum",
  minCoverage: 1,
});

weeks.labels.forEach((week, w) => {
  districts.ids.forEach((name, d) => {
    const total = weekly[w * districts.size + d];
    console.log(`${name} in ${week}: ${Number.isNaN(total) ? "incomplete" : `${total.toFixed(1)} mm`}`);
  });
});
