import { interpolateViridis } from "d3-scale-chromatic";

const SHADES = Array.from({ length: 256 }, (_, i) =>
  interpolateViridis(i / 255)
    .match(/\w\w/g)
    .map((hex) => parseInt(hex, 16))
    .concat(255),
);

/** A round number above all but the wettest hundredth of the values. */
export function topOf(values) {
  const sorted = values.filter(Number.isFinite).sort();
  const top = sorted[Math.floor(0.99 * sorted.length)] || 1;
  const step = 10 ** Math.floor(Math.log10(top)) / 2;
  return step * Math.ceil(top / step);
}

/** Paints values from 0 to `top`, row by row. Missing ones stay clear. */
export function draw(canvas, values, top, { width, height } = canvas) {
  const image = new ImageData(width, height);
  values.forEach((value, at) => {
    if (!Number.isNaN(value)) image.data.set(SHADES[Math.min(255, Math.floor((256 * value) / top))], 4 * at);
  });
  Object.assign(canvas, { width, height }).getContext("2d").putImageData(image, 0, 0);
}
