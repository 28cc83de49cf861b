// The dimensions that axes make: a sample, paired lists, or a list alone.
import { InputError } from '../errors.js';
import { suggestion } from '../io/suggest.js';
import { PARAMETER_NAMES, type ParameterName } from '../model/parameters.js';
import { toQuantiles } from '../sampling/distributions.js';
import { SAMPLING_METHODS, unitCoordinates } from '../sampling/sampler.js';
import { parameterNamed } from '../vocabulary/parameters.js';
import type { Axis, Draws, Points } from './axis.js';
import { type Dimension, memberOf } from './product.js';
import { blaming, type ResolvedSpec } from './spec.js';

function sampleDimension(spec: ResolvedSpec, draws: [ParameterName, Draws][]): Dimension {
  const { samples: count, sampler = 'sobol', seed = 0, origins } = spec;
  return blaming(origins.samples ?? origins[draws[0][0]], () => {
    if (count === undefined) {
      const [name, { written }] = draws[0];
      const range = written.startsWith('normal') ? '' : `add a count of points, as in ${written}:16, or `;
      throw new InputError(`${name}: ${written} is a distribution; ${range}give --samples to draw from it`);
    }
    if (!Number.isInteger(count) || count < 1)
      throw new InputError(`samples must be a whole number from 1, not ${count}`);
    if (!SAMPLING_METHODS.includes(sampler))
      throw new InputError(`sampler must be one of ${SAMPLING_METHODS.join(', ')}`);
    const coordinates = unitCoordinates(sampler, draws.length, count, seed);
    const members = draws.map(([name, { distribution, log }], dimension) => ({
      name,
      log,
      ends: [distribution.low ?? -Infinity, distribution.high ?? Infinity],
      cells(from: number, to: number) {
        const points = new Float64Array(to - from);
        coordinates[dimension](points, from);
        return toQuantiles(distribution, points);
      },
    }));
    return { kind: 'sample', count, members, extremes: [0] };
  });
}

function pointsDimension(lists: [ParameterName, Points][]): Dimension {
  if (lists.some(([, { count }]) => count !== lists[0][1].count)) {
    const lengths = lists.map(([name, { count }]) => `${name} has ${count}`);
    throw new InputError(`paired lists must be equally long, but ${lengths.join(' and ')}`);
  }
  return {
    kind: lists.length > 1 ? 'paired' : 'grid',
    count: lists[0][1].count,
    members: lists.map(([name, { log, at }]) => memberOf(name, at, log)),
    extremes: [...new Set(lists.flatMap(([, { extremes }]) => extremes))],
  };
}

/** The groups of lists that advance together, in column order. A single value pairs with any list. */
export function pairedGroups({ paired = [] }: ResolvedSpec, axes: ReadonlyMap<ParameterName, Axis>): ParameterName[][] {
  const typed = (paired.some(Array.isArray) ? paired.map((group) => [group].flat()) : [paired]) as ParameterName[][];
  const groups = typed.map((group) => group.map((word) => parameterNamed(`${word}`)?.name ?? word));
  groups.flat().forEach((name, i, all) => {
    if (!PARAMETER_NAMES.includes(name))
      throw new InputError(`paired: "${name}" is not a parameter; ${suggestion(name, PARAMETER_NAMES)}`);
    if (all.indexOf(name) < i) throw new InputError(`paired names ${name} twice`);
    if (axes.get(name)?.kind !== 'points') throw new InputError(`paired names ${name}, which is not given a list`);
  });
  if (groups.some((group) => group.length === 1))
    throw new InputError('paired needs at least two parameters, such as nu01,nu10');
  return groups
    .map((group) => PARAMETER_NAMES.filter((name) => group.includes(name) && (axes.get(name) as Points).count > 1))
    .filter((group) => group.length > 1);
}

/** A dimension for the sample, for each paired group and for each other parameter, ordered by their first columns. */
export function axisDimensions(
  spec: ResolvedSpec,
  axes: Map<ParameterName, Axis>,
  groups: ParameterName[][],
): Dimension[] {
  const draws = [...axes].filter((entry): entry is [ParameterName, Draws] => entry[1].kind === 'draws');
  if (draws.length === 0 && spec.samples !== undefined && !spec.origins.samples) {
    throw new InputError('samples needs a parameter that is a distribution, such as lin:0.1:0.6 with no count');
  }
  const dimensions: Dimension[] = [];
  for (const name of PARAMETER_NAMES) {
    const group = groups.find((names) => names.includes(name)) ?? [name];
    if (name === draws[0]?.[0]) dimensions.push(sampleDimension(spec, draws));
    if (name !== group[0] || axes.get(name)?.kind !== 'points') continue;
    dimensions.push(
      blaming(spec.origins.paired, () => pointsDimension(group.map((member) => [member, axes.get(member) as Points]))),
    );
  }
  return dimensions;
}
