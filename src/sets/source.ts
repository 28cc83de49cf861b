// From a spec to its sets.
import { basename } from 'node:path';
import { InputError } from '../errors.js';
import { axisSets, parseAxes, type SetsOptions, type SpecSets } from './axis-sets.js';
import type { ResolvedSpec } from './spec.js';

export { parseAxes, type SpecSets };

/**
 * Checks a spec and gives its sets: the product of the rows of its file, its sample, its paired lists and its other
 * axes.
 */
export async function openSets(spec: ResolvedSpec, options: SetsOptions = {}): Promise<SpecSets> {
  const given = parseAxes(spec);
  if (spec.sets === undefined) {
    const idle = (['sheet', 'columns'] as const).find((key) => spec[key] !== undefined);
    if (idle) throw new InputError(`${idle} says how to read a table of sets, but there is none; give it with --sets`);
    return axisSets(spec, { ...options, given });
  }
  const others = [...given.keys()].filter((name) => !(options.spotsApart && name === 'spot'));
  const whole = await (await import('./book/sets-file.js')).readSetsFile(spec.sets, spec, others);
  // Where the table and the spec both give a parameter, a flag beats a spec file.
  const parameters = new Map(whole.parameters);
  for (const name of others.filter((other) => parameters.has(other))) {
    const { [name]: origin, sets } = spec.origins;
    if (Boolean(origin) === Boolean(sets)) {
      throw new InputError(
        `${name} is given twice: by ${origin ?? `--${name}`} and as a column of ${spec.sets}; leave one out, or set the column aside with --columns ${name}=`,
      );
    }
    (origin ? given : parameters).delete(name);
  }
  const sets = axisSets(spec, { ...options, given, file: { ...whole, parameters } });
  return { ...sets, written: { ...sets.written, sets: basename(spec.sets), setsDigest: whole.digest } };
}
