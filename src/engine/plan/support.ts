import type { SchemeName } from '../types.js';
import type { Variant } from './bumps.js';

/** At this σ√T or less, a price is that of the limit σ = 0. */
export const LEAST_DEVIATION = 1e-8;
const MOST = 1e12;

/** Whether a set has so little risk left that no mesh is needed, or so little beside its drift that none would do. */
export function isRiskless(sigma: number, mu: number, maturity: number): boolean {
  const deviation = sigma * Math.sqrt(maturity);
  return deviation <= LEAST_DEVIATION || (deviation <= 1e-5 && (mu * mu * maturity) / (sigma * sigma) >= MOST / 2);
}

export function whyRatesFail(rate: number, dividend: number): string | undefined {
  if (Math.abs(rate) >= 10) return 'rate × maturity is 10 or more in size; a rate of 5% is 0.05';
  return Math.abs(dividend) >= 100 ? 'dividend × maturity is 100 or more in size; a yield of 2% is 0.02' : undefined;
}

/** The bounds are well past the range in which error control has been tested. Beyond them no price is given. */
export function whyUnsupported(problem: Variant, dividend: number, scheme: SchemeName): string | undefined {
  const { deviation, gamma, a, c, drift } = problem;
  if (!(deviation <= 6)) return 'sigma × √maturity is above 6; a volatility of 20% is 0.2';
  if (!(Math.abs(gamma) < MOST)) return 'gamma × quantity × strike is 1e12 or more';
  if (!(a + c + (drift / deviation) ** 2 < MOST)) return '(nu01 + nu10 + mu²/sigma²) × maturity is 1e12 or more';
  if (scheme !== 'bdf2' && gamma === 0) return `the scheme ${scheme} cannot solve a gamma of 0; bdf2 can`;
  return whyRatesFail(problem.rate, dividend);
}

export const NO_FORWARD = 'the cash dividends leave no positive forward at that spot';
export const OVERFLOW = 'the price is beyond the range of numbers';
