import { unitSampler } from '../../sampling/sampler.js';
import { bootstrap, mean } from './bootstrap.js';
import type { Analysis, FactorIndices, Method } from './method.js';

/** The widest acceptable half-width of an index's interval. */
const WIDEST_INTERVAL = 0.05;

/** Where a sample's points lie among its values: A, B, each A with one factor from B, each B with one from A. */
const A = 0;
const B = 1;
const ab = (factor: number) => 2 + factor;
const ba = (factor: number, factors: number) => 2 + factors + factor;

/** The numerators of the indices, sample by sample, from the centred output `f` at each point of the sample. */
function numerators(f: readonly Float64Array[], factors: readonly number[], pairs: readonly number[][]) {
  const first = factors.map((j) => f[B].map((b, i) => b * (f[ab(j)][i] - f[A][i])));
  const total = factors.map((j) => f[A].map((a, i) => (a - f[ab(j)][i]) ** 2 / 2));
  const second = pairs.map(([j, k]) =>
    f[ba(j, factors.length)].map((y, i) => y * f[ab(k)][i] - f[A][i] * f[B][i] - first[j][i] - first[k][i]),
  );
  return [...first, ...total, ...second];
}

async function analyse(
  points: Float64Array[],
  factors: readonly number[],
  pairs: readonly number[][],
  seed: number,
  signal?: AbortSignal,
): Promise<Analysis> {
  const centre = (mean(points[A]) + mean(points[B])) / 2;
  const f = points.map((values) => values.map((value) => value - centre));
  const moments = [1, 2].map((power) => f[A].map((a, i) => (a ** power + f[B][i] ** power) / 2));
  const shares = ([m1, m2, ...parts]: number[]) => parts.map((part) => part / (m2 - m1 * m1));
  const estimates = await bootstrap([...moments, ...numerators(f, factors, pairs)], shares, seed, signal);
  const named = (name: string, k: number) => ({ [name]: estimates[k].value, [`${name}_conf`]: estimates[k].conf });
  const indices: FactorIndices[] = [
    ...factors.map((j) => ({ factors: [j], values: { ...named('S1', j), ...named('ST', factors.length + j) } })),
    ...pairs.map((pair, k) => ({ factors: pair, values: named('S2', 2 * factors.length + k) })),
  ];
  return { indices, uncertainty: Math.max(...estimates.map(({ conf }) => conf)) / WIDEST_INTERVAL };
}

/**
 * Sobol indices from Saltelli's design on a scrambled Sobol sequence. The estimators are SALib's: Saltelli's of 2010
 * for the first order, Jansen's for the total, and Saltelli's of 2002 for the second order.
 */
export function saltelliMethod(count: number, samples: number, seed: number, secondOrder: boolean): Method {
  const unit = unitSampler('sobol', 2 * count, samples, seed);
  const factors = Array.from({ length: count }, (_, j) => j);
  const pairs = secondOrder ? factors.flatMap((j) => factors.slice(j + 1).map((k) => [j, k])) : [];
  const pointsPerSample = 2 + (secondOrder ? 2 : 1) * count;
  return {
    columns: ['S1', 'S1_conf', 'ST', 'ST_conf', ...(secondOrder ? ['S2', 'S2_conf'] : [])],
    pointsPerSample,
    fewestSamples: 64,
    points(sample) {
      const a = factors.map((j) => unit(sample, j));
      const b = factors.map((j) => unit(sample, count + j));
      const crossed = (base: number[], other: number[]) => factors.map((j) => base.with(j, other[j]));
      return [a, b, ...crossed(a, b), ...(secondOrder ? crossed(b, a) : [])];
    },
    analyse(values, kept, signal) {
      const atPoint = (point: number) => Float64Array.from(kept, (sample) => values[sample * pointsPerSample + point]);
      return analyse(
        Array.from({ length: pointsPerSample }, (_, point) => atPoint(point)),
        factors,
        pairs,
        seed,
        signal,
      );
    },
  };
}
