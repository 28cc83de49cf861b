import { type Break, hasJump } from '../../model/contract.js';
import type { Demand, Regime } from './plan.js';

/** The Γ = γ·N·K·σ√T up to which one linearisation a step is enough. */
export const MILD = 15;
/** A jump of 1 acts like this much of K·σ√T. */
const JUMP_STRENGTH = 5;

/** What a European mesh depends on, rounded to whole numbers so that a sweep needs few meshes. */
export class Scales {
  /** σ√T is at most 2^(width/4). */
  width = 0;
  /** The boundary layer of strong aversion is that of a Γ of at most MILD·2^halvings. */
  halvings = 0;
  /** The tolerance is at least 10^−digits, about. */
  digits = 0;
  /** Whether the reaction needs Newton's method. */
  strong = false;
  /** Whether it does so for both sides of the trade. */
  twoSided = false;

  measure({ contract: { breaks }, deviation, lowGamma, highGamma, tolerance }: Demand): this {
    let size = 0;
    for (let k = 0; k < breaks.length; k++) {
      size += Math.abs(breaks[k].kink) * breaks[k].at * deviation + JUMP_STRENGTH * Math.abs(breaks[k].jump);
    }
    const strongest = Math.max(highGamma, -lowGamma);
    // At a lone kink the layer forms on one side of the trade only: for the buyer of a call, not for its writer.
    const layered = !isLoneKink(breaks) ? strongest : breaks[0].kink > 0 ? highGamma : -lowGamma;
    this.width = Math.ceil(4 * Math.log2(deviation));
    this.halvings = layered * size > MILD ? Math.ceil(Math.log2((layered * size) / MILD)) : 0;
    this.digits = Math.max(Math.ceil(-Math.LOG10E * Math.log(tolerance) - 0.2), 3);
    this.strong = strongest * size > MILD;
    this.twoSided = this.strong && Math.min(highGamma, -lowGamma) * size > 1;
    return this;
  }

  /** A small whole number that differs between any two scales. */
  get key(): number {
    return ((this.width * 128 + this.halvings) * 32 + this.digits) * 4 + Number(this.strong) + Number(this.twoSided);
  }

  get deviation(): number {
    return 2 ** (this.width / 4);
  }

  regime(breaks: readonly Break[]): Regime {
    if (hasJump(breaks)) return this.strong ? 'strongJump' : 'jump';
    if (!isLoneKink(breaks)) return this.strong ? 'strongKinks' : 'kinks';
    return this.halvings > 0 ? 'layered' : this.strong ? 'flattened' : 'mild';
  }
}

export function isLoneKink(breaks: readonly Break[]): boolean {
  return breaks.length === 1 && breaks[0].jump === 0;
}

/**
 * A shock only stops the clock, so Black-Scholes bounds the time value: z deviations out, a jump leaves N(−z) < φ(z)/z
 * of it and a kink less than K·σ√T·φ(z)/z².
 */
export function tailBound(breaks: readonly Break[], deviation: number): (z: number) => number {
  const kinks = breaks.reduce((sum, { at, kink }) => sum + Math.abs(kink) * at * deviation, 0);
  const jumps = breaks.reduce((sum, { jump }) => sum + Math.abs(jump), 0);
  return (z) => (kinks / z + jumps) * (0.4 / z) * Math.exp((-z * z) / 2);
}

/** The least number of deviations, in quarters from `least` on, at which the bound is at most `allowed`. */
export function reachFor(bound: (z: number) => number, allowed: number, least: number): number {
  let reach = least;
  while (bound(reach) > allowed) reach += 0.25;
  return reach;
}
