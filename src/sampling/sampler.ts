import { InputError } from '../errors.js';
import { hash, hashToUnit, permutation } from './hash.js';
import { SOBOL_DIMENSIONS, SOBOL_POINTS, sobolDimension } from './sobol.js';

export const SAMPLING_METHODS = ['sobol', 'lhs', 'random'] as const;
export type SamplingMethod = (typeof SAMPLING_METHODS)[number];

/** A coordinate, in (0, 1), of the point with this index. */
export type UnitSampler = (index: number, dimension: number) => number;

const LARGEST_BELOW_ONE = 1 - Number.EPSILON / 2;

function latinDimension(count: number, key: number): (index: number) => number {
  const stratum = permutation(count, hash(key, 0));
  const jitterKey = hash(key, 1);
  return (index) => Math.min((stratum(index) + hashToUnit(jitterKey, index)) / count, LARGEST_BELOW_ONE);
}

/** `count` seeded points of the unit cube, each computed from its index in constant memory. */
export function unitSampler(method: SamplingMethod, dimensions: number, count: number, seed: number): UnitSampler {
  if (!Number.isSafeInteger(seed) || seed < 0) {
    throw new InputError(`seed must be a whole number from 0 to 2^53 - 1, not ${seed}`);
  }
  if (method === 'sobol' && (dimensions > SOBOL_DIMENSIONS || count > SOBOL_POINTS)) {
    throw new InputError(`a Sobol sample has at most ${SOBOL_POINTS} points and ${SOBOL_DIMENSIONS} dimensions`);
  }
  const coordinates = Array.from({ length: dimensions }, (_, dimension) => {
    const key = hash(hash(0, seed), dimension);
    if (method === 'sobol') return sobolDimension(dimension, key);
    return method === 'lhs' ? latinDimension(count, key) : (index: number) => hashToUnit(key, index);
  });
  return (index, dimension) => coordinates[dimension](index);
}
