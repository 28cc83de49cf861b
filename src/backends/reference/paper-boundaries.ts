import type { Boundaries, System } from '../backend.js';
import type { March, Step } from './march.js';

/**
 * The paper's optional conditions: R0 = h at S = 0, and for a call R0 = Smax − K·exp(−μτ) with τ of the old level.
 * Without them, an end node follows the equation without its diffusion.
 */
export function applyBoundaries(march: March, system: System, step: Step, boundaries: Boundaries): void {
  if (boundaries.zeroNear) march.pin(0, 0);
  if (boundaries.paperFar) {
    const last = march.nodes - 1;
    march.pin(last, march.initial(last) - system.farSize * Math.expm1(-system.drift * (step.tau - step.length)));
  }
}
