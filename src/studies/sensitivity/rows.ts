// From an output's values to its rows, with what a reader must know before trusting them.
import type { ParameterName } from '../../model/parameters.js';
import type { Output } from '../options.js';
import { mean, standardDeviation } from './bootstrap.js';
import type { Evaluation } from './evaluate.js';
import type { Method } from './method.js';

/** Outputs that come from the solve and are in money, so that the error estimate of p and q applies to them. */
const PRICES: readonly Output[] = ['p', 'q', 'spread', 'neutral', 'premium'];
/** An output must vary by this many times its error for its variation to be the model's. */
const SIGNAL_TO_NOISE = 3;

type IndexName = 'S1' | 'S1_conf' | 'ST' | 'ST_conf' | 'S2' | 'S2_conf' | 'mu' | 'mu_star' | 'sigma' | 'mu_star_conf';

export interface SensitivityRow extends Readonly<Partial<Record<IndexName, number>>> {
  readonly output: Output;
  /** A parameter, or for a second-order index a pair such as `sigma:gamma`. */
  readonly parameter: string;
  /** The samples behind the indices. */
  readonly samples: number;
  /** The samples that were left out, because a set of theirs is not ok or lacks this output. */
  readonly failed: number;
  /** Whether the intervals of this output are narrow enough to rely on. */
  readonly enough_samples: 'yes' | 'no';
  /** `incomplete`: samples were left out. `flat`: the output hardly varies, so there are no indices. */
  readonly status: 'ok' | 'incomplete' | 'flat';
}

function soundSamples(values: Float64Array, points: number): number[] {
  const samples = Array.from({ length: values.length / points }, (_, sample) => sample);
  return samples.filter((sample) => values.subarray(sample * points, (sample + 1) * points).every(Number.isFinite));
}

function isFlat(values: Float64Array, error: number): boolean {
  const known = values.filter(Number.isFinite);
  return standardDeviation(known) <= Math.max(SIGNAL_TO_NOISE * error, 1e-9 * Math.abs(mean(known)));
}

/** Intervals shrink as the square root of the sample. */
function samplesNeeded(samples: number, uncertainty: number, method: Method): number {
  const needed = Math.max(
    Number.isFinite(uncertainty) ? samples * uncertainty ** 2 : 4 * samples,
    method.fewestSamples,
  );
  return needed <= samples ? samples : 2 ** Math.ceil(Math.log2(needed));
}

export async function rowsOf(
  output: Output,
  evaluation: Evaluation,
  method: Method,
  names: readonly ParameterName[],
  warn: (message: string) => void,
  signal?: AbortSignal,
): Promise<SensitivityRow[]> {
  const values = evaluation.values.get(output) as Float64Array;
  const kept = soundSamples(values, method.pointsPerSample);
  const counts = { samples: kept.length, failed: values.length / method.pointsPerSample - kept.length };
  const blank = (status: SensitivityRow['status']) =>
    names.map((parameter): SensitivityRow => ({ output, parameter, ...counts, enough_samples: 'no', status }));
  if (counts.failed > 0) {
    const set = evaluation.setAt(values.findIndex((value) => !Number.isFinite(value)));
    warn(
      `${output}: ${counts.failed} of ${counts.samples + counts.failed} samples were left out, which biases the indices, ` +
        `because a set is not ok or has no ${output}; the first is ${names.map((name) => `--${name} ${set[name]}`).join(' ')}`,
    );
  }
  if (kept.length < 2) return blank('incomplete');
  if (isFlat(values, PRICES.includes(output) ? evaluation.error : 0)) {
    warn(`${output} varies by no more than the solver's error, so it has no indices; widen the ranges or lower --tol`);
    return blank('flat');
  }
  const { indices, uncertainty } = await method.analyse(values, kept, signal);
  const needed = samplesNeeded(kept.length, uncertainty, method);
  if (needed > kept.length)
    warn(`${output}: ${kept.length} samples are too few for sure indices; try --samples ${needed}`);
  return indices.map(({ factors, values: indexValues }) => ({
    output,
    parameter: factors.map((j) => names[j]).join(':'),
    ...indexValues,
    ...counts,
    enough_samples: needed > kept.length ? 'no' : 'yes',
    status: counts.failed > 0 ? 'incomplete' : 'ok',
  }));
}
