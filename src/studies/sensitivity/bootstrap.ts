import { pause } from '../../io/pause.js';
import { hash, hashToUnit } from '../../sampling/hash.js';

const RESAMPLES = 200;
/** The normal quantile of a two-sided 95% interval. */
const Z_95 = 1.959964;

export interface Estimate {
  readonly value: number;
  /** Half the width of the 95% interval. */
  readonly conf: number;
}

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

export function standardDeviation(values: Float64Array): number {
  const centre = mean(values);
  return Math.sqrt(values.reduce((sum, value) => sum + (value - centre) ** 2, 0) / (values.length - 1));
}

function weightedMean(values: Float64Array, weights: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += weights[i] * values[i];
  return sum / values.length;
}

/** Estimates statistics that are functions of the means of `terms`, with intervals from resampling their rows. */
export async function bootstrap(
  terms: readonly Float64Array[],
  statistics: (means: number[]) => number[],
  seed: number,
  signal?: AbortSignal,
): Promise<Estimate[]> {
  const rows = terms[0].length;
  const draws = new Float64Array(rows);
  const replicates: number[][] = [];
  for (let resample = 0; resample < RESAMPLES; resample++) {
    const key = hash(hash(1, seed), resample);
    draws.fill(0);
    for (let i = 0; i < rows; i++) draws[Math.floor(rows * hashToUnit(key, i))]++;
    replicates.push(statistics(terms.map((term) => weightedMean(term, draws))));
    if (signal) await pause(signal);
  }
  return statistics(terms.map(mean)).map((value, k) => ({
    value,
    conf: Z_95 * standardDeviation(Float64Array.from(replicates, (replicate) => replicate[k])),
  }));
}
