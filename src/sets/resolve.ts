import { InputError } from '../errors.js';
import { nearestName } from '../io/suggest.js';
import { PARAMETER_NAMES } from '../model/parameters.js';
import type { Resolved, SpecOptions } from './spec.js';

/** Catches a misspelt parameter from a caller whose types are not checked. */
function checkKeys(options: SpecOptions): void {
  for (const key of Object.keys(options)) {
    const meant = nearestName(key, PARAMETER_NAMES);
    if (meant && meant !== key) throw new InputError(`"${key}" is not a parameter; did you mean ${meant}?`);
  }
}

/** Lays the options over their spec file, if they name one. Options that are not keys of a spec pass through. */
export async function resolveSpec<Options extends SpecOptions>(options: Options): Promise<Resolved<Options>> {
  checkKeys(options);
  if (options.spec === undefined) return { ...options, origins: {} };
  const { values, origins } = (await import('./spec-file.js')).readSpecFile(options.spec);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const overridden = Object.fromEntries(given.map(([key]) => [key, undefined]));
  return { ...values, ...(Object.fromEntries(given) as Options), origins: { ...origins, ...overridden } };
}
