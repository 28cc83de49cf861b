import { type Contract, contractOf } from './contract.js';
import type { ParameterSet } from './parameters.js';

/**
 * The equations of one set, on the forward, with time in units of the maturity and money in units of the payoff's
 * scale. With τ the time left, L = ½σ²S²∂²/∂S² and ρ = F1/F0:
 *
 *     p_τ = Lp − aρ·expm1(γ(p − q))/γ        q_τ = −(c/ρ)·expm1(γ(q − p))/γ
 */
export interface Problem {
  readonly contract: Contract;
  /** σ√T */
  readonly deviation: number;
  /** ν01·T */
  readonly a: number;
  /** ν10·T */
  readonly c: number;
  /** μ·T */
  readonly drift: number;
  /** γ·quantity·scale, negative for the writer. */
  readonly gamma: number;
}

/** The payoff's scale in money. */
export function scaleOf(set: ParameterSet): number {
  return contractOf(set.payoff).scale ?? set.strike;
}

export function problemOf(set: Omit<ParameterSet, 'spot' | 'rate' | 'dividend'>): Problem {
  const contract = contractOf(set.payoff);
  const aversion = set.gamma * set.quantity * (contract.scale ?? set.strike);
  return {
    contract,
    deviation: set.sigma * Math.sqrt(set.maturity),
    a: set.nu01 * set.maturity,
    c: set.nu10 * set.maturity,
    drift: set.mu * set.maturity,
    gamma: set.side === 'buyer' ? aversion : -aversion,
  };
}

export function growth(rate: number, years: number): number {
  return rate === 0 ? 1 : Math.exp(rate * years);
}
