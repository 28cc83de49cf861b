import { checkExtras, checkKeys, withUsualKeys } from './keys.js';
import { noteOf, type Resolved, type SpecOptions } from './spec.js';

/** Lays the options over their spec file, if they name one. Options that are not keys of a spec pass through. */
export async function resolveSpec<Options extends SpecOptions>(typed: Options): Promise<Resolved<Options>> {
  const { values: options } = withUsualKeys(typed);
  checkKeys(options);
  checkExtras(options.with);
  if (options.spec === undefined) return { ...options, origins: {} };
  const { values, origins, renamed } = await (await import('./spec-file.js')).readSpecFile(options.spec);
  if (renamed.length > 0)
    noteOf(options)?.(`${options.spec}: read ${renamed.map((keys) => keys.join(' as ')).join(', ')}`);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const overridden = Object.fromEntries(given.map(([key]) => [key, undefined]));
  return { ...values, ...(Object.fromEntries(given) as Options), origins: { ...origins, ...overridden } };
}
