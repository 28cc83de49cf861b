// The parameters whose influence is measured, and the sets at the points of a design.
import { InputError } from '../../errors.js';
import { completeSet, type ParameterName, type ParameterSet } from '../../model/parameters.js';
import { quantile } from '../../sampling/distributions.js';
import type { Axis } from '../../sets/axis.js';
import type { Method } from './method.js';

/** Morris's grid includes 0 and 1, where a normal distribution has no quantile. These tails stand in for them. */
const NORMAL_TAIL = 0.005;

export interface Factor {
  readonly name: ParameterName;
  /** The value at a coordinate from 0 to 1. */
  at(u: number): number | string;
}

function valueAt(axis: Axis, u: number): number | string {
  if (axis.kind === 'points') return axis.at(Math.min(Math.floor(u * axis.count), axis.count - 1));
  const isOpenEnd = axis.distribution.kind === 'normal' && (u === 0 || u === 1);
  return quantile(axis.distribution, isOpenEnd ? Math.abs(u - NORMAL_TAIL) : u);
}

const varies = (axis: Axis) => axis.kind === 'draws' || axis.count > 1;

/** Each distribution is a factor. So is each list, whose values are equally likely. */
export function factorsOf(axes: ReadonlyMap<ParameterName, Axis>): Factor[] {
  const factors = [...axes].flatMap(([name, axis]) =>
    varies(axis) ? { name, at: (u: number) => valueAt(axis, u) } : [],
  );
  if (factors.length === 0) {
    throw new InputError(
      'no parameter varies; give some a distribution, as in --sigma lin:0.1:0.6 --gamma log:0.01:10',
    );
  }
  return factors;
}

/** The sets of a design, sample by sample. */
export function designSets(axes: ReadonlyMap<ParameterName, Axis>, method: Method, samples: number) {
  const factors = factorsOf(axes);
  const base = completeSet(Object.fromEntries([...axes].map(([name, axis]) => [name, valueAt(axis, 0.5)])));
  const setAt = (point: readonly number[]): ParameterSet => {
    const set: Partial<Record<ParameterName, number | string>> = { ...base };
    for (const [j, { name, at }] of factors.entries()) set[name] = at(point[j]);
    if (!axes.has('spot')) set.spot = set.strike;
    return set as ParameterSet;
  };
  let latest = { sample: -1, sets: [] as ParameterSet[] };
  return {
    count: samples * method.pointsPerSample,
    at(index: number) {
      const sample = Math.floor(index / method.pointsPerSample);
      if (sample !== latest.sample) latest = { sample, sets: method.points(sample).map(setAt) };
      return latest.sets[index % method.pointsPerSample];
    },
  };
}
