// Finds a set of a product whose values make no contract together, without going through the whole product.
import { InputError } from '../errors.js';
import {
  completeSet,
  conflictIn,
  isNumericParameter,
  type ParameterName,
  type ParameterSet,
} from '../model/parameters.js';
import type { Axis } from './axis.js';
import { type Dimension, memberOf, productOf } from './product.js';
import { endsOf } from './slips.js';

const CHUNK = 8192;
/** The parameters that each kind of conflict depends on. */
const GROUPS: Record<'strike' | 'exercise' | 'exdiv', readonly ParameterName[]> = {
  strike: ['strike', 'spot'],
  exercise: ['exercise', 'payoff'],
  exdiv: ['exdiv', 'spot', 'strike', 'maturity', 'rate', 'dividend'],
};

/** A dimension cut down to the positions that can tell. */
interface Suspects extends Dimension {
  readonly positions?: readonly number[];
}

function cutTo(dimension: Dimension, positions: readonly number[]): Suspects {
  const members = dimension.members.map(({ name, cells }) =>
    memberOf(name, (i) => cells(positions[i], positions[i] + 1)[0]),
  );
  return { ...dimension, count: positions.length, members, positions };
}

/** Every conflict is monotone in each number, so the extremes speak for a list that moves alone. */
function suspectsOf(dimension: Dimension, names: readonly ParameterName[]): Suspects {
  const involved = dimension.members.filter(({ name }) => names.includes(name));
  if (involved.length === 0) return cutTo(dimension, [0]);
  const isMonotone = involved.length === 1 && involved[0].cells(0, 1) instanceof Float64Array;
  return isMonotone && dimension.kind !== 'sample' && dimension.kind !== 'rows'
    ? cutTo(dimension, dimension.extremes)
    : dimension;
}

/** The corners of the box that a sample is drawn from. */
function cornersOf(dimension: Suspects): Dimension[] {
  if (dimension.kind !== 'sample' || dimension.positions) return [dimension];
  return dimension.members.map(({ name, ends = [] }) => ({
    kind: 'grid',
    count: ends.length,
    members: [memberOf(name, (i) => ends[i])],
    extremes: [0],
  }));
}

function firstConflict(
  dimensions: readonly Dimension[],
  spotsApart: boolean,
): { index: number; reason: string } | undefined {
  const { count, read } = productOf(dimensions.map((dimension) => ({ ...dimension, extremes: [0] })));
  for (let from = 0; from < count; from += CHUNK) {
    const { spot, payoff, maturity, rate, dividend, exercise, exdiv } = read(from, Math.min(from + CHUNK, count));
    for (let row = 0; row < spot.length; row++) {
      const reason = conflictIn({
        spot: spotsApart ? Infinity : spot[row],
        payoff: payoff[row],
        maturity: maturity[row],
        rate: rate[row],
        dividend: dividend[row],
        exercise: exercise?.[row] as ParameterSet['exercise'],
        exdiv: exdiv?.[row],
      });
      if (reason) return { index: from + row, reason };
    }
  }
  return undefined;
}

interface ConflictOptions {
  readonly spotsApart?: boolean;
  /** Makes an error that says where a row of the table stands. */
  readonly fault?: (row: number, message: string) => InputError;
}

/** Throws an InputError that names a set with a conflict. */
export function checkConflicts(dimensions: readonly Dimension[], { spotsApart = false, fault }: ConflictOptions): void {
  const has = (name: ParameterName) => dimensions.some(({ members }) => members.some((member) => member.name === name));
  const hasZeroStrike = dimensions.some(({ members, extremes }) =>
    members.some(({ name, cells }) => name === 'strike' && extremes.some((at) => cells(at, at + 1)[0] === 0)),
  );
  const kinds = [hasZeroStrike && GROUPS.strike, has('exercise') && GROUPS.exercise, has('exdiv') && GROUPS.exdiv];
  for (const names of kinds.filter((group) => group !== false)) {
    const suspects = dimensions.map((dimension) => suspectsOf(dimension, names));
    const corners = suspects.flatMap(cornersOf);
    const isSampled = corners.some((corner, i) => corner !== suspects[i]);
    const found = (!isSampled || firstConflict(corners, spotsApart)) && firstConflict(suspects, spotsApart);
    if (!found) continue;
    let [index, stride, rest, row] = [0, 1, found.index, 0];
    for (let d = dimensions.length - 1; d >= 0; d--) {
      const { kind, count, positions } = suspects[d];
      const position = positions?.[rest % count] ?? rest % count;
      if (kind === 'rows') row = position;
      index += position * stride;
      stride *= dimensions[d].count;
      rest = Math.floor(rest / count);
    }
    const message = `set ${index}: ${found.reason}`;
    throw fault?.(row, message) ?? new InputError(message);
  }
}

/** For a study that combines its axes freely: throws if their extremes make a set with a conflict. */
export function checkAxes(axes: ReadonlyMap<ParameterName, Axis>): void {
  let sets: Partial<ParameterSet>[] = [{}];
  for (const [name, axis] of axes) {
    if (!Object.values(GROUPS).flat().includes(name)) continue;
    const values = axis.kind === 'points' && !isNumericParameter(name) ? new Set([axis.written].flat()) : endsOf(axis);
    sets = sets.flatMap((set) => [...values].map((value) => ({ ...set, [name]: value })));
  }
  for (const set of sets) completeSet(set);
}
