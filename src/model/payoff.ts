import { InputError } from '../errors.js';

const LEG_KINDS = ['call', 'put', 'digital-call', 'digital-put'] as const;
export type LegKind = (typeof LEG_KINDS)[number];

export interface Leg {
  readonly kind: LegKind;
  readonly weight: number;
  readonly strike: number;
}

const MAX_LEGS = 32;

export const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?`;
const LEG = new RegExp(
  String.raw`\s*([+-])?\s*(?:(${NUMBER})\s*\*\s*)?(${LEG_KINDS.join('|')})\s*@\s*(${NUMBER})\s*`,
  'iy',
);

/** Whether the payoff is a single contract, struck at the set's own `strike`. */
export function isLegKind(payoff: string): payoff is LegKind {
  return (LEG_KINDS as readonly string[]).includes(payoff);
}

/** Reads `call`, `digital-put` and the like, struck at `strike`, or legs such as `call@90-2*call@100+call@110`. */
export function parsePayoff(payoff: string, strike: number): Leg[] {
  if (isLegKind(payoff)) return [{ kind: payoff, weight: 1, strike }];
  const legs: Leg[] = [];
  LEG.lastIndex = 0;
  do {
    const match = LEG.exec(payoff);
    if (!match || (legs.length > 0 && !match[1])) {
      throw new InputError(
        `payoff must be ${LEG_KINDS.join(', ')} or legs such as call@90-2*call@100+call@110, not "${payoff}"`,
      );
    }
    const weight = (match[1] === '-' ? -1 : 1) * Number(match[2] ?? 1);
    const leg = { kind: match[3].toLowerCase() as LegKind, weight, strike: Number(match[4]) };
    if (![Math.abs(weight), leg.strike].every((value) => value > 0 && Number.isFinite(value))) {
      throw new InputError(`payoff leg "${match[0].trim()}" needs a weight other than 0 and a strike above 0`);
    }
    if (legs.push(leg) > MAX_LEGS) throw new InputError(`payoff has more than ${MAX_LEGS} legs`);
  } while (LEG.lastIndex < payoff.length);
  return legs;
}

export function isDigital(kind: LegKind): boolean {
  return kind === 'digital-call' || kind === 'digital-put';
}

/** What the legs pay at `spot`. Exactly on its strike a digital pays half, the mean of its two limits. */
export function payoffValue(legs: readonly Leg[], spot: number): number {
  let value = 0;
  for (const { kind, weight, strike } of legs) {
    const intrinsic = kind === 'call' || kind === 'digital-call' ? spot - strike : strike - spot;
    value += weight * (isDigital(kind) ? (1 + Math.sign(intrinsic)) / 2 : Math.max(intrinsic, 0));
  }
  return value;
}

/** The unit of the tolerance: the strike, a digital's payout, or for legs the largest |weight| × scale. */
export function payoffScale(legs: readonly Leg[]): number {
  let scale = 0;
  for (const { kind, weight, strike } of legs) {
    scale = Math.max(scale, Math.abs(weight) * (isDigital(kind) ? 1 : strike));
  }
  return scale;
}
