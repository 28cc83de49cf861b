// What the reader of European solves is told, and what it gives. As with layout.ts, this is the one description: the
// build makes the constants of wasm/reader from it.

/** The most nodes of one polynomial, and the furthest that any of them lies from the node above its spot. */
export const MOST_NODES = 8;
export const FURTHEST_NODE = 6;
/** The most recorded slices that one time is read from. */
export const MOST_SLICES = 8;

/** The coordinate in which a mesh is read by polynomials: a node's number, ln S, or S. */
export const COORDINATES = { cells: 0, log: 1, spot: 2 } as const;

/** A stretch of a mesh that ends on a strike, or the last. */
export const PIECE = {
  /** Infinite for the last. */
  strike: 0,
  /** Its nodes are those from `start` up to `end`. */
  start: 1,
  end: 2,
  /** On a fitted mesh, a node's number is a constant plus scale·Σ asinh((ln S − log)/core) over these two anchors. */
  firstLog: 3,
  firstCore: 4,
  secondLog: 5,
  secondCore: 6,
  scale: 7,
} as const;
export const PIECE_SIZE = 8;

/** How one time is read, from `count` recorded slices from `first` on. */
export const TIME = {
  first: 0,
  count: 1,
  /** How much the derivative in τ amplifies independent errors. */
  rateGain: 2,
  /** MOST_SLICES weights for the value, then as many for that derivative. */
  weights: 3,
} as const;
export const TIME_SIZE = TIME.weights + 2 * MOST_SLICES;

/** What is read at a point: the time values of p and q, then for each its first two derivatives in S and its rate in τ. */
export const CHANNEL = {
  value: 0,
  frozenValue: 1,
  slope: 2,
  curvature: 3,
  rate: 4,
  frozenSlope: 5,
  frozenCurvature: 6,
  frozenRate: 7,
} as const;
export const CHANNEL_SIZE = 8;
