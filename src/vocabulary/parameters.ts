// The parameters under their usual names, and their values as people write them.
import { InputError } from '../errors.js';
import { localNumber, plainNumber } from '../io/numbers.js';
import { nearestName } from '../io/suggest.js';
import { checkParameter, PARAMETER_NAMES, type ParameterName } from '../model/parameters.js';
import { isLegKind } from '../model/payoff.js';
import { meaningsOf, type Role } from './names.js';
import { readExercise, readOptionType, readSide, readTenor } from './values.js';

/** The kinds of name that mean each parameter, best first. */
export const PARAMETER_ROLES: Readonly<Record<ParameterName, readonly Role[]>> = {
  sigma: ['sigma', 'volatility'],
  gamma: ['aversion', 'gamma'],
  nu01: ['nu01'],
  nu10: ['nu10'],
  mu: ['mu'],
  strike: ['strike'],
  maturity: ['years', 'term', 'expiry', 'days', 'weeks', 'months', 'time'],
  spot: ['spot', 'level', 'asset'],
  payoff: ['type'],
  side: ['side', 'direction'],
  quantity: ['quantity'],
  rate: ['rate'],
  dividend: ['dividend', 'yield'],
  exercise: ['exercise'],
  exdiv: ['exdiv'],
};

/** The parameters that are shares of something a year, and so may be given in per cent. */
export function isRatio(name: string): boolean {
  return name === 'sigma' || name === 'rate' || name === 'dividend' || name === 'mu';
}

export interface Alias {
  readonly name: ParameterName;
  /** What the name says of its numbers, as it would be written after one: `d` for `days`, `%` for `vol_pct`. */
  readonly unit: string;
}

const UNITS: Record<string, string> = { days: 'd', weeks: 'w', months: 'm', 100: '%', 10000: 'bp' };

/** The parameter that a flag or a key stands for. `time` is a surface's own. */
export function parameterNamed(word: string): Alias | undefined {
  const exact = PARAMETER_NAMES.find((name) => name === word.toLowerCase());
  if (exact) return { name: exact, unit: '' };
  const meanings = word.toLowerCase() === 'time' ? [] : meaningsOf(word);
  for (const name of PARAMETER_NAMES) {
    const meaning = meanings.find(({ role }) => PARAMETER_ROLES[name].includes(role));
    if (meaning) return { name, unit: UNITS[meaning.role] ?? UNITS[meaning.divisor] ?? '' };
  }
  return undefined;
}

const LONG_NAMES = ['volatility', 'underlying', 'expiration', 'optiontype', 'interestrate', 'riskaversion'];

/** The parameter whose name, or usual name, the word is a misspelling of. */
export function misspeltParameter(word: string): ParameterName | undefined {
  const nearest = nearestName(word, [...PARAMETER_NAMES, ...LONG_NAMES, 'expiry']);
  return nearest && nearest !== word ? parameterNamed(nearest)?.name : undefined;
}

/** A typed number: `0.2`; for a ratio also `20%` and `25bp`; for a time also `3m`. Anything else gives NaN. */
export function readAmount(name: string, typed: string): number {
  const text = typed.trim().replace(/^[−–]/, '-');
  const [, digits, unit] = (isRatio(name) && /^([^\s%b]+)\s*(%|bps?)$/i.exec(text)) || [];
  if (unit) return Number((plainNumber(digits) / (unit === '%' ? 100 : 10_000)).toPrecision(15));
  const value = plainNumber(text);
  if (!Number.isNaN(value)) return value;
  if (name === 'maturity' || name === 'time') return readTenor(text);
  return /^\p{Sc}/u.test(text) && !isRatio(name) ? localNumber(text, 'point') : Number.NaN;
}

/** What a description such as `C`, `binary put` or `Short American Call` says. */
export function readOptionWords(text: string): Partial<Record<'payoff' | 'exercise' | 'side', string>> {
  const words = text
    .replace(/cash[\s_-]?or[\s_-]?nothing/i, 'digital ')
    .replace(/([a-z])(?=[A-Z])/g, '$1 ')
    .split(/[\s_-]+/)
    .filter((word) => !/^(?:option|vanilla|plain)$/i.test(word));
  const take = (read: (word: string) => string | undefined) => {
    const found = words.findIndex(read);
    return found < 0 ? undefined : read(words.splice(found, 1)[0]);
  };
  const type = take(readOptionType);
  const digital = take((word) => (/^(?:digital|binary)$/i.test(word) ? 'digital-' : undefined));
  const [exercise, side] = [take(readExercise), take(readSide)];
  return type && words.length === 0 ? { payoff: `${digital ?? ''}${type}`, exercise, side } : {};
}

function usualSpelling(name: ParameterName, text: string): string {
  const lower = text.toLowerCase();
  if (name === 'side') return readSide(text) ?? text;
  if (name === 'exercise') return readExercise(text) ?? text;
  if (name === 'exdiv')
    return lower.replace(/(?<=@)[^@+]*[dwmy][^@+]*/g, (time) => `${readTenor(time.trim()) || time}`);
  const { payoff, exercise, side } = isLegKind(lower) ? {} : readOptionWords(text);
  if (!exercise && !side) return payoff ?? lower;
  const parts = Object.entries({ payoff, exercise, side }).flatMap(([key, value]) => (value ? `${key} ${value}` : []));
  throw new InputError(`"${text}" is more than a payoff; give ${parts.join(' and ')}`);
}

/** Checks the value of a parameter that is not a number, and gives it as results spell it. */
export function textParameter(name: ParameterName, value: unknown): string {
  const text = usualSpelling(name, String(value));
  checkParameter(name, text);
  return text.replace(/\s/g, '');
}
