import { expect, test } from "vitest";
import { gaussianLatitudes } from "../../src/geometry/gaussian-latitudes.js";

const sine = (degrees) => Math.sin((degrees * Math.PI) / 180);

test("three rows are at sines of 0 and ±√(3/5), with weights 8/9 and 5/9", () => {
  const { latitudes, weights } = gaussianLatitudes(3);
  [-Math.sqrt(0.6), 0, Math.sqrt(0.6)].forEach((x, i) => expect(sine(latitudes[i])).toBeCloseTo(x, 14));
  [5 / 9, 8 / 9, 5 / 9].forEach((w, i) => expect(weights[i]).toBeCloseTo(w, 14));
});

test.each([1, 2, 7, 96, 2560])("%i rows rise, and integrate polynomials of twice that degree", (rows) => {
  const { latitudes, weights } = gaussianLatitudes(rows);
  expect(latitudes.every((latitude, i) => i === 0 || latitude > latitudes[i - 1])).toBe(true);
  for (const power of [0, 2 * Math.floor(rows / 2), 2 * rows - 2]) {
    const integral = weights.reduce((sum, w, i) => sum + w * sine(latitudes[i]) ** power, 0);
    expect(integral).toBeCloseTo(2 / (power + 1), 13);
  }
});
