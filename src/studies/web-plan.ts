// Checks a sweep or surfaces whose sets come from axes alone, as they do in a browser, which has no files.
import { type Engine, EXTRAS, type PricedChunk } from '../engine/types.js';
import { InputError } from '../errors.js';
import { axisSets } from '../sets/axis-sets.js';
import { checkKeys, withUsualKeys } from '../sets/keys.js';
import type { ResolvedSpec, SpecOptions } from '../sets/spec.js';
import { chooseNames } from './options.js';
import { gridOf } from './surface/grid.js';

const FILE_KEYS = ['spec', 'sets', 'sheet', 'columns', 'decimal', 'encoding', 'out'] as const;

export type WebSpec = Omit<SpecOptions, (typeof FILE_KEYS)[number] | 'output' | 'threads'>;

export interface WebPlan {
  chunks(engine: Engine): AsyncGenerator<PricedChunk>;
}

function resolve(typed: WebSpec): ResolvedSpec {
  const file = FILE_KEYS.find((key) => (typed as Record<string, unknown>)[key] !== undefined);
  if (file)
    throw new InputError(`${file} is for files, which liqsweep/browser does not use; give a list of sets to price`);
  const { values } = withUsualKeys(typed);
  checkKeys(values);
  return { ...values, origins: {} };
}

export function planWebSweep(options: WebSpec): WebPlan {
  const spec = resolve(options);
  const request = { with: chooseNames('with', spec.with ?? [], EXTRAS) };
  const sets = axisSets(spec);
  if (spec.time !== undefined) spec.onWarning?.('time is for surfaces; sweep prices at time 0');
  return { chunks: (engine) => engine.stream(sets, request) };
}

export async function planWebSurfaces(options: WebSpec) {
  const spec = resolve(options);
  const sets = axisSets(spec, { spotsApart: true });
  const { request } = await gridOf(spec, sets);
  return { request, chunks: (engine: Engine) => engine.surfaces(sets, request) };
}
