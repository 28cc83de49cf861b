/**
 * Scheme 1 of Mudzimbabwe and Vulkov (arXiv 1503.09008): implicit diffusion, explicit reaction. First order in time,
 * second in space. With U = γR0, V = γR1 and E = exp(U − V) at the old level:
 *
 *     (U' − U)/Δτ = LU' − aE + b        (V' − V)/Δτ = c − c/E        b = d0 + a
 *
 * It is monotone while Δτ·max(aE, c/E) ≤ 1, and errors grow once Δτ·(aE + c/E) passes 2.
 */
import type { Scheme } from './march.js';
import { applyBoundaries } from './paper-boundaries.js';

export const imex: Scheme = {
  state(march, system, step) {
    const { a, c, d0, gamma } = system;
    const dt = step.length;
    let sound = true;
    for (let i = 0; i < march.nodes; i++) {
      const E = Math.exp(gamma * march.G[i]);
      march.state(i, dt * system.diffusion, (dt * (d0 + a - a * E)) / gamma, 0, (dt * (c - c / E)) / gamma, 0);
      march.stiffness = Math.max(march.stiffness, dt * a * E, (dt * c) / E);
      sound &&= dt * (a * E + c / E) <= 2;
    }
    applyBoundaries(march, system, step);
    return sound;
  },
};
