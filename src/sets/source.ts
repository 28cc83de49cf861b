// From a spec to its sets.
import { basename } from 'node:path';
import { InputError } from '../errors.js';
import type { AxisInfo } from '../io/metadata.js';
import { suggestion } from '../io/suggest.js';
import { DEFAULT_SET, isOptionalParameter, PARAMETER_NAMES, type ParameterName } from '../model/parameters.js';
import { toQuantiles } from '../sampling/distributions.js';
import { SAMPLING_METHODS, unitCoordinates } from '../sampling/sampler.js';
import { type Axis, type Draws, type Points, parseAxis } from './axis.js';
import { checkConflicts } from './conflicts.js';
import { type Dimension, memberOf, type Product, productOf } from './product.js';
import type { SetsFile } from './sets-file.js';
import { blaming, type Resolved, type SpecOptions } from './spec.js';

type ResolvedSpec = Resolved<SpecOptions>;

export interface SpecSets extends Product {
  /** The parameters that vary, for a result's metadata. */
  readonly axes: readonly AxisInfo[];
  /** The keys of the spec that decide the sets, with the defaults filled in, for a result's metadata. */
  readonly written: Readonly<Record<string, unknown>>;
  /** The table of sets, if there is one. Its rows vary slowest. */
  readonly file?: SetsFile;
}

/** Reads and checks the parameters that the spec gives, in column order. */
export function parseAxes(spec: ResolvedSpec): Map<ParameterName, Axis> {
  const axes = new Map<ParameterName, Axis>();
  for (const name of PARAMETER_NAMES) {
    const value = spec[name];
    if (value !== undefined)
      axes.set(
        name,
        blaming(spec.origins[name], () => parseAxis(name, value)),
      );
  }
  return axes;
}

/** Reads the table of sets, and settles each parameter that it and the spec both give: a flag beats a spec file. */
async function openFile(path: string, spec: ResolvedSpec, axes: Map<ParameterName, Axis>): Promise<SetsFile> {
  const unset = PARAMETER_NAMES.filter((name) => !axes.has(name));
  const file = (await import('./sets-file.js')).readSetsFile(path, spec, unset);
  const parameters = new Map(file.parameters);
  for (const name of [...axes.keys()].filter((given) => parameters.has(given))) {
    if (Boolean(spec.origins[name]) === Boolean(spec.origins.sets)) {
      throw new InputError(
        `${name} is given twice: by ${spec.origins[name] ?? `--${name}`} and as a column of ${path}`,
      );
    }
    (spec.origins[name] ? axes : parameters).delete(name);
  }
  return { ...file, parameters };
}

function rowsDimension({ count, parameters }: SetsFile): Dimension {
  const extremes = [...parameters.values()].flatMap((cells) => {
    let [least, greatest] = [0, 0];
    for (let row = 1; row < count; row++) {
      if (cells[row] < cells[least]) least = row;
      if (cells[row] > cells[greatest]) greatest = row;
    }
    return [least, greatest];
  });
  const members = [...parameters].map(([name, cells]) => ({
    name,
    log: false,
    cells: (from: number, to: number) => cells.slice(from, to),
  }));
  return { kind: 'rows', count, members, extremes: [...new Set([0, ...extremes])] };
}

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
function pairedGroups({ paired = [] }: ResolvedSpec, axes: ReadonlyMap<ParameterName, Axis>): ParameterName[][] {
  const groups = (paired.some(Array.isArray) ? paired.map((group) => [group].flat()) : [paired]) as ParameterName[][];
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
function axisDimensions(spec: ResolvedSpec, axes: Map<ParameterName, Axis>, groups: ParameterName[][]): Dimension[] {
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

/**
 * Checks a spec and gives its sets: the product of the rows of its file, its sample, its paired lists and its other
 * axes. To keep a parameter out of the product, as a surface does with the spot, pass the spec without it.
 */
export async function openSets(spec: ResolvedSpec): Promise<SpecSets> {
  const axes = parseAxes(spec);
  const file = spec.sets === undefined ? undefined : await openFile(spec.sets, spec, axes);
  const groups = blaming(spec.origins.paired, () => pairedGroups(spec, axes));
  const unset = PARAMETER_NAMES.filter((name) => !axes.has(name) && !file?.parameters.has(name));
  for (const name of unset) {
    if (name !== 'spot' && !isOptionalParameter(name)) axes.set(name, parseAxis(name, DEFAULT_SET[name]));
  }
  const dimensions = [...(file ? [rowsDimension(file)] : []), ...axisDimensions(spec, axes, groups)];
  const isSampled = dimensions.some(({ kind }) => kind === 'sample');
  const product = productOf(dimensions);
  checkConflicts(dimensions, (row) => `${spec.sets}, row ${row + 1}`);
  return {
    ...product,
    file,
    axes: dimensions
      .filter(({ count }) => count > 1)
      .flatMap(({ kind, count, members }) => members.map(({ name, log }) => ({ name, kind, count, log }))),
    written: {
      ...Object.fromEntries(
        PARAMETER_NAMES.filter((name) => axes.has(name)).map((name) => [name, axes.get(name)?.written]),
      ),
      ...(groups.length > 0 && { paired: groups }),
      ...(isSampled && { samples: spec.samples, sampler: spec.sampler ?? 'sobol', seed: spec.seed ?? 0 }),
      ...(spec.sets !== undefined && { sets: basename(spec.sets), setsDigest: file?.digest }),
    },
  };
}
