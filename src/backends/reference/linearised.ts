/**
 * Scheme 2 of Mudzimbabwe and Vulkov (arXiv 1503.09008): backward Euler with the reaction linearised round the old
 * level. First order in time, second in space. With U = γR0, V = γR1, E = exp(U − V) and g = (U' − V') − (U − V):
 *
 *     (U' − U)/Δτ = LU' − aE·(1 + g) + b        (V' − V)/Δτ = c − (c/E)·(1 − g)        b = d0 + a
 */
import type { Scheme } from './march.js';
import { applyBoundaries } from './paper-boundaries.js';

/** Past this g, 1 + g says nothing of exp(g). */
const LARGEST_CHANGE = 3;

export const linearised: Scheme = {
  state(march, system, step) {
    const { a, c, d0, gamma } = system;
    const dt = step.length;
    for (let i = 0; i < march.nodes; i++) {
      const E = Math.exp(gamma * march.G[i]);
      const pushP = (dt * (d0 + a - a * E)) / gamma;
      const pushQ = (dt * (c - c / E)) / gamma;
      march.state(i, dt * system.diffusion, pushP, dt * a * E, pushQ, (dt * c) / E);
      march.stiffness = Math.max(march.stiffness, dt * a * E, (dt * c) / E);
    }
    applyBoundaries(march, system, step);
    return true;
  },
  review: ({ dG }, { gamma }) => (dG.every((g) => Math.abs(gamma * g) <= LARGEST_CHANGE) ? 'settled' : 'unsound'),
};
