// The keys of a spec or of the library's options, under their usual names.
import { InputError } from '../errors.js';
import { nearestName } from '../io/suggest.js';
import { PARAMETER_NAMES } from '../model/parameters.js';
import { parameterNamed } from '../vocabulary/parameters.js';
import { type AxisValue, withUnit } from './axis.js';
import type { SpecOptions } from './spec.js';

/** Catches a misspelt parameter from a caller whose types are not checked. */
export function checkKeys(options: SpecOptions): void {
  for (const key of Object.keys(options)) {
    const meant = nearestName(key, PARAMETER_NAMES);
    if (meant && meant !== key && key !== 'date')
      throw new InputError(`"${key}" is not a parameter; did you mean ${meant}?`);
  }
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
