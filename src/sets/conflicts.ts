// Finds a set of a product whose values make no contract together, without going through the whole product.
import { InputError } from '../errors.js';
import { conflictIn, type ParameterName, type ParameterSet } from '../model/parameters.js';
import { type Dimension, memberOf, productOf } from './product.js';

const CHUNK = 8192;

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

function firstConflict(dimensions: readonly Dimension[]): { index: number; reason: string } | undefined {
  const { count, read } = productOf(dimensions.map((dimension) => ({ ...dimension, extremes: [0] })));
  for (let from = 0; from < count; from += CHUNK) {
    const { spot, payoff, maturity, rate, dividend, exercise, exdiv } = read(from, Math.min(from + CHUNK, count));
    for (let row = 0; row < spot.length; row++) {
      const reason = conflictIn({
        spot: spot[row],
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

/** Throws an InputError that names a set with a conflict. `placeOf` says where a row of the table stands. */
export function checkConflicts(dimensions: readonly Dimension[], placeOf?: (row: number) => string): void {
  const has = (name: ParameterName) => dimensions.some(({ members }) => members.some((member) => member.name === name));
  const hasZeroStrike = dimensions.some(({ members, extremes }) =>
    members.some(({ name, cells }) => name === 'strike' && extremes.some((at) => cells(at, at + 1)[0] === 0)),
  );
  const groups: ParameterName[][] = [];
  if (hasZeroStrike) groups.push(['strike', 'spot']);
  if (has('exercise')) groups.push(['exercise', 'payoff']);
  if (has('exdiv')) groups.push(['exdiv', 'spot', 'strike', 'maturity', 'rate', 'dividend']);
  for (const names of groups) {
    const suspects = dimensions.map((dimension) => suspectsOf(dimension, names));
    const corners = suspects.flatMap(cornersOf);
    const isSampled = corners.some((corner, i) => corner !== suspects[i]);
    const found = (!isSampled || firstConflict(corners)) && firstConflict(suspects);
    if (!found) continue;
    let [index, stride, rest, place] = [0, 1, found.index, ''];
    for (let d = dimensions.length - 1; d >= 0; d--) {
      const { kind, count, positions } = suspects[d];
      const position = positions?.[rest % count] ?? rest % count;
      if (kind === 'rows') place = `${placeOf?.(position)}, `;
      index += position * stride;
      stride *= dimensions[d].count;
      rest = Math.floor(rest / count);
    }
    throw new InputError(`${place}set ${index}: ${found.reason}`);
  }
}
