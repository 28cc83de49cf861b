// What the page solves. Each job is a spec of `sweep` or `surface`, so a command line can give the same numbers.
import { DEFAULT_TOL } from '../engine/options.js';
import { EXTRAS, type Extra } from '../engine/types.js';
import { isOptionalParameter, OPTIONAL_DEFAULTS, type ParameterName } from '../model/parameters.js';
import { EFFECT } from '../report/effects.js';
import { mapRange, spotRange, strikeRange } from './ranges.js';
import { type Range, rangeText, type Settings } from './state.js';

export type JobName = 'quote' | 'curves' | 'smile' | 'surface' | 'map' | 'check of curves' | 'check of smile';

export interface Job {
  readonly name: JobName;
  /** With a `time`, it asks for a surface. */
  readonly spec: Readonly<Partial<Record<ParameterName | 'time', number | string>>> & {
    readonly with: readonly Extra[];
    readonly tol: number;
  };
  /** How many sets to verify, where a later job verifies the usual number. */
  readonly verify?: number;
}

/** The heat map is solved on each of these grids in turn. */
export const MAP_SIDES = [8, 22, 64];
/** The usual verification costs ten times as much as a curve does, so most of it waits until the curve is drawn. */
const FIRST_CHECKS = 2;
/** European spots share a solve, and American ones do not. */
const POINTS = { european: { curve: 101, smile: 21, surface: 41 }, american: { curve: 51, smile: 11, surface: 31 } };
const BOTH_SIDES = 'buyer,writer';

const axis = (range: Range, count: number) => `${rangeText(range)}:${count}`;
const extrasAmong = (...names: readonly string[]) => EXTRAS.filter((extra) => names.includes(extra));

function job(name: JobName, { set, tol }: Settings, changes: Omit<Job['spec'], 'tol'>): Job {
  const given = Object.entries(set).filter(
    ([key, value]) => !isOptionalParameter(key) || value !== OPTIONAL_DEFAULTS[key],
  );
  return { name, spec: { ...Object.fromEntries(given), ...changes, tol } };
}

/** The current set and its curves, in the order in which they are wanted. */
export function curveJobs(settings: Settings): Job[] {
  const { set } = settings;
  const american = (...names: string[]) => (set.exercise === 'american' ? names : []);
  const spots = spotRange(set);
  const points = POINTS[set.exercise];
  const curves = job('curves', settings, {
    spot: axis(spots, points.curve),
    side: BOTH_SIDES,
    with: ['black_scholes'],
  });
  const smile = job('smile', settings, {
    strike: axis(strikeRange(set), points.smile),
    payoff: set.payoff.endsWith('put') ? 'put' : 'call',
    side: BOTH_SIDES,
    with: ['implied_vol'],
  });
  return [
    job('quote', settings, { with: extrasAmong('black_scholes', 'spread', ...american('premium')) }),
    { ...curves, verify: FIRST_CHECKS },
    { ...smile, verify: FIRST_CHECKS },
    job('surface', settings, {
      spot: axis(spots, points.surface),
      time: set.maturity > 0 ? `lin:0:${set.maturity}:21` : 0,
      with: extrasAmong(settings.surface, ...american('boundary', 'boundary_q')),
    }),
    { ...curves, name: 'check of curves' },
    { ...smile, name: 'check of smile' },
  ];
}

/** The heat map, from coarse to fine. */
export function mapJobs(settings: Settings): Job[] {
  const { set, value, x, y } = settings;
  return MAP_SIDES.map((side) => {
    const axes = [x, y].map(({ name, range = mapRange(set, name) }) => [name, axis(range, side)]);
    const map = job('map', settings, {
      ...Object.fromEntries(axes),
      with: extrasAmong(value === EFFECT ? 'black_scholes' : value),
    });
    return side === MAP_SIDES.at(-1) ? map : { ...map, verify: FIRST_CHECKS };
  });
}

/** The command line that solves a job. Its values have been checked, so none holds a quotation mark. */
export function commandOf({ spec: { with: extras, tol, ...parameters } }: Job, backend: string): string {
  const command = 'time' in parameters ? 'surface' : 'sweep';
  const flags = {
    ...parameters,
    with: extras.join(',') || (command === 'surface' ? 'none' : undefined),
    tol: tol === DEFAULT_TOL ? undefined : tol,
    backend: backend === 'auto' ? undefined : backend,
  };
  const words = Object.entries(flags).flatMap(([name, value]) =>
    value === undefined ? [] : [`--${name}`, /^[\w.,:+@-]+$/.test(String(value)) ? value : `"${value}"`],
  );
  return ['liqsweep', command, ...words].join(' ');
}
