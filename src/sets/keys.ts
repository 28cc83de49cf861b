// The keys of a spec or of the library's options, under their usual names.
import { InputError } from '../errors.js';
import { misspeltParameter, parameterNamed } from '../vocabulary/parameters.js';
import { type AxisValue, withUnit } from './axis.js';
import type { SpecOptions } from './spec.js';

/** Catches a misspelt parameter from a caller whose types are not checked. */
export function checkKeys(options: SpecOptions): void {
  for (const key of Object.keys(options)) {
    const meant = key === 'date' ? undefined : misspeltParameter(key);
    if (meant) throw new InputError(`"${key}" is not a parameter; did you mean ${meant}?`);
  }
}

const EXTRA_HINTS: Record<string, string> = {
  gamma: 'the Greek is convexity, and the derivative by risk aversion is dp_dgamma',
  greeks: 'name them, as delta,convexity,theta,vega,rho',
  iv: 'did you mean implied_vol?',
  bs: 'did you mean black_scholes?',
};

/** Throws for the names of extra columns that other tools have and this one has not. */
export function checkExtras(names: unknown): void {
  const name = [names].flat().find((word) => Object.hasOwn(EXTRA_HINTS, `${word}`)) as string | undefined;
  if (name) throw new InputError(`with: "${name}" is not a column; ${EXTRA_HINTS[name]}`);
}

/** Puts `sigma` for `vol`, and so on. `renamed` lists each such key with the one that took its place. */
export function withUsualKeys<Values extends object>(given: Values): { values: Values; renamed: [string, string][] } {
  const values = { ...given } as Record<string, unknown>;
  const renamed: [string, string][] = [];
  for (const [key, value] of Object.entries(given)) {
    const alias = parameterNamed(key);
    if (!alias || alias.name === key) continue;
    delete values[key];
    if (value === undefined) continue;
    if (values[alias.name] !== undefined) {
      const other = renamed.find(([, name]) => name === alias.name)?.[0] ?? alias.name;
      throw new InputError(`${alias.name} is given twice, as ${other} and as ${key}`);
    }
    values[alias.name] = withUnit(value as AxisValue, alias.unit);
    renamed.push([key, alias.name]);
  }
  return { values: values as Values, renamed };
}

/** Reads `sigma=IV,spot=Last`, which gives a table's own names for columns. */
export function parseColumns(text: string): Record<string, string> {
  const pairs = text.split(/,(?=[^,=]*=)/).map((item) => {
    const parts = /^([^=]*[^=\s])\s*=(.*)$/.exec(item.trim());
    if (!parts) throw new InputError(`columns must be NAME=COLUMN, such as strike=Basispreis,spot=Kurs, not "${item}"`);
    return [parts[1], parts[2].trim()];
  });
  return Object.fromEntries(pairs);
}
