/**
 * The rows of every buffer that a kernel reads or writes, as offsets of floats. This is their one description: the
 * build makes AssemblyScript's constants from it, and the gpu backend WGSL's structs. Rows that are read come in fours.
 */

/** One problem on one mesh. The symbols are those of `Problem` and `Merton`. */
export const SYSTEM = {
  /** σ²T/2 */
  diffusion: 0,
  a: 1,
  c: 2,
  /** Never zero. */
  gamma: 3,
  gap: 4,
  m0: 5,
  d0: 6,
  /** Newton's method stops when γ(p − q) moves less than this at every node. */
  settled: 7,
  /** Which of the batch's meshes the system is on. */
  mesh: 8,
  /** The first node to read back. */
  first: 9,
  /** 1 where the exercise region may have a boundary on either side. */
  twoSided: 10,
  drift: 11,
  /** The node at which the paper's condition R0 = h holds, or −1. */
  nearNode: 12,
  /** The node at which the paper's condition R0 = h + farSize·(1 − exp(−drift·τ)) holds, or −1. */
  farNode: 13,
  farSize: 14,
  unused: 15,
} as const;
export const SYSTEM_SIZE = 16;

/**
 * The three-point operator at a node. Kernels work on the time value P = p − h, which starts from zero:
 *
 *     S²·p_SS = upper·(P[i+1] − P[i]) − lower·(P[i] − P[i−1]) + source
 *
 * A kink or a jump of the payoff is then a source, and rounding is relative to the time value, not to the price. The
 * operator vanishes on the two end nodes.
 */
export const NODE = {
  lower: 0,
  upper: 1,
  source: 2,
  /** Under early exercise, how far the node is in the money: S − 1 for a call, 1 − S for a put. */
  moneyness: 3,
} as const;
export const NODE_SIZE = 4;

/** Each step of y_τ = f(y) solves Δy = carry·(last Δy) + length·f(y + Δy) at the time `tau`. */
export const STEP = {
  tau: 0,
  length: 1,
  carry: 2,
  /** Δy is guessed to be this many times the last. */
  ratio: 3,
} as const;
export const STEP_SIZE = 4;

/** What early exercise allows at one step: P ≥ slope·moneyness + min(moneyness, 0) + level. */
export const OBSTACLE = {
  slope: 0,
  level: 1,
  /** Under the paper's schemes, Q's bound lies this far above P's. */
  shift: 2,
  /** Under the paper's schemes, the step adds this much to P at every node. */
  rise: 3,
} as const;
export const OBSTACLE_SIZE = 4;

/** How a system's march ended. */
export const OUTCOME = {
  /** The steps that it took, or a negative number if any was unsound. */
  steps: 0,
  /** Under the paper's schemes: the largest Δτ·max(aE, c/E) met while it was sound. */
  stiffness: 1,
} as const;
export const OUTCOME_SIZE = 2;

/** What is read back of a node: P, and the gap P − Q. They stand for R0 and R1 under the paper's schemes. */
export const SAMPLE = { value: 0, gap: 1 } as const;
export const SAMPLE_SIZE = 2;

export type Floats = Float32Array | Float64Array;

/** A row by its fields' names. */
export type Row<Layout> = Record<keyof Layout, number>;

export function rowAt<Layout extends Record<string, number>>(layout: Layout, table: Floats, at: number): Row<Layout> {
  const row: Record<string, number> = {};
  for (const name in layout) row[name] = table[at + layout[name]];
  return row as Row<Layout>;
}
