/**
 * BDF2 on the price form. Second order in space and time, and L-stable.
 *
 *     Δp = carry·(last Δp) + length·(Lp' − aρ·expm1(γg')/γ)
 *     Δq = carry·(last Δq) − length·(c/ρ)·expm1(−γg')/γ              g = p − q
 *
 * The exponentials are linearised round the gap extrapolated from the last step. Under strong aversion that alone is
 * unstable, and the linearisation is repeated: Newton's method, with outward moves damped as circuit simulators damp
 * a diode's voltage.
 */
import { mertonRatio } from '../../model/merton.js';
import type { March, Scheme, Step, System } from './march.js';

/** Beyond this, exp(−|x|) is lost in rounding. */
const SATURATED = 40;

const clamp = (x: number, low: number, high: number): number => Math.min(Math.max(x, low), high);

/** Returns the largest |x|. */
function linearise(march: March, system: System, step: Step): number {
  const { G, lastP, lastG, x } = march;
  const { gamma } = system;
  const { carry, length } = step;
  const rho = mertonRatio(system, step.tau);
  const freeze = length * system.a * rho;
  const thaw = (length * system.c) / rho;
  const diffusion = length * system.diffusion;
  let largest = 0;
  for (let i = 0; i < march.nodes; i++) {
    const growth = Math.expm1(x[i]);
    const E = x[i] > -1 ? 1 + growth : Math.exp(x[i]);
    const offset = G[i] - x[i] / gamma;
    const pushP = carry * lastP[i] - freeze * (growth / gamma + E * offset);
    const pushQ = carry * (lastP[i] - lastG[i]) + (thaw / E) * (growth / gamma + offset);
    march.state(i, diffusion, pushP, freeze * E, pushQ, thaw / E);
    largest = Math.max(largest, Math.abs(x[i]));
  }
  return largest;
}

export const bdf2: Scheme = {
  begin({ nodes, G, lastG, x }, { gamma }, { ratio }) {
    for (let i = 0; i < nodes; i++) x[i] = gamma * (G[i] + ratio * lastG[i]);
  },
  state: (march, system, step) => linearise(march, system, step) < SATURATED,
};

/** A rate of zero leaves the gap unbounded on one side, where the only exponential that counts has died away. */
function saturate(x: number, { a, c }: System): number {
  return clamp(x, c > 0 ? Number.NEGATIVE_INFINITY : -SATURATED, a > 0 ? Number.POSITIVE_INFINITY : SATURATED);
}

/** Moves from `from` towards `to`, but by less than 3 in a direction in which an exponential grows. */
function damped(from: number, to: number): number {
  const safe = clamp(to, Math.min(from, 0), Math.max(from, 0));
  return safe + (to - safe) / (1 + Math.abs(to - safe) / 3);
}

export const bdf2Newton: Scheme = {
  begin({ nodes, G, lastG, x }, system, { ratio }) {
    const { gamma } = system;
    for (let i = 0; i < nodes; i++) x[i] = saturate(gamma * G[i] + clamp(gamma * ratio * lastG[i], -1, 1), system);
  },
  state: (march, system, step) => linearise(march, system, step) >= 0,
  review({ nodes, G, dG, x }, system) {
    let move = 0;
    for (let i = 0; i < nodes; i++) {
      const target = saturate(system.gamma * (G[i] + dG[i]), system);
      move = Math.max(move, Math.abs(target - x[i]));
      x[i] = damped(x[i], target);
    }
    return move < system.settled ? 'settled' : move >= system.settled ? 'moved' : 'unsound';
  },
};
