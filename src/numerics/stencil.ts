/** The most nodes of one polynomial, and of a stencil, which has two polynomials on a strike. */
export const MOST_NODES = 8;
const MOST_WEIGHTS = 2 * MOST_NODES + 1;

/** By the number of nodes: 1/Π(j − k) over k ≠ j, the denominators of Lagrange's weights on equal cells. */
const UNIFORM = Array.from({ length: MOST_NODES + 1 }, (_, size) => denominators(Array.from(new Array(size).keys())));
/** By the number of nodes: the highest difference that they have, scaled so that a sawtooth gives its own height. */
const ALTERNATING = UNIFORM.map((row) => row.map((x) => x / row.reduce((sum, y) => sum + Math.abs(y), 0)));

export function denominators(nodes: readonly number[]): Float64Array {
  return Float64Array.from(nodes, (x, j) => 1 / nodes.reduce((all, y, k) => (k === j ? all : all * (x - y)), 1));
}

/** Products of the factors before each node, with their first two derivatives. */
const before = new Float64Array(3 * MOST_NODES);
const offsets = new Float64Array(MOST_NODES);

/** Weights on `size` consecutive nodes, from `first` on, that read a function at one spot. */
export class Stencil {
  first = 0;
  /** 0 where the spot lies beyond the mesh. */
  size = 0;
  /** Whether the mesh says nothing of this spot. */
  offMesh = false;
  /** Whether it lies so far to one side of its spot that its slope amplifies rounding. Only a fitted mesh says so. */
  leans = false;
  readonly value = new Float64Array(MOST_WEIGHTS);
  /** The first two derivatives in S. */
  readonly slope = new Float64Array(MOST_WEIGHTS);
  readonly curvature = new Float64Array(MOST_WEIGHTS);
  /** Gives what the polynomial cannot be trusted to follow, such as a front that lies between two nodes. */
  readonly roughness = new Float64Array(MOST_WEIGHTS);
  /** How much each set of weights amplifies independent errors. */
  gain = 0.5;
  slopeGain = 0.5;
  curvatureGain = 0.5;

  constructor(readonly derivatives: boolean) {}

  /** Reads the one node `first`. */
  setNode(): void {
    this.value[0] = 1;
    this.roughness[0] = 0;
    this.gain = 1;
  }

  clear(): void {
    this.leans = false;
    for (let j = 0; j < this.size; j++) {
      this.value[j] = 0;
      this.slope[j] = 0;
      this.curvature[j] = 0;
      this.roughness[j] = 0;
    }
  }

  /**
   * Adds `share` of the polynomial through `size` nodes from `first` on, which are equally spaced in a coordinate t.
   * @param t the spot's coordinate, which is a node's index at that node
   * @param dt its first derivative in S, and `ddt` its second
   */
  addUniform(first: number, size: number, t: number, share: number, dt: number, ddt: number): void {
    const alternating = ALTERNATING[size];
    for (let j = 0; j < size; j++) {
      offsets[j] = t - (first + j);
      this.roughness[first - this.first + j] += alternating[j];
    }
    this.addPolynomial(first - this.first, UNIFORM[size], share, dt, ddt);
  }

  /** The same for nodes at any coordinates `nodes`, with the spot at 0. */
  addUneven(first: number, nodes: readonly number[], share: number, dt: number, ddt: number): void {
    for (let j = 0; j < nodes.length; j++) offsets[j] = -nodes[j];
    this.addPolynomial(first - this.first, denominators(nodes), share, dt, ddt);
  }

  /** Measures the gains, once every polynomial is in. */
  finish(): void {
    this.gain = norm(this.value, this.size);
    if (!this.derivatives) return;
    this.slopeGain = norm(this.slope, this.size);
    this.curvatureGain = norm(this.curvature, this.size);
  }

  /** Each of Lagrange's weights is the product of the offsets before its node and of those after it. */
  private addPolynomial(at: number, scales: Float64Array, share: number, dt: number, ddt: number): void {
    const size = scales.length;
    if (!this.derivatives) {
      for (let j = 0, product = share; j < size; product *= offsets[j++]) before[j] = product;
      for (let j = size - 1, product = 1; j >= 0; product *= offsets[j--]) {
        this.value[at + j] += scales[j] * before[j] * product;
      }
      return;
    }
    for (let j = 0, f = share, df = 0, ddf = 0; j < size; j++) {
      before[3 * j] = f;
      before[3 * j + 1] = df;
      before[3 * j + 2] = ddf;
      ddf = ddf * offsets[j] + 2 * df;
      df = df * offsets[j] + f;
      f *= offsets[j];
    }
    for (let j = size - 1, g = 1, dg = 0, ddg = 0; j >= 0; j--) {
      const f = scales[j] * before[3 * j];
      const df = scales[j] * before[3 * j + 1];
      const slope = df * g + f * dg;
      this.value[at + j] += f * g;
      this.slope[at + j] += slope * dt;
      this.curvature[at + j] += (scales[j] * before[3 * j + 2] * g + 2 * df * dg + f * ddg) * dt * dt + slope * ddt;
      ddg = ddg * offsets[j] + 2 * dg;
      dg = dg * offsets[j] + g;
      g *= offsets[j];
    }
  }
}

function norm(weights: Float64Array, size: number): number {
  let sum = 0;
  for (let j = 0; j < size; j++) sum += weights[j] * weights[j];
  return Math.sqrt(sum);
}

/** How many nodes to interpolate from, with so many on either side. Long stencils that lean amplify rounding. */
export function stencilSize(below: number, above: number): number {
  return Math.min(below >= 2 && above >= 2 ? MOST_NODES : MOST_NODES - 2, below + above);
}

/** The first of `size` nodes round `next`, kept from `start` up to `end`. */
export function stencilStart(next: number, size: number, start: number, end: number): number {
  return Math.max(start, Math.min(next - (size >> 1), end - size));
}
