/**
 * The rows  excess·y[i] + lower·(y[i] − y[i−1]) + upper·(y[i] − y[i+1]) = rhs,  with no coefficient negative.
 * Keeping the excess apart from the diagonal lets Thomas's algorithm run without a subtraction, so that a stiff
 * diffusion cannot round it away.
 */
export class Tridiagonal {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly excess: Float64Array;
  readonly rhs: Float64Array;

  constructor(size: number) {
    this.lower = new Float64Array(size);
    this.upper = new Float64Array(size);
    this.excess = new Float64Array(size);
    this.rhs = new Float64Array(size);
  }

  /** Overwrites the rows, and returns the solution in place of `rhs`. */
  solve(): Float64Array {
    const { upper, rhs } = this;
    this.eliminate();
    for (let i = rhs.length - 2; i >= 0; i--) rhs[i] += upper[i] * rhs[i + 1];
    return rhs;
  }

  /**
   * Brennan and Schwartz's method for y ≥ least: the back substitution goes on from max(y, least). That is exact where
   * the bound holds on the last nodes, or on `pinned` ones. Returns each y before its own max.
   */
  solveAbove(least: Float64Array, pinned: Uint8Array): Float64Array {
    const { upper, rhs } = this;
    this.eliminate(least, pinned);
    for (let i = rhs.length - 2; i >= 0; i--) rhs[i] += upper[i] * Math.max(rhs[i + 1], least[i + 1]);
    return rhs;
  }

  /** Leaves y[i] = rhs[i] + upper[i]·y[i+1]. */
  private eliminate(least?: Float64Array, pinned?: Uint8Array): void {
    const { lower, upper, excess, rhs } = this;
    let spare = 0;
    let y = 0;
    for (let i = 0; i < rhs.length; i++) {
      const gathered = excess[i] + lower[i] * spare;
      const pivot = 1 / (gathered + upper[i]);
      spare = gathered * pivot;
      upper[i] *= pivot;
      y = (rhs[i] + lower[i] * y) * pivot;
      rhs[i] = y;
      if (least && pinned?.[i]) {
        spare = 1;
        y = least[i];
      }
    }
  }
}
