import { unitSampler } from '../../sampling/sampler.js';
import { bootstrap, mean, standardDeviation } from './bootstrap.js';
import type { Analysis, Method } from './method.js';

/** The widest acceptable half-width of an interval, as a share of the largest mu_star. */
const WIDEST_INTERVAL = 0.2;

async function summarise(effects: readonly Float64Array[], seed: number, signal?: AbortSignal): Promise<Analysis> {
  const sizes = await bootstrap(
    effects.map((effect) => effect.map(Math.abs)),
    (means) => means,
    seed,
    signal,
  );
  const indices = effects.map((effect, j) => ({
    factors: [j],
    values: {
      mu: mean(effect),
      mu_star: sizes[j].value,
      sigma: standardDeviation(effect),
      mu_star_conf: sizes[j].conf,
    },
  }));
  const largest = (key: 'value' | 'conf') => Math.max(...sizes.map((size) => size[key]));
  return { indices, uncertainty: largest('conf') / (WIDEST_INTERVAL * largest('value')) };
}

/**
 * Morris's elementary effects, on a grid with `levels[j]` levels of factor j. A sample is a path that moves each factor
 * once, in random order, by half its levels and round from the last to the first, so that both ends of a move fall on
 * every level equally often. An effect is the change in the output per whole range of the factor.
 */
export function morrisMethod(levels: readonly number[], samples: number, seed: number): Method {
  const count = levels.length;
  const unit = unitSampler('lhs', 2 * count, samples, seed);
  const factors = Array.from({ length: count }, (_, j) => j);
  const path = (sample: number) => {
    const start = factors.map((j) => Math.floor(levels[j] * unit(sample, j)));
    const ranks = factors.map((j) => unit(sample, count + j));
    return {
      from: start.map((level, j) => level / (levels[j] - 1)),
      to: start.map((level, j) => ((level + Math.floor(levels[j] / 2)) % levels[j]) / (levels[j] - 1)),
      order: factors.toSorted((j, k) => ranks[j] - ranks[k]),
    };
  };
  return {
    columns: ['mu', 'mu_star', 'sigma', 'mu_star_conf'],
    pointsPerSample: count + 1,
    fewestSamples: 10,
    points(sample) {
      const { from, to, order } = path(sample);
      const points = [from];
      for (const [step, j] of order.entries()) points.push(points[step].with(j, to[j]));
      return points;
    },
    analyse(values, kept, signal) {
      const effects = factors.map(() => new Float64Array(kept.length));
      for (const [row, sample] of kept.entries()) {
        const { from, to, order } = path(sample);
        const y = values.subarray(sample * (count + 1));
        for (const [step, j] of order.entries()) effects[j][row] = (y[step + 1] - y[step]) / (to[j] - from[j]);
      }
      return summarise(effects, seed, signal);
    },
  };
}
