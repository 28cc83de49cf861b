// Written by bench/fit-safeguards.js.
// biome-ignore format: a line for each regime
export const WEIGHTS = {
  prices: {
    american: { lesser: 7.4, earlier: 2.9, change: 0.031, rough: 0.92, roughBefore: 0.4, size: 0.01, value: 0.18, farChange: 3.7, strongTransient: 3.7, front: 0.4 },
    flattened: { lesser: 2.2, earlier: 0.52, change: 0.06, rough: 6, roughBefore: 2.2, size: 0.01, value: 0.2, wide: 0.16, stuck: 0.027, farChange: 0.43, transient: 0.051 },
    jump: { lesser: 1, earlier: 0.52, change: 0.031, rough: 11, roughBefore: 2.8, size: 0.01, wide: 0.33, stuck: 0.46, strongTransient: 0.34, ratchet: 1.7, front: 1.1e-05 },
    kinks: { lesser: 1.4, earlier: 0.52, change: 0.031, rough: 2.5, roughBefore: 3.7, size: 0.01, value: 0.059, far: 0.016, stuck: 0.25, strongTransient: 3.7e-05 },
    layered: { lesser: 2.2, earlier: 2.2, change: 0.031, rough: 3.2, roughBefore: 0.95, size: 0.01, strength: 0.0019, farChange: 0.3, ratchet: 1.2, front: 0.0049, frontChange: 0.46 },
    mild: { lesser: 1.1, earlier: 0.52, change: 0.031, rough: 1.7, roughBefore: 1, size: 0.29, wide: 0.023, far: 0.058, strength: 0.013, farChange: 0.019, stuckChange: 1.2 },
    strongAmerican: { lesser: 82, earlier: 0.8, change: 0.031, rough: 0.52, roughBefore: 0.21, size: 0.01, value: 0.21, strongTransient: 0.6, front: 0.0053, dividend: 0.0011 },
    strongJump: { lesser: 9.5, earlier: 2.8, change: 0.031, rough: 61, roughBefore: 0.21, size: 0.01, strongTransient: 330, front: 0.00099, frontChange: 0.38 },
    strongKinks: { lesser: 8.3, earlier: 1.5, change: 0.037, rough: 5, roughBefore: 0.89, size: 0.01, value: 0.21, stuckChange: 0.024, strongTransient: 0.0083, ratchet: 29, frontChange: 0.033 },
  },
  greeks: {
    american: { lesser: 16, earlier: 1.8, change: 14, rough: 2.9, roughBefore: 0.21, size: 0.01, value: 2.3, far: 0.19, strength: 0.063, farChange: 3.8 },
    flattened: { lesser: 1.1, earlier: 0.52, change: 0.031, rough: 2.3, roughBefore: 1.1, size: 0.01, value: 0.043, wide: 0.48, far: 0.76, stuck: 1.1, farChange: 0.053, stuckChange: 1 },
    jump: { lesser: 1.1, earlier: 0.52, change: 0.031, rough: 5.7, roughBefore: 0.48, size: 0.01, far: 0.51, strength: 0.5, stuck: 1.6, stuckChange: 1.4 },
    kinks: { lesser: 0.93, earlier: 0.52, change: 0.031, rough: 0.52, roughBefore: 1.1, size: 0.69, wide: 0.16, far: 0.051, stuck: 1.6, stuckChange: 0.61 },
    layered: { lesser: 2.6, earlier: 3.2, change: 2.5, rough: 0.52, roughBefore: 1.8, size: 0.01, wide: 0.0036 },
    mild: { lesser: 0.99, earlier: 0.52, change: 0.031, rough: 1.1, roughBefore: 0.64, size: 0.01, value: 0.52, wide: 0.36, far: 0.83, strength: 0.066, stuck: 2.8, farChange: 0.23, stuckChange: 1.4 },
    strongAmerican: { lesser: 12, earlier: 8.6, change: 1.5, rough: 3.5, roughBefore: 0.21, size: 0.01, wide: 0.27, strength: 0.21, farChange: 4.6 },
    strongJump: { lesser: 3.1, earlier: 2.1, change: 4, rough: 0.52, roughBefore: 0.21, size: 0.01, wide: 0.18, strength: 0.46, stuck: 0.25 },
    strongKinks: { lesser: 1.3, earlier: 0.55, change: 0.43, rough: 1.3, roughBefore: 0.98, size: 0.01, value: 2.7, wide: 0.9, strength: 0.34, stuckChange: 0.029 },
  },
  frozenGreeks: {
    american: { lesser: 30, earlier: 2.2, change: 2.2, rough: 2.5, roughBefore: 0.21, size: 0.46 },
    flattened: { lesser: 1.3, earlier: 0.52, change: 0.044, rough: 4, roughBefore: 1.9, size: 0.01, far: 4, farChange: 1.4, stuckChange: 0.76 },
    jump: { lesser: 4.3, earlier: 2.4, change: 0.031, rough: 5.6, roughBefore: 0.21, size: 2.2 },
    kinks: { lesser: 1.4, earlier: 0.52, change: 1.5, rough: 0.52, roughBefore: 0.93, size: 2 },
    layered: { lesser: 490, earlier: 100, change: 0.031, rough: 0.52, roughBefore: 0.21, size: 0.01, wide: 830, strength: 17 },
    mild: { lesser: 1.1, earlier: 0.52, change: 1.4, rough: 0.93, roughBefore: 0.83, size: 0.09, far: 1.3, strength: 0.057, farChange: 0.048, stuckChange: 1.5 },
    strongAmerican: { lesser: 12, earlier: 4.8, change: 11, rough: 12, roughBefore: 0.21, size: 0.01, wide: 1, far: 1.1 },
    strongJump: { lesser: 3.7, earlier: 3.2, change: 4.6, rough: 4.4, roughBefore: 2.1, size: 0.01, value: 6.2, strength: 0.77 },
    strongKinks: { lesser: 7.6, earlier: 2, change: 5.8, rough: 0.52, roughBefore: 0.21, size: 0.01, wide: 1.1, strength: 0.21, farChange: 1 },
  },
};
