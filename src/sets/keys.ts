import { InputError } from '../errors.js';
import { nearestName } from '../io/suggest.js';
import { PARAMETER_NAMES } from '../model/parameters.js';
import type { SpecOptions } from './spec.js';

/** Catches a misspelt parameter from a caller whose types are not checked. */
export function checkKeys(options: SpecOptions): void {
  for (const key of Object.keys(options)) {
    const meant = nearestName(key, PARAMETER_NAMES);
    if (meant && meant !== key) throw new InputError(`"${key}" is not a parameter; did you mean ${meant}?`);
  }
}
