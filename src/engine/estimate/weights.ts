// Written by bench/fit-safeguards.js.
// biome-ignore format: a line for each regime
export const WEIGHTS = {
  prices: {
    american: { lesser: 5.2, earlier: 1.1, change: 2.2, rough: 3.3, roughBefore: 0.79, far: 0.012, strongTransient: 0.043, ratchet: 0.079, front: 0.00064, pasting: 0.0022, dividend: 0.029 },
    flattened: { lesser: 1.1, earlier: 1, change: 0.14, rough: 15, roughBefore: 2, far: 0.025, transient: 0.0097, strongTransient: 0.00022 },
    jump: { lesser: 1.1, earlier: 0.41, rough: 11, roughBefore: 0.44, size: 0.0071, wide: 0.31, far: 0.00047, strength: 0.0002, transient: 3.3, strongTransient: 0.32, front: 3.3e-05 },
    kinks: { lesser: 0.9, earlier: 0.46, change: 0.035, rough: 10, roughBefore: 3.8, value: 0.18, far: 0.015, strength: 8.2e-05, strongTransient: 0.00051 },
    layered: { lesser: 1.7, earlier: 0.6, change: 0.23, rough: 28, roughBefore: 0.079, wide: 0.0078, strength: 0.011, ratchet: 1.7, front: 0.0057, frontChange: 0.23 },
    mild: { lesser: 0.94, earlier: 0.59, change: 0.2, rough: 1.8, roughBefore: 0.77, size: 0.37, strength: 0.23 },
    strongAmerican: { lesser: 16, earlier: 2.1, rough: 0.36, wide: 0.0049, strength: 8.9e-05, transient: 770, front: 0.00014, dividend: 0.0076 },
    strongJump: { lesser: 9.7, earlier: 1.5, change: 0.054, rough: 61, far: 0.0013, strongTransient: 250, front: 0.0012, frontChange: 0.87 },
    strongKinks: { lesser: 5.7, earlier: 1.6, roughBefore: 2.1, value: 0.66, strongTransient: 8.8e-05 },
  },
  greeks: {
    american: { lesser: 77, earlier: 3.7, change: 12, rough: 1.9, value: 1.6, far: 0.54 },
    flattened: { lesser: 1.2, earlier: 0.41, rough: 4.1, roughBefore: 1, wide: 1.2, far: 0.7 },
    jump: { lesser: 1.1, earlier: 0.41, change: 1.9, rough: 7.7, roughBefore: 0.31, value: 2.6, far: 0.14, strength: 0.37 },
    kinks: { lesser: 0.72, earlier: 0.41, change: 0.095, roughBefore: 0.7, size: 0.84, wide: 0.35, far: 0.53 },
    layered: { lesser: 0.72, earlier: 6.9, change: 19, rough: 0.16 },
    mild: { lesser: 1.3, earlier: 0.41, change: 0.51, roughBefore: 2.4, size: 0.12, far: 1.5, strength: 0.52 },
    strongAmerican: { lesser: 52, earlier: 0.86, change: 3.4, rough: 2.5, wide: 0.23, strength: 0.02 },
    strongJump: { lesser: 6.5, earlier: 1, change: 6.4, value: 18, far: 0.51 },
    strongKinks: { lesser: 1.4, earlier: 0.41, change: 0.59, rough: 1.6, roughBefore: 0.86, value: 1.2, strength: 0.57 },
  },
  frozenGreeks: {
    american: { lesser: 1.3, earlier: 4.8, rough: 1.2, size: 16 },
    flattened: { lesser: 0.84, earlier: 0.41, change: 2.3, rough: 7.6, roughBefore: 2, far: 2.5 },
    jump: { lesser: 3.6, earlier: 1.1, rough: 6.7, roughBefore: 0.38, size: 0.036, strength: 1.7 },
    kinks: { lesser: 1.1, earlier: 0.41, change: 0.27, rough: 0.95, roughBefore: 0.01, size: 2, value: 0.28, strength: 0.75 },
    layered: { lesser: 0.72, earlier: 150, strength: 110 },
    mild: { lesser: 1.4, earlier: 0.41, change: 1.8, rough: 2.8, roughBefore: 0.11, wide: 0.21, far: 1.1, strength: 0.63 },
    strongAmerican: { lesser: 6.7, earlier: 4.9, rough: 1.1, far: 0.9 },
    strongJump: { lesser: 12, earlier: 1.6, change: 1.4, rough: 8.6, roughBefore: 1.5, strength: 0.7 },
    strongKinks: { lesser: 5.1, earlier: 2.1, change: 3.8, rough: 0.22, strength: 1.4 },
  },
};
