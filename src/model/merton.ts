import type { Problem } from './problem.js';

/**
 * The value functions F0 and F1 of an investor who holds no option. They solve
 *
 *     F0_τ = −(d0 + a)·F0 + a·F1        F1_τ = c·(F0 − F1)        F0 = F1 = 1 at τ = 0
 *
 * so F_i = exp(λτ)·(E + w·m_i), where λ is the larger eigenvalue, `gap` its distance from the other, E = exp(−gap·τ)
 * and w = (1 − E)/gap. No term is negative, so the form holds where a, c or the gap is zero, and in f32.
 */
export interface Merton {
  /** μ²T/2σ² */
  readonly d0: number;
  readonly gap: number;
  /** m1 is m0 + d0. */
  readonly m0: number;
}

export function mertonOf({ deviation, drift, a, c }: Omit<Problem, 'contract' | 'gamma'>): Merton {
  const d0 = (drift * drift) / (2 * deviation * deviation);
  const surplus = a + c - d0;
  const gap = Math.sqrt(surplus * surplus + 4 * a * d0);
  const m0 = surplus >= 0 ? (surplus + gap) / 2 : (2 * a * d0) / (gap - surplus);
  return { d0, gap, m0 };
}

function factor(gap: number, m: number, tau: number): number {
  const w = gap > 0 ? -Math.expm1(-gap * tau) / gap : tau;
  return Math.max(Math.exp(-gap * tau), 1e-290) + w * m;
}

/** ρ = F1/F0 */
export function mertonRatio({ d0, gap, m0 }: Merton, tau: number): number {
  return factor(gap, m0 + d0, tau) / factor(gap, m0, tau);
}

/** ln F0 and ln F1, which turn the paper's R0 and R1 into prices: p = R0 + ln(F0)/γ. */
export function mertonLogs({ a, c, d0, gap, m0 }: Merton & Pick<Problem, 'a' | 'c'>, tau: number): [number, number] {
  const m1 = m0 + d0;
  const growth = m1 > 0 ? (-d0 * c * tau) / m1 : 0;
  return [a > 0 ? growth + Math.log(factor(gap, m0, tau)) : -d0 * tau, growth + Math.log(factor(gap, m1, tau))];
}
