// From a spec to its sets.
import { basename } from 'node:path';
import { InputError } from '../errors.js';
import { PARAMETER_NAMES, type ParameterName } from '../model/parameters.js';
import type { Axis } from './axis.js';
import { axisSets, parseAxes, type SpecSets } from './axis-sets.js';
import type { SetsFile } from './sets-file.js';
import type { ResolvedSpec } from './spec.js';

export { parseAxes, type SpecSets };

/** Reads the table of sets, and settles each parameter that it and the spec both give: a flag beats a spec file. */
async function openFile(path: string, spec: ResolvedSpec, axes: Map<ParameterName, Axis>): Promise<SetsFile> {
  const unset = PARAMETER_NAMES.filter((name) => !axes.has(name));
  const file = (await import('./sets-file.js')).readSetsFile(path, spec, unset);
  const parameters = new Map(file.parameters);
  for (const name of [...axes.keys()].filter((given) => parameters.has(given))) {
    if (Boolean(spec.origins[name]) === Boolean(spec.origins.sets)) {
      throw new InputError(
        `${name} is given twice: by ${spec.origins[name] ?? `--${name}`} and as a column of ${path}`,
      );
    }
    (spec.origins[name] ? axes : parameters).delete(name);
  }
  return { ...file, parameters };
}

/**
 * Checks a spec and gives its sets: the product of the rows of its file, its sample, its paired lists and its other
 * axes. To keep a parameter out of the product, as a surface does with the spot, pass the spec without it.
 */
export async function openSets(spec: ResolvedSpec): Promise<SpecSets> {
  const axes = parseAxes(spec);
  if (spec.sets === undefined) return axisSets(spec, axes);
  const file = await openFile(spec.sets, spec, axes);
  const sets = axisSets(spec, axes, file);
  return { ...sets, written: { ...sets.written, sets: basename(spec.sets), setsDigest: file.digest } };
}
