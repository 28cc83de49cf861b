/**
 * Variable-step BDF2 on the price form. Second order in space and time, and L-stable.
 *
 *     Δp = carry·(last Δp) + step·(Lp' − aρ·expm1(γg')/γ)
 *     Δq = carry·(last Δq) − step·(c/ρ)·expm1(−γg')/γ              g = p − q
 *
 * The exponentials are linearised round the gap extrapolated from the last step. Under strong aversion that alone is
 * unstable, and the linearisation is repeated: Newton's method, with outward moves damped as circuit simulators damp
 * a diode's voltage.
 */
import { mertonRatio } from '../../model/merton.js';
import type { System } from '../backend.js';
import type { March, Step } from './march.js';

const MAX_ITERATIONS = 100;
/** Beyond this, exp(−|x|) is lost in rounding. */
const SATURATED = 40;

const clamp = (x: number, low: number, high: number): number => Math.min(Math.max(x, low), high);

function solveLinearised(march: March, system: System, step: Step): void {
  const { G, lastP, lastG, x } = march;
  const { gamma } = system;
  const rho = mertonRatio(system, step.tau);
  const freeze = step.length * system.a * rho;
  const thaw = (step.length * system.c) / rho;
  for (let i = 0; i < march.nodes; i++) {
    const growth = Math.expm1(x[i]);
    const E = x[i] > -1 ? 1 + growth : Math.exp(x[i]);
    const offset = G[i] - x[i] / gamma;
    const pushP = step.carry * lastP[i] - freeze * (growth / gamma + E * offset);
    const pushQ = step.carry * (lastP[i] - lastG[i]) + (thaw / E) * (growth / gamma + offset);
    march.state(i, step.length * system.diffusion, pushP, freeze * E, pushQ, thaw / E);
  }
  march.solve();
}

export function bdf2Step(march: March, system: System, step: Step): boolean {
  const { G, lastG, x } = march;
  let sound = true;
  for (let i = 0; i < march.nodes; i++) {
    x[i] = system.gamma * (G[i] + step.ratio * lastG[i]);
    sound &&= Math.abs(x[i]) < SATURATED;
  }
  solveLinearised(march, system, step);
  return sound;
}

/** Moves from `from` towards `to`, but by less than 3 in a direction in which an exponential grows. */
function damped(from: number, to: number): number {
  const safe = clamp(to, Math.min(from, 0), Math.max(from, 0));
  return safe + (to - safe) / (1 + Math.abs(to - safe) / 3);
}

export function bdf2NewtonStep(march: March, system: System, step: Step): boolean {
  const { G, lastG, dG, x } = march;
  const { gamma } = system;
  // A rate of zero leaves the gap unbounded on one side, where the only exponential that counts has died away.
  const low = system.c > 0 ? Number.NEGATIVE_INFINITY : -SATURATED;
  const high = system.a > 0 ? Number.POSITIVE_INFINITY : SATURATED;
  for (let i = 0; i < march.nodes; i++) {
    x[i] = clamp(gamma * G[i] + clamp(gamma * step.ratio * lastG[i], -1, 1), low, high);
  }
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    solveLinearised(march, system, step);
    let move = 0;
    for (let i = 0; i < march.nodes; i++) {
      const target = clamp(gamma * (G[i] + dG[i]), low, high);
      move = Math.max(move, Math.abs(target - x[i]));
      x[i] = damped(x[i], target);
    }
    if (!(move >= system.settled)) return move < system.settled;
  }
  return false;
}
