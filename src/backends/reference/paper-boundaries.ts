import type { March, Step, System } from './march.js';

/**
 * The paper's optional conditions: R0 = h at S = 0, and for a call R0 = Smax − K·exp(−μτ) with τ of the old level.
 * Without them, an end node follows the equation without its diffusion.
 */
export function applyBoundaries(march: March, { nearNode, farNode, farSize, drift }: System, step: Step): void {
  if (nearNode >= 0) march.pin(nearNode, 0);
  if (farNode >= 0) march.pin(farNode, -farSize * Math.expm1(-drift * (step.tau - step.length)));
}
