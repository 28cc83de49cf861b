import { checkKeys } from './keys.js';
import type { Resolved, SpecOptions } from './spec.js';

/** Lays the options over their spec file, if they name one. Options that are not keys of a spec pass through. */
export async function resolveSpec<Options extends SpecOptions>(options: Options): Promise<Resolved<Options>> {
  checkKeys(options);
  if (options.spec === undefined) return { ...options, origins: {} };
  const { values, origins } = (await import('./spec-file.js')).readSpecFile(options.spec);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const overridden = Object.fromEntries(given.map(([key]) => [key, undefined]));
  return { ...values, ...(Object.fromEntries(given) as Options), origins: { ...origins, ...overridden } };
}
