// Rough costs, by which work is cut into chunks and sent to threads. They bear on speed alone.
import type { Traits } from '../backends/backend.js';
import { DEFAULT_TOL } from './options.js';
import { Members } from './plan/bumps.js';
import { derivativesOf } from './plan/problems.js';
import { type Request, rowsPerSet } from './task.js';

/** Nanoseconds on one core of the cpu backend, at the default tolerance. */
const COST = { european: 8e3, american: 1e5, point: 500, nodeStep: 3 };
/** How many times slower plain JavaScript is, and the paper's schemes under error control. */
const SLOWER = { reference: 10, paper: 20 };
/** A chunk costs about this much. A device needs larger ones to fill it. */
const CHUNK_COST = { cpu: 3.3e7, reference: 6e7, gpu: 1.3e8 };
/** It is not worth cutting smaller than this, for the sake of keeping threads busy. */
const LEAST_COST = 3e6;
/** A chunk has at most this many points, unless one set has more. */
const MOST_POINTS = 2 ** 15;

export function costOfSet(request: Request, american: boolean, backend: Traits['name']): number {
  const { own, tol, scheme } = request;
  const rows = rowsPerSet(request);
  const greeks = derivativesOf(request.with, american).length > 0 ? 2 : 1;
  const controlled = (american ? COST.american : COST.european) * greeks * Math.sqrt(DEFAULT_TOL / Math.min(tol, 1e-4));
  const solve = own
    ? controlled + own.cells * own.steps * COST.nodeStep
    : controlled * (scheme === 'bdf2' ? 1 : SLOWER.paper);
  const solves = new Members(request.with, american).count * (american ? rows : request.grid ? 10 : 1);
  return solve * solves * (backend === 'reference' ? SLOWER.reference : 1) + rows * COST.point;
}

/**
 * How many sets to price at once.
 * @param cost that of one set
 * @param total the sets of the whole run, which `threads` are to share
 */
export function chunkSize(
  request: Request,
  cost: number,
  total: number,
  threads: number,
  backend: Traits['name'],
): number {
  const points = rowsPerSet(request) * new Members(request.with, true).count;
  const shared = threads > 1 ? Math.max(total / (threads * (backend === 'gpu' ? 2 : 4)), LEAST_COST / cost) : total;
  const group = request.groupSize ?? 1;
  return Math.max(Math.ceil(Math.min(CHUNK_COST[backend] / cost, MOST_POINTS / points, shared) / group), 1) * group;
}
