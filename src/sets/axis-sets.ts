// From a spec's axes to its sets. Nothing here reaches Node, so it runs in a browser too.
import type { AxisInfo } from '../io/metadata.js';
import { DEFAULT_SET, isOptionalParameter, PARAMETER_NAMES, type ParameterName } from '../model/parameters.js';
import { type Axis, parseAxis } from './axis.js';
import { checkConflicts } from './conflicts.js';
import { axisDimensions, pairedGroups } from './dimensions.js';
import { type Dimension, type Product, productOf } from './product.js';
import type { SetsFile } from './sets-file.js';
import { blaming, type ResolvedSpec } from './spec.js';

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

/** The product of the rows of `file`, the spec's sample, its paired lists and its other axes. */
export function axisSets(spec: ResolvedSpec, given = parseAxes(spec), file?: SetsFile): SpecSets {
  const axes = new Map(given);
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
    },
  };
}
