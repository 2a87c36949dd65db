export interface GaussianLatitudes {
  /** Degrees, from south to north. */
  readonly latitudes: Float64Array;
  /** The Gauss-Legendre weight of each row. They add up to 2, the range of the sine of latitude. */
  readonly weights: Float64Array;
}

/** Newton's method doubles the digits at each step, and the first guess has two or more. */
const MAX_STEPS = 8;
/** After a step this small, in radians, the error left is below the rounding of the polynomial. */
const CONVERGED = 1e-11;

/** The rows of a Gaussian grid: where the Legendre polynomial of degree `rowCount` in sin(latitude) is 0. */
export function gaussianLatitudes(rowCount: number): GaussianLatitudes {
  const latitudes = new Float64Array(rowCount);
  const weights = new Float64Array(rowCount);
  for (let row = 0; 2 * row < rowCount; row++) {
    const colatitude = findRoot(rowCount, row);
    const mirror = rowCount - 1 - row;
    const latitude = row === mirror ? 0 : 90 - (colatitude * 180) / Math.PI;
    latitudes[row] = -latitude;
    latitudes[mirror] = latitude;
    weights[row] = weights[mirror] = 2 / legendre(rowCount, colatitude).slope ** 2;
  }
  return { latitudes, weights };
}

/** The colatitude of the root that is `index` rows from a pole. */
function findRoot(degree: number, index: number): number {
  const evenly = (Math.PI * (index + 0.75)) / (degree + 0.5);
  let colatitude = evenly + 1 / (8 * (degree + 0.5) ** 2 * Math.tan(evenly));
  for (let step = 0; step < MAX_STEPS; step++) {
    const { value, slope } = legendre(degree, colatitude);
    colatitude -= value / slope;
    if (Math.abs(value / slope) < CONVERGED) break;
  }
  return colatitude;
}

/**
 * P(cos θ) and its derivative in θ. Bonnet's recursion runs on the differences between successive
 * degrees and on 1 - cos θ, which keep their digits near the pole.
 */
function legendre(degree: number, colatitude: number): { value: number; slope: number } {
  const drop = 2 * Math.sin(colatitude / 2) ** 2;
  let value = 1;
  let difference = 0;
  for (let n = 1; n <= degree; n++) {
    difference = ((n - 1) * difference - (2 * n - 1) * drop * value) / n;
    value += difference;
  }
  return { value, slope: (degree * (difference - drop * value)) / Math.sin(colatitude) };
}
