import { extname } from 'node:path';
import { checkSolverOptions } from '../engine/options.js';
import { InputError } from '../errors.js';
import { checkOutputs } from '../io/paths.js';
import { writeWhole } from '../io/whole-file.js';
import { isNumericParameter, type ParameterName } from '../model/parameters.js';
import { htmlPage } from '../report/html.js';
import { quantile } from '../sampling/distributions.js';
import type { Axis } from '../sets/axis.js';
import { parseAxes } from '../sets/axis-sets.js';
import { resolveSpec } from '../sets/resolve.js';
import { type ResolvedSpec, type Spec, type SpecOptions, solverSettings } from '../sets/spec.js';
import { rounded } from './ranges.js';
import { CHOICES, DEFAULTS, type Key, type Range, rangeText, readState, stateOf } from './state.js';

export interface ExploreOptions
  extends Pick<SpecOptions, ParameterName | 'spec' | 'tol' | 'date' | 'onNote' | 'onWarning' | 'signal'> {
  /** The .html file to write. */
  readonly out: string;
  /** Allows an existing file to be replaced. */
  readonly force?: boolean;
  /** What the page solves on. `auto`, the default, takes a hardware GPU, else `cpu`. */
  readonly backend?: (typeof CHOICES.backend)[number];
}

/** The value that the page opens on, and the range of an axis of several numbers. */
function middleOf(axis: Axis): { value: number | string; range?: Range } {
  const { log } = axis;
  if (axis.kind === 'draws') {
    const ends = axis.distribution.kind === 'normal' ? [0.01, 0.99] : [0, 1];
    const [low, high] = ends.map((share) => rounded(quantile(axis.distribution, share), 6));
    return { value: rounded(quantile(axis.distribution, 0.5)), range: { log, low, high } };
  }
  const [low, high = low] = axis.extremes.map(axis.at);
  if (typeof low === 'string' || typeof high === 'string' || low === high) return { value: axis.at(0) };
  return { value: axis.at((axis.count - 1) >> 1), range: { log, low, high } };
}

/** The page shows one set. The first two parameters that span a range become the axes of its heat map. */
function openingState(spec: ResolvedSpec): Partial<Record<Key, string>> {
  const state: Partial<Record<Key, string>> = { backend: spec.backend, tol: spec.tol?.toString() };
  const free: ('x' | 'y')[] = ['x', 'y'];
  for (const [name, axis] of parseAxes(spec)) {
    const { value, range } = middleOf(axis);
    state[name] = String(value);
    const key = range && isNumericParameter(name) ? free.shift() : undefined;
    if (key && range) Object.assign(state, { [key]: name, [`${key}range`]: rangeText(range) });
    else if (axis.kind === 'draws' || axis.count > 1)
      spec.onWarning?.(`${name} has several values; the page opens on ${value}`);
  }
  if (state.x === DEFAULTS.y) state.y ??= DEFAULTS.x;
  return Object.fromEntries(Object.entries(state).filter(([, text]) => text !== undefined));
}

function warnOfUnused(spec: ResolvedSpec): void {
  const { backend: _, tol: __, ...solver } = solverSettings(spec);
  const unused: Spec = { ...solver, sets: spec.sets };
  const names = Object.entries(unused).flatMap(([name, value]) => (value === undefined ? [] : name));
  if (names.length > 0)
    spec.onWarning?.(`the page has no use for ${names.join(', ')}: it solves one set, under error control`);
}

/**
 * Writes the live page: one HTML file that solves the model in the reader's browser, offline.
 *
 * @example
 * await explore({ payoff: 'put', gamma: 3, out: 'live.html' });
 */
export async function explore(options: ExploreOptions): Promise<void> {
  const { out, force, signal } = options;
  if (typeof out !== 'string' || !/^\.html?$/i.test(extname(out))) {
    throw new InputError(`the name of the page must end in .html, and ${out} does not`);
  }
  checkOutputs([out], { force, inputs: [options.spec] });
  const spec: ResolvedSpec = await resolveSpec(options);
  checkSolverOptions(spec);
  if (spec.backend === 'reference')
    throw new InputError(`the page's backend must be one of ${CHOICES.backend.join(', ')}`);
  const state = openingState(spec);
  const [fault] = readState(stateOf(state)).faults.values();
  if (fault) throw new InputError(fault);
  warnOfUnused(spec);
  signal?.throwIfAborted();
  writeWhole(out, htmlPage('explore', 'Option prices in a market that can freeze · liqsweep', state));
}
