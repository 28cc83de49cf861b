// Written by bench/fit-safeguards.js.
// biome-ignore format: a line for each regime
export const WEIGHTS = {
  prices: {
    american: { lesser: 2.3, earlier: 2, change: 0.031, rough: 0.6, roughBefore: 0.28, size: 0.01, value: 0.1, far: 0.011, stuck: 0.83, stuckChange: 1.4, pasting: 0.0021, coarsePasting: 0.19, dividend: 0.042, jam: 0.02 },
    flattened: { lesser: 3.7, earlier: 1.2, change: 0.031, rough: 4.6, roughBefore: 0.28, size: 0.01, far: 0.22, stuck: 0.26, farChange: 1 },
    jump: { lesser: 0.93, earlier: 0.52, change: 0.031, rough: 40, roughBefore: 7.7, size: 0.01, wide: 0.078, far: 0.013, stuck: 0.38, strongTransient: 0.45 },
    kinks: { lesser: 1.4, earlier: 0.52, change: 0.031, rough: 0.81, roughBefore: 3.9, size: 0.011, value: 0.053, far: 0.019, strength: 0.00029, stuck: 0.24 },
    layered: { lesser: 2.9, earlier: 2.8, change: 0.031, rough: 31, roughBefore: 0.21, size: 0.01, strength: 0.11, strongTransient: 0.0083, ratchet: 0.31, frontChange: 0.51 },
    mild: { lesser: 1.4, earlier: 0.68, change: 0.031, rough: 3.1, roughBefore: 0.21, size: 0.01, far: 0.75, strength: 0.0026, stuck: 1.4, stuckChange: 0.055 },
    strongAmerican: { lesser: 5.7, earlier: 1.9, change: 0.031, rough: 0.85, roughBefore: 0.21, size: 0.01, strength: 0.34, stuck: 0.12, farChange: 2.1, pasting: 0.0021, coarseDrag: 1.1 },
    strongJump: { lesser: 7.7, earlier: 5.7, change: 0.031, rough: 65, roughBefore: 0.21, size: 0.62, farChange: 0.0098, stuckChange: 0.16, strongTransient: 2000, front: 0.00025, frontChange: 0.1 },
    strongKinks: { lesser: 3.1, earlier: 6.9, change: 0.031, rough: 34, roughBefore: 0.21, size: 0.01, value: 0.35, far: 0.013, farChange: 0.0086, strongTransient: 0.022, ratchet: 0.58 },
  },
  greeks: {
    american: { lesser: 24, earlier: 8, change: 0.031, rough: 2.8, roughBefore: 0.21, size: 0.01, wide: 61, far: 1.6, stuck: 39, farChange: 57 },
    flattened: { lesser: 1.2, earlier: 0.52, change: 0.031, rough: 2.4, roughBefore: 1.1, size: 0.01, wide: 0.17, far: 0.54, stuck: 1.4, farChange: 0.16, stuckChange: 0.64 },
    jump: { lesser: 0.96, earlier: 0.52, change: 0.031, rough: 2.7, roughBefore: 0.59, size: 0.01, wide: 0.54, far: 0.2, strength: 0.075, stuck: 9, farChange: 0.1, stuckChange: 2.8 },
    kinks: { lesser: 0.93, earlier: 0.52, change: 0.24, rough: 0.52, roughBefore: 1.9, size: 0.01, value: 1.1, wide: 0.14, far: 0.12, strength: 0.034, stuck: 1.2, farChange: 0.089, stuckChange: 2.7 },
    layered: { lesser: 4.4, earlier: 3.3, change: 0.93, rough: 0.52, roughBefore: 2.1, size: 0.01, value: 0.15, far: 0.11 },
    mild: { lesser: 1.2, earlier: 0.52, change: 0.031, rough: 1.3, roughBefore: 0.65, size: 0.01, far: 1.5, strength: 0.0051, stuck: 2.5, farChange: 0.16, stuckChange: 1.3 },
    strongAmerican: { lesser: 9.9, earlier: 30, change: 14, rough: 3.5, roughBefore: 0.21, size: 0.01, wide: 19, far: 1.1, farChange: 54 },
    strongJump: { lesser: 3.7, earlier: 3.4, change: 1.8, rough: 0.52, roughBefore: 0.21, size: 0.01, value: 4.7, wide: 0.69, strength: 0.13, stuck: 11, farChange: 0.58, stuckChange: 4.7 },
    strongKinks: { lesser: 1.2, earlier: 0.84, change: 1.3, rough: 0.52, roughBefore: 2.5, size: 0.01, value: 0.7, wide: 0.7, stuck: 3.6, farChange: 0.085 },
  },
  frozenGreeks: {
    american: { lesser: 9.4, earlier: 3.1, change: 0.17, rough: 2.6, roughBefore: 0.21, size: 0.01, farChange: 260 },
    flattened: { lesser: 1.9, earlier: 0.64, change: 0.031, rough: 3.2, roughBefore: 1.3, size: 0.01, far: 2.6, farChange: 2.4 },
    jump: { lesser: 3.1, earlier: 2.5, change: 0.031, rough: 3.8, roughBefore: 2.3, size: 0.29, value: 5, stuck: 1.5 },
    kinks: { lesser: 1.2, earlier: 1.6, change: 0.53, rough: 0.87, roughBefore: 0.43, size: 0.01, far: 0.33, strength: 0.066, stuck: 1.3, stuckChange: 7.8 },
    layered: { lesser: 84, earlier: 250, change: 0.031, rough: 0.52, roughBefore: 0.21, size: 0.01, wide: 700, strength: 19, stuck: 1600 },
    mild: { lesser: 1.1, earlier: 0.52, change: 1.4, rough: 0.91, roughBefore: 0.83, size: 0.11, far: 0.98, strength: 0.051, farChange: 0.092, stuckChange: 1.3 },
    strongAmerican: { lesser: 11, earlier: 9.7, change: 1.1, rough: 14, roughBefore: 0.21, size: 0.01, value: 0.65, far: 0.031, strength: 0.022, farChange: 0.85 },
    strongJump: { lesser: 4.5, earlier: 3.7, change: 4.5, rough: 8.5, roughBefore: 2.5, size: 0.01, strength: 0.63, stuck: 6.3 },
    strongKinks: { lesser: 6, earlier: 2.8, change: 0.031, rough: 0.52, roughBefore: 1.6, size: 0.01, wide: 1.5, strength: 0.17, stuck: 1.2, stuckChange: 3.6 },
  },
};
