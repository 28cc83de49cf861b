import type { Break, Contract } from '../model/contract.js';
import { type Arm, fitArms } from '../numerics/fitted-mesh.js';
import type { Timeline } from '../numerics/schedule.js';
import type { PlanRequest } from './plan.js';

/**
 * What a fitted mesh depends on, rounded to whole numbers so that a sweep needs few meshes. The constants in this file
 * were chosen by measuring error against work over the supported range (bench/accuracy.js).
 */
export interface Scales {
  /** σ√T is at most 2^(width/4). */
  readonly width: number;
  /** The dense region round a strike is halved this many times, to hold the boundary layer of strong aversion. */
  readonly halvings: number;
  /** The tolerance is at least 10^−digits. */
  readonly digits: number;
  /** Whether the reaction needs Newton's method. */
  readonly strong: boolean;
}

const CORE = 0.35;
/** The Γ = γ·N·K·σ√T up to which one linearisation a step is enough, and the widest core resolves the layer. */
const MILD = 15;
/** A jump of 1 acts like this much of K·σ√T. */
const JUMP_STRENGTH = 5;

export function scalesOf({ problem, lowGamma, highGamma, tolerance }: PlanRequest): Scales {
  const { breaks } = problem.contract;
  let size = 0;
  for (const { at, kink, jump } of breaks)
    size += Math.abs(kink) * at * problem.deviation + JUMP_STRENGTH * Math.abs(jump);
  const strongest = Math.max(highGamma, -lowGamma);
  // At a lone kink the layer forms on one side of the trade only: for the buyer of a call, not for its writer.
  const layered = !isLoneKink(breaks) ? strongest : breaks[0].kink > 0 ? highGamma : -lowGamma;
  return {
    width: Math.ceil(4 * Math.log2(problem.deviation)),
    halvings: layered * size > MILD ? Math.ceil(Math.log2((layered * size) / MILD)) : 0,
    digits: Math.max(Math.ceil(-Math.log10(tolerance) - 0.2), 3),
    strong: strongest * size > MILD,
  };
}

/** A small whole number that differs between any two scales. */
export function scalesKey({ width, halvings, digits, strong }: Scales): number {
  return ((width * 128 + halvings) * 32 + digits) * 2 + Number(strong);
}

export function isLoneKink(breaks: readonly Break[]): boolean {
  return breaks.length === 1 && breaks[0].jump === 0;
}

/** The arms of the mesh, and a bound on the time value beyond their ends. */
export function armsOf(
  contract: Contract,
  scales: Scales,
  knots: readonly number[],
): { arms: Arm[]; truncation: number } {
  const deviation = 2 ** (scales.width / 4);
  const core = CORE * deviation * 2 ** -scales.halvings * Math.min(1, 2 * Math.sqrt(knots[0]));
  // A shock only stops the clock, so Black-Scholes bounds the time value: z deviations out, a jump leaves
  // N(−z) < φ(z)/z of it and a kink less than K·σ√T·φ(z)/z².
  let kinks = 0;
  let jumps = 0;
  for (const { at, kink, jump } of contract.breaks) {
    kinks += Math.abs(kink) * at * deviation;
    jumps += Math.abs(jump);
  }
  const beyond = (z: number): number => (kinks / z + jumps) * (0.4 / z) * Math.exp((-z * z) / 2);
  let reach = 4;
  while (beyond(reach) > 0.02 * 10 ** -scales.digits) reach += 0.25;
  return { arms: fitArms(contract.breaks, core, deviation, reach), truncation: beyond(reach) };
}

/**
 * Times graded by the square follow the √τ with which a kink smooths out. Under strong aversion q is a ratchet: where p
 * falls and levels off, as beside a jump, BDF2's overshoot would stay in q for good, and alike on every level. Such
 * contracts start with tiny backward Euler steps, which cannot overshoot.
 */
export function gradingOf(contract: Contract, { strong }: Scales): Pick<Timeline, 'grading' | 'eulerSteps'> {
  if (isLoneKink(contract.breaks)) return { grading: 2, eulerSteps: 1 };
  return strong ? { grading: 4, eulerSteps: 6 } : { grading: 3, eulerSteps: 1 };
}
