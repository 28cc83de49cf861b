// From a spec's axes to its sets. Nothing here reaches Node, so it runs in a browser too.
import type { AxisInfo } from '../io/metadata.js';
import { DEFAULT_SET, isOptionalParameter, PARAMETER_NAMES, type ParameterName } from '../model/parameters.js';
import { type Axis, parseAxis } from './axis.js';
import type { SetsFile } from './book/sets-file.js';
import { checkConflicts } from './conflicts.js';
import { axisDimensions, pairedGroups } from './dimensions.js';
import { withoutDates } from './expiries.js';
import { type Dimension, type Product, productOf } from './product.js';
import { endsOf, slipIn, slipInLevels } from './slips.js';
import { blaming, type ResolvedSpec } from './spec.js';

export interface SpecSets extends Product {
  /** The parameters that vary, for a result's metadata. */
  readonly axes: readonly AxisInfo[];
  /** The keys of the spec that decide the sets, with the defaults filled in, for a result's metadata. */
  readonly written: Readonly<Record<string, unknown>>;
  /** The table of sets, if there is one. Its rows vary slowest. */
  readonly file?: SetsFile;
}

/** Reads and checks the parameters that the spec gives, in column order, and warns of what is probably a slip. */
export function parseAxes(spec: ResolvedSpec): Map<ParameterName, Axis> {
  const axes = new Map<ParameterName, Axis>();
  for (const name of PARAMETER_NAMES) {
    const { [name]: value, origins } = spec;
    if (value === undefined) continue;
    const axis = blaming(origins[name], () => parseAxis(name, withoutDates(name, value, spec)));
    const slip = slipIn(name, value, axis);
    if (slip) spec.onWarning?.(origins[name] ? `${origins[name]}: ${slip}` : slip);
    axes.set(name, axis);
  }
  if (spec.sets === undefined) warnOfLevels(spec, axes);
  return axes;
}

/** Warns where the spot and the strike, or legs, are of quite different sizes. */
function warnOfLevels(spec: ResolvedSpec, axes: ReadonlyMap<ParameterName, Axis>, file?: SetsFile): void {
  const valuesOf = (name: ParameterName) => {
    const [axis, column] = [axes.get(name), file?.parameters.get(name)];
    return axis ? endsOf(axis) : column?.extremes.map((row) => column.cells(row, row + 1)[0]);
  };
  const spots = valuesOf('spot')?.filter((spot) => !Number.isNaN(spot));
  const slip = slipInLevels(
    (valuesOf('payoff') ?? [DEFAULT_SET.payoff]) as string[],
    spots as number[] | undefined,
    valuesOf('strike') as number[] | undefined,
  );
  if (slip) spec.onWarning?.(slip);
}

function rowsDimension({ count, parameters }: SetsFile): Dimension {
  const members = [...parameters].map(([name, { cells }]) => ({ name, log: false, cells }));
  const extremes = [...parameters.values()].flatMap((column) => column.extremes);
  return { kind: 'rows', count, members, extremes: [...new Set([0, ...extremes])] };
}

export interface SetsOptions {
  /** For a surface, which has spots of its own: the spec's spot is left out, and nothing is checked against the spot. */
  readonly spotsApart?: boolean;
}

/** The product of the rows of `file`, the spec's sample, its paired lists and its other axes. */
export function axisSets(
  spec: ResolvedSpec,
  {
    spotsApart = false,
    file,
    given = parseAxes(spec),
  }: SetsOptions & { file?: SetsFile; given?: Map<ParameterName, Axis> } = {},
): SpecSets {
  if (file) warnOfLevels(spec, given, file);
  const axes = new Map([...given].filter(([name]) => !(spotsApart && name === 'spot')));
  const groups = blaming(spec.origins.paired, () => pairedGroups(spec, axes));
  const unset = PARAMETER_NAMES.filter((name) => !axes.has(name) && !file?.parameters.has(name));
  for (const name of unset) {
    if (name !== 'spot' && !isOptionalParameter(name)) axes.set(name, parseAxis(name, DEFAULT_SET[name]));
  }
  const dimensions = [...(file ? [rowsDimension(file)] : []), ...axisDimensions(spec, axes, groups)];
  const isSampled = dimensions.some(({ kind }) => kind === 'sample');
  const product = productOf(dimensions);
  checkConflicts(dimensions, { spotsApart, fault: file?.fault });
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
