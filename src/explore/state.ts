// What the live page shows. It is all text, as typed or as the address holds it, until `readState` has checked it.
import { checkSolverOptions, DEFAULT_TOL } from '../engine/options.js';
import { EXTRAS } from '../engine/types.js';
import { InputError } from '../errors.js';
import {
  checkParameter,
  conflictIn,
  isNumericParameter,
  type NumericParameter,
  PARAMETER_DEFAULTS,
  PARAMETER_NAMES,
  type ParameterSet,
} from '../model/parameters.js';
import { DERIVED } from '../report/effects.js';
import { parseAxis } from '../sets/axis.js';
import { readAmount, textParameter } from '../vocabulary/parameters.js';

export const NUMBERS = PARAMETER_NAMES.filter(isNumericParameter);

/** The keys that take one of a few words, the default first. */
export const CHOICES = {
  backend: ['auto', 'gpu', 'cpu'],
  surface: ['p-q', 'p', 'q', 'delta', 'convexity', 'theta', 'error'],
  value: [...DERIVED, 'p', 'q', ...EXTRAS, 'error'],
  x: NUMBERS,
  y: NUMBERS,
} as const;

export const DEFAULTS = {
  ...(Object.fromEntries(PARAMETER_NAMES.map((name) => [name, String(PARAMETER_DEFAULTS[name])])) as Record<
    keyof ParameterSet,
    string
  >),
  backend: 'auto',
  tol: DEFAULT_TOL.toExponential(),
  surface: CHOICES.surface[0] as string,
  value: CHOICES.value[0],
  x: 'nu01',
  y: 'gamma',
  xrange: '',
  yrange: '',
};

export type Key = keyof typeof DEFAULTS;
export type State = Readonly<Record<Key, string>>;
export const KEYS = Object.keys(DEFAULTS) as Key[];

export interface Range {
  readonly log: boolean;
  readonly low: number;
  readonly high: number;
}

export interface MapAxis {
  readonly name: NumericParameter;
  /** Absent where the page is to choose it. */
  readonly range?: Range;
}

/** A state that has been checked. */
export interface Settings {
  readonly set: Required<ParameterSet>;
  readonly backend: (typeof CHOICES.backend)[number];
  readonly tol: number;
  /** The columns that the surface and the heat map show. */
  readonly surface: string;
  readonly value: string;
  readonly x: MapAxis;
  readonly y: MapAxis;
}

/** Lays each layer over the defaults and those before it. The spot is the strike unless one of them gives it. */
export function stateOf(...layers: readonly Partial<State>[]): State {
  const given: Partial<State> = Object.assign({}, ...layers);
  return { ...DEFAULTS, spot: given.strike ?? DEFAULTS.spot, ...given };
}

export function rangeText({ log, low, high }: Range): string {
  return `${log ? 'log' : 'lin'}:${low}:${high}`;
}

function readNumber(key: Key, text: string): number {
  const value = readAmount(key, text);
  if (Number.isNaN(value)) throw new InputError(`${key} must be a number such as ${DEFAULTS[key]}, not "${text}"`);
  return value;
}

function readRange(name: NumericParameter, text: string): Range | undefined {
  if (text.trim() === '') return undefined;
  if (!/^\s*(lin|log):[^:,]+:[^:,]+$/i.test(text)) {
    throw new InputError(`a range must be like lin:0.1:0.6 or log:0.01:10, not "${text}"`);
  }
  const { log } = parseAxis(name, text);
  const [low, high] = text
    .split(':')
    .slice(1)
    .map((end) => readAmount(name, end));
  return { log, low, high };
}

/** The settings, unless a value is at fault, and a message for each that is. */
export function readState(state: State): { settings?: Settings; faults: Map<Key, string> } {
  const faults = new Map<Key, string>();
  function read<T>(key: Key, reader: (text: string) => T): T {
    try {
      return reader(state[key]);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.set(key, error.message);
      return undefined as T;
    }
  }
  const choice = <Name extends keyof typeof CHOICES>(key: Name) =>
    read(key, (text) => {
      const words: readonly string[] = CHOICES[key];
      if (!words.includes(text)) throw new InputError(`${key} cannot be "${text}"`);
      return text as (typeof CHOICES)[Name][number];
    });
  const axis = (key: 'x' | 'y'): MapAxis => {
    const name = choice(key);
    return { name, range: name && read(`${key}range`, (text) => readRange(name, text)) };
  };

  const parameters = PARAMETER_NAMES.map((name) => [
    name,
    read(name, (text) => {
      if (!isNumericParameter(name))
        return textParameter(name, text.trim() || (name === 'exdiv' ? DEFAULTS.exdiv : ''));
      const value = readNumber(name, text);
      checkParameter(name, value);
      return value;
    }),
  ]);
  const set = Object.fromEntries(parameters) as Required<ParameterSet>;
  const conflict = faults.size === 0 && conflictIn(set);
  if (conflict) faults.set(conflict.startsWith('exdiv') ? 'exdiv' : 'exercise', conflict);
  const tol = read('tol', (text) => {
    const value = readNumber('tol', text);
    checkSolverOptions({ tol: value });
    return value;
  });
  const [backend, surface, value] = [choice('backend'), choice('surface'), choice('value')];
  const settings = { set, backend, tol, surface, value, x: axis('x'), y: axis('y') };
  if (state.x === state.y) faults.set('y', 'the map needs two different parameters');
  return { settings: faults.size === 0 ? settings : undefined, faults };
}
