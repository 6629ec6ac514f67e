// A density curve from quantiles.
//
// Against the normal score z, a quantile function q is nearly straight, so a local line smooths it with
// little bias, and its slope cannot be negative. The density at q(z) is then φ(z) / q′(z).

const POINTS = 160;

const normalDensity = (z) => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);

/** Abramowitz and Stegun 26.2.23, good to 0.0005. */
function normalScore(p) {
  const t = Math.sqrt(-2 * Math.log(Math.min(p, 1 - p)));
  const z = t - (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
  return p < 0.5 ? -z : z;
}

function localLine(points, centre, bandwidth) {
  const weights = points.map(({ z }) => normalDensity((z - centre) / bandwidth));
  const total = weights.reduce((sum, weight) => sum + weight);
  const mean = (term) => points.reduce((sum, point, i) => sum + weights[i] * term(point), 0) / total;
  const meanZ = mean(({ z }) => z);
  const meanX = mean(({ x }) => x);
  const slope = mean(({ z, x }) => (z - meanZ) * (x - meanX)) / mean(({ z }) => (z - meanZ) ** 2);
  return { x: meanX + slope * (centre - meanZ), slope };
}

/**
 * [x, density] pairs in rising x, from {p, x} quantiles in rising p. Fewer replications are smoothed more.
 * Empty if the quantiles are too few or all equal.
 */
export function densityCurve(quantiles, replications) {
  if (quantiles.length < 5 || quantiles[0].x === quantiles.at(-1).x) return [];
  const points = quantiles.map(({ p, x }) => ({ z: normalScore(p), x }));
  const bandwidth = Math.max(0.15, 1.2 * (replications ?? Infinity) ** (-1 / 7));
  const [first, last] = [points[0].z, points.at(-1).z];
  const curve = [];
  for (let i = 0; i <= POINTS; i++) {
    const z = first + ((last - first) * i) / POINTS;
    const { x, slope } = localLine(points, z, bandwidth);
    if (slope > 0 && x > (curve.at(-1)?.[0] ?? -Infinity)) curve.push([x, normalDensity(z) / slope]);
  }
  return curve;
}

/** The part of a curve from `low` to `high`, cut exactly at those ends. */
export function between(curve, low, high) {
  const cut = (x) => {
    const next = curve.findIndex(([at]) => at > x);
    if (next < 1) return [];
    const [[x0, y0], [x1, y1]] = [curve[next - 1], curve[next]];
    return [[x, y0 + ((y1 - y0) * (x - x0)) / (x1 - x0)]];
  };
  return [...cut(low), ...curve.filter(([x]) => x > low && x <= high), ...cut(high)];
}
