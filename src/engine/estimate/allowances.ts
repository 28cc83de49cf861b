// The errors allowed in what is not a price. Each is a share of the value, or of its usual size if that is more.
import { SYSTEM, SYSTEM_SIZE } from '../../numerics/layout.js';
import { BUMP, type Difference } from '../plan/bumps.js';
import { FROZEN, type Problems, RATE, SLOPE } from '../plan/problems.js';

/** In tolerances. Beside an exercise boundary, which is no node, Greeks converge more slowly. */
const GREEKS = { european: { slope: 20, other: 100 }, american: { slope: 100, other: 300 } };
/** No Greek is allowed more than this share. */
const LOOSEST = 0.1;

/** A difference of prices is held to this share of itself, down to a share `floor` of its size at the money. */
const DIFFERENCE = { share: 0.005, floor: { sides: 1e-6, other: 1e-3 } };
/** Differences of time values are never held to less than this share of them, which is near the rounding of f64. */
const FINEST = 2e-13;

export function greekShare(problems: Problems, point: number, channel: number): number {
  const { slope, other } = problems.american ? GREEKS.american : GREEKS.european;
  const share = (channel === SLOPE || channel === SLOPE + FROZEN ? slope : other) * problems.tolerance[point];
  return Math.min(share, LOOSEST);
}

/** Whether the difference is zero because no shock ever begins, so that p does not depend on what is bumped. */
export function vanishes(problems: Problems, solve: number, { bump, frozen }: Difference): boolean {
  const isShockless = problems.systems[solve * SYSTEM_SIZE + SYSTEM.a] === 0;
  return isShockless && frozen === 0 && (bump === 'sides' || bump === 'gamma' || bump === 'c');
}

/** @param solve the set's own */
export function differenceAllowance(
  problems: Problems,
  solve: number,
  point: number,
  difference: Difference,
  value: number,
) {
  const { a, c, gamma } = problems.system(solve);
  const { bump, first } = difference;
  const size = problems.size[point];
  const weight = Math.abs(problems.weight[solve + first]);
  // The time spent frozen is about a/(a + c) of the whole, and its variance about a/(a + c)³ of the whole's square.
  const pace = 1 + a + c;
  const risk = (size * size * a) / pace ** 3 / (1 + Math.abs(gamma) * size);
  const byBump = 2 * BUMP * weight * size;
  const usual = { sides: Math.abs(gamma) * risk, gamma: risk, a: size / pace, c: (size * a) / pace ** 2 };
  const floor = bump === 'sides' ? DIFFERENCE.floor.sides : DIFFERENCE.floor.other;
  let allowed = DIFFERENCE.share * Math.max(value, floor * (usual[bump as keyof typeof usual] ?? byBump));
  if (bump !== 'sides') allowed = Math.min(allowed, greekShare(problems, point, RATE) * Math.max(value, byBump));
  return Math.max(allowed, FINEST * weight * size);
}
