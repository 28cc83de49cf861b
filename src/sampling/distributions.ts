import { normalCdf } from '../model/black-scholes.js';

export type Distribution =
  | { readonly kind: 'uniform' | 'log-uniform'; readonly low: number; readonly high: number }
  /** With `low` or `high`, the normal distribution is truncated there. */
  | {
      readonly kind: 'normal';
      readonly mean: number;
      readonly sd: number;
      readonly low?: number;
      readonly high?: number;
    };

/** The inverse of the standard normal distribution function on (0, 1), by Halley's method on its logarithm. */
export function normalQuantile(u: number): number {
  if (u > 0.5) return -normalQuantile(1 - u);
  let x = -Math.sqrt(-(Math.PI / 2) * Math.log(4 * u * (1 - u)));
  for (let iteration = 0; iteration < 20; iteration++) {
    const cdf = normalCdf(x);
    const slope = Math.exp((-x * x) / 2) / (Math.sqrt(2 * Math.PI) * cdf);
    const newton = Math.log(cdf / u) / slope;
    x -= newton / (1 + (newton * (x + slope)) / 2);
    if (Math.abs(newton) < 1e-5) break;
  }
  return x;
}

/** The standard normal quantile on [a, b], worked out in the lower tail, where probabilities keep their digits. */
function truncatedQuantile(a: number, b: number, u: number): number {
  if (a > 0) return -truncatedQuantile(-b, -a, 1 - u);
  return normalQuantile(normalCdf(a) * (1 - u) + normalCdf(b) * u);
}

/** The value below which the share `u`, in (0, 1), of the distribution lies. */
export function quantile(distribution: Distribution, u: number): number {
  if (distribution.kind === 'normal') {
    const { mean, sd, low = -Infinity, high = Infinity } = distribution;
    return Math.min(Math.max(mean + sd * truncatedQuantile((low - mean) / sd, (high - mean) / sd, u), low), high);
  }
  const { kind, low, high } = distribution;
  return kind === 'uniform' ? low + (high - low) * u : low * (high / low) ** u;
}

/** Replaces each share in `points` with its quantile. */
export function toQuantiles(distribution: Distribution, points: Float64Array): Float64Array {
  for (let i = 0; i < points.length; i++) points[i] = quantile(distribution, points[i]);
  return points;
}
