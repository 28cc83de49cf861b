// Written by bench/fit-safeguards.js.
// biome-ignore format: a line for each regime
export const WEIGHTS = {
  prices: {
    american: { lesser: 4, earlier: 2.3, change: 0.031, rough: 0.76, roughBefore: 0.21, size: 0.01, value: 0.56, stuck: 4.2, farChange: 0.018 },
    flattened: { lesser: 2.6, earlier: 0.52, change: 0.031, rough: 3.6, roughBefore: 2.7, size: 0.01, value: 0.062, far: 0.17, stuck: 0.77, farChange: 0.49 },
    jump: { lesser: 0.93, earlier: 0.52, change: 0.031, rough: 40, roughBefore: 7.7, size: 0.01, wide: 0.078, far: 0.013, stuck: 0.38, strongTransient: 0.31, front: 0.00013 },
    kinks: { lesser: 1.4, earlier: 0.52, change: 0.031, rough: 3, roughBefore: 1.7, size: 0.01, far: 0.052, stuck: 0.2, farChange: 0.043, stuckChange: 0.12, strongTransient: 5.7e-05 },
    layered: { lesser: 2.7, earlier: 2.2, change: 0.031, rough: 3.7, roughBefore: 0.21, size: 0.01, far: 0.088, strength: 0.0037, strongTransient: 0.014, ratchet: 1, front: 0.0034, frontChange: 0.42 },
    mild: { lesser: 1.4, earlier: 0.52, change: 0.031, rough: 2, roughBefore: 0.38, size: 0.01, far: 0.72, strength: 0.047, stuck: 1.5, stuckChange: 0.048 },
    strongAmerican: { lesser: 24, earlier: 13, change: 0.031, rough: 1, roughBefore: 0.21, size: 0.01, stuck: 2.4, pasting: 0.018 },
    strongJump: { lesser: 8.3, earlier: 4, change: 0.031, rough: 64, roughBefore: 0.21, size: 0.01, wide: 0.69, stuck: 0.1, front: 0.00047, frontChange: 0.12 },
    strongKinks: { lesser: 2.7, earlier: 7.3, change: 0.031, rough: 0.52, roughBefore: 0.21, size: 0.01, value: 0.36, far: 0.014, farChange: 0.14, ratchet: 0.74 },
  },
  greeks: {
    american: { lesser: 28, earlier: 3.6, change: 0.031, rough: 4, roughBefore: 0.21, size: 0.01, wide: 14, far: 14, stuck: 42, farChange: 51 },
    flattened: { lesser: 1.1, earlier: 0.52, change: 0.031, rough: 1.8, roughBefore: 1.1, size: 0.01, wide: 0.41, far: 0.52, stuck: 1.7, farChange: 0.22, stuckChange: 1.4 },
    jump: { lesser: 1.1, earlier: 0.52, change: 0.031, rough: 1.9, roughBefore: 0.65, size: 0.01, far: 5.1, strength: 0.0025, stuck: 1, stuckChange: 3.1 },
    kinks: { lesser: 0.93, earlier: 0.52, change: 0.038, rough: 0.99, roughBefore: 0.29, size: 0.51, value: 0.0019, far: 0.82, stuckChange: 10 },
    layered: { lesser: 2.6, earlier: 3.2, change: 2.5, rough: 0.52, roughBefore: 1.8, size: 0.01, wide: 0.0036 },
    mild: { lesser: 1.1, earlier: 0.52, change: 0.031, rough: 0.82, roughBefore: 0.21, size: 0.01, value: 0.18, wide: 0.13, far: 1.5, stuck: 2.5, farChange: 0.34, stuckChange: 3.4 },
    strongAmerican: { lesser: 2.3, earlier: 28, change: 0.031, rough: 12, roughBefore: 0.21, size: 0.01, wide: 40, far: 0.67, stuck: 65, farChange: 66, stuckChange: 110 },
    strongJump: { lesser: 3.7, earlier: 1.9, change: 4.3, rough: 0.52, roughBefore: 0.21, size: 0.01, wide: 1.4, strength: 0.12, stuck: 13, stuckChange: 2.6 },
    strongKinks: { lesser: 1.2, earlier: 0.52, change: 0.4, rough: 1.7, roughBefore: 0.76, size: 0.01, value: 1.1, wide: 1.2, strength: 0.3, stuck: 22, stuckChange: 0.032 },
  },
  frozenGreeks: {
    american: { lesser: 33, earlier: 4.3, change: 0.031, rough: 29, roughBefore: 0.21, size: 0.34, value: 0.28, far: 0.26 },
    flattened: { lesser: 1.3, earlier: 0.52, change: 0.031, rough: 3.7, roughBefore: 1.5, size: 0.01, far: 7.8, farChange: 1.5, stuckChange: 0.71 },
    jump: { lesser: 4.3, earlier: 2.4, change: 0.031, rough: 5.6, roughBefore: 0.21, size: 2.2 },
    kinks: { lesser: 2.4, earlier: 0.52, change: 1.3, rough: 0.52, roughBefore: 0.21, size: 1.8, stuck: 4.9 },
    layered: { lesser: 27, earlier: 270, change: 0.031, rough: 0.52, roughBefore: 0.21, size: 0.01, wide: 830, strength: 17 },
    mild: { lesser: 1.1, earlier: 0.52, change: 1.5, rough: 0.93, roughBefore: 0.83, size: 0.031, far: 1, strength: 0.068, farChange: 0.27, stuckChange: 1.4 },
    strongAmerican: { lesser: 18, earlier: 3.8, change: 0.031, rough: 41, roughBefore: 0.21, size: 0.01, far: 0.12, strength: 0.13, farChange: 4.8 },
    strongJump: { lesser: 3.6, earlier: 3.2, change: 4.8, rough: 4, roughBefore: 2.2, size: 0.01, value: 2, strength: 0.69, stuckChange: 17 },
    strongKinks: { lesser: 7.6, earlier: 2, change: 2.9, rough: 0.52, roughBefore: 0.21, size: 0.01, wide: 1.5, strength: 0.19, stuck: 0.4, farChange: 1.1, stuckChange: 28 },
  },
};
