import { InputError } from '../errors.js';
import { hash, hashToUnit, permutation } from './hash.js';
import { SOBOL_DIMENSIONS, SOBOL_POINTS, sobolDimension } from './sobol.js';

export const SAMPLING_METHODS = ['sobol', 'lhs', 'random'] as const;
export type SamplingMethod = (typeof SAMPLING_METHODS)[number];

/** A coordinate, in (0, 1), of the point with this index. */
export type UnitSampler = (index: number, dimension: number) => number;

const LARGEST_BELOW_ONE = 1 - Number.EPSILON / 2;

/** Fills `points` with one coordinate, in (0, 1), of the points from the index `from` on. */
export type Coordinate = (points: Float64Array, from: number) => void;

function latinDimension(count: number, key: number): Coordinate {
  const stratum = permutation(count, hash(key, 0));
  const jitter = randomDimension(hash(key, 1));
  return (points, from) => {
    jitter(points, from);
    for (let i = 0; i < points.length; i++)
      points[i] = Math.min((stratum(from + i) + points[i]) / count, LARGEST_BELOW_ONE);
  };
}

function randomDimension(key: number): Coordinate {
  return (points, from) => {
    for (let i = 0; i < points.length; i++) points[i] = hashToUnit(key, from + i);
  };
}

/** The coordinates of `count` seeded points of the unit cube, each computed from its index in constant memory. */
export function unitCoordinates(method: SamplingMethod, dimensions: number, count: number, seed: number): Coordinate[] {
  if (!Number.isSafeInteger(seed) || seed < 0) {
    throw new InputError(`seed must be a whole number from 0 to 2^53 - 1, not ${seed}`);
  }
  if (method === 'sobol' && (dimensions > SOBOL_DIMENSIONS || count > SOBOL_POINTS)) {
    throw new InputError(`a Sobol sample has at most ${SOBOL_POINTS} points and ${SOBOL_DIMENSIONS} dimensions`);
  }
  return Array.from({ length: dimensions }, (_, dimension) => {
    const key = hash(hash(0, seed), dimension);
    if (method === 'sobol') return sobolDimension(dimension, key);
    return method === 'lhs' ? latinDimension(count, key) : randomDimension(key);
  });
}

/** The same points, a coordinate at a time. */
export function unitSampler(method: SamplingMethod, dimensions: number, count: number, seed: number): UnitSampler {
  const coordinates = unitCoordinates(method, dimensions, count, seed);
  const point = new Float64Array(1);
  return (index, dimension) => {
    coordinates[dimension](point, index);
    return point[0];
  };
}
