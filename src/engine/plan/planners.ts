import type { Request } from '../task.js';
import { americanPlanner } from './american.js';
import { europeanPlanner } from './european.js';
import { ownPlanner } from './own.js';
import { type Planner, type Reading, remember } from './plan.js';

/** Planners are kept between chunks, with their meshes, up to this many. */
const MOST_PLANNERS = 8;
const planners = new Map<string, Planner>();

export function plannerFor({ scheme, own }: Request, reading: Reading, american: boolean): Planner {
  if (own) return ownPlanner(scheme, own, reading);
  const key = [scheme, american, reading.withRates, reading.reach, reading.taus].join();
  if (planners.size >= MOST_PLANNERS && !planners.has(key)) planners.clear();
  return remember(planners, key, () =>
    american ? americanPlanner(scheme, reading.reach) : europeanPlanner(scheme, reading),
  );
}
