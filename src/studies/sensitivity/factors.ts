// The parameters whose influence is measured, and the sets at the points of a design.
import { InputError } from '../../errors.js';
import { completeSet, type ParameterName, type ParameterSet } from '../../model/parameters.js';
import { quantile } from '../../sampling/distributions.js';
import type { Axis, Points } from '../../sets/axis.js';
import type { Method } from './method.js';

/** Morris's grid includes 0 and 1, where a normal distribution has no quantile. These tails stand in for them. */
const NORMAL_TAIL = 0.005;
const LONGEST_LIST = 1e6;

export interface Factor {
  readonly name: ParameterName;
  /** The length of its list, if it is one. */
  readonly count?: number;
  /** The value at a coordinate from 0 to 1. */
  at(u: number): number | string;
}

function valueAt(axis: Axis, u: number): number | string {
  if (axis.kind === 'points') return axis.at(Math.min(Math.floor(u * axis.count), axis.count - 1));
  const isOpenEnd = axis.distribution.kind === 'normal' && (u === 0 || u === 1);
  return quantile(axis.distribution, isOpenEnd ? Math.abs(u - NORMAL_TAIL) : u);
}

/** The list from least to greatest, so that the order in which it was typed changes nothing. */
function inOrder(name: ParameterName, list: Points): Points {
  const { count, at } = list;
  // A single range is in order already, or in reverse, however long it is.
  if (!Array.isArray(list.written)) return at(0) > at(count - 1) ? { ...list, at: (i) => at(count - 1 - i) } : list;
  if (count > LONGEST_LIST) {
    throw new InputError(
      `${name} lists ${count} values, and the limit is ${LONGEST_LIST.toExponential()}; give one range`,
    );
  }
  const values = Array.from({ length: count }, (_, i) => at(i)).sort((a, b) => Number(a > b) - Number(a < b));
  return { ...list, at: (i) => values[i] };
}

const varies = (axis: Axis) => axis.kind === 'draws' || axis.count > 1;

/** Each distribution is a factor. So is each list, whose values are equally likely. */
export function factorsOf(axes: ReadonlyMap<ParameterName, Axis>): Factor[] {
  const factors = [...axes].flatMap(([name, given]): Factor[] => {
    if (!varies(given)) return [];
    const axis = given.kind === 'points' ? inOrder(name, given) : given;
    return [{ name, count: axis.kind === 'points' ? axis.count : undefined, at: (u) => valueAt(axis, u) }];
  });
  if (factors.length === 0) {
    throw new InputError(
      'no parameter varies; give some a distribution, as in --sigma lin:0.1:0.6 --gamma log:0.01:10',
    );
  }
  return factors;
}

/** The sets of a design, sample by sample. */
export function designSets(
  axes: ReadonlyMap<ParameterName, Axis>,
  factors: readonly Factor[],
  method: Method,
  samples: number,
) {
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
