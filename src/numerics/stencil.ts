import { INITIAL, type Mesh, NODE_FIELDS } from './mesh.js';

/** A stencil gives the value and two derivatives. */
export const ORDERS = 3;

/** Weights on `size` consecutive nodes, from `first` on, that give a function and its derivatives in S at one spot. */
export class Stencil {
  /** 0 where the spot lies beyond the mesh. */
  readonly size: number;
  /** By order of derivative: what the weights make of the initial P, which is no part of the time value. */
  readonly offsets = new Float64Array(ORDERS);
  /** By order of derivative: how much independent rounding errors grow. */
  readonly gains = new Float64Array(ORDERS);

  /**
   * @param weights by node and order of derivative
   * @param offMesh whether the mesh says nothing of this spot
   */
  constructor(
    mesh: Mesh,
    readonly first: number,
    readonly weights: Float64Array,
    readonly offMesh = false,
  ) {
    this.size = weights.length / ORDERS;
    for (let k = 0; k < weights.length; k++) {
      this.offsets[k % ORDERS] += weights[k] * mesh.table[(first + Math.floor(k / ORDERS)) * NODE_FIELDS + INITIAL];
      this.gains[k % ORDERS] += weights[k] * weights[k];
    }
    for (let order = 0; order < ORDERS; order++) this.gains[order] = Math.sqrt(this.gains[order]);
  }
}

/** The index of the first node that is not below `spot`. */
function search(nodes: readonly number[], spot: number): number {
  let low = 0;
  let high = nodes.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (nodes[middle] < spot) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The nodes to interpolate from, all between the strikes numbered `piece` − 1 and `piece`. */
function window({ nodes, breaks, fitted }: Mesh, spot: number, piece: number): { first: number; size: number } {
  const [left, right] = [breaks[piece - 1], breaks[piece]];
  let start = left ? search(nodes, left.at) : 0;
  let end = right ? search(nodes, right.at) : nodes.length;
  // A node on a kink belongs to both sides, and a node on a jump to neither.
  if (left && left.jump !== 0 && nodes[start] === left.at) start++;
  if (right && right.jump === 0 && nodes[end] === right.at) end++;
  const next = search(nodes, spot);
  // Long stencils that lean to one side amplify rounding.
  const wanted = !fitted ? 4 : next - start >= 2 && end - next >= 2 ? 8 : 6;
  const size = Math.min(wanted, end - start);
  return { first: Math.max(start, Math.min(next - (size >> 1), end - size)), size };
}

/** Adds `share` of the Lagrange weights at 0, over the abscissae `y`, for the value and two derivatives. */
function addLagrange(y: readonly number[], share: number, offset: number, weights: Float64Array): void {
  for (let j = 0; j < y.length; j++) {
    let value = share;
    let slope = 0;
    let curvature = 0;
    for (let k = 0; k < y.length; k++) {
      if (k === j) continue;
      const scale = 1 / (y[j] - y[k]);
      curvature = (2 * slope - y[k] * curvature) * scale;
      slope = (value - y[k] * slope) * scale;
      value *= -y[k] * scale;
    }
    weights[(offset + j) * ORDERS] += value;
    weights[(offset + j) * ORDERS + 1] += slope;
    weights[(offset + j) * ORDERS + 2] += curvature;
  }
}

/**
 * Polynomial interpolation that never crosses a strike, where q keeps the payoff's kink or jump for ever. On a strike
 * it gives the mean of the two sides. Past the ends of a fitted mesh there is no time value.
 */
export function stencilAt(mesh: Mesh, spot: number, derivatives: boolean): Stencil {
  const { nodes, breaks, fitted } = mesh;
  const last = nodes.length - 1;
  if (spot < nodes[0] || spot > nodes[last])
    return new Stencil(mesh, spot < nodes[0] ? 0 : last, new Float64Array(), !fitted);
  const piece = breaks.filter(({ at }) => at < spot).length;
  const onStrike = breaks[piece]?.at === spot;
  const next = search(nodes, spot);
  if (!derivatives && nodes[next] === spot && !(onStrike && breaks[piece].jump !== 0)) {
    return new Stencil(mesh, next, Float64Array.of(1, 0, 0));
  }
  const windows = (onStrike ? [piece, piece + 1] : [piece]).map((side) => window(mesh, spot, side));
  if (windows.some(({ size }) => size < 1)) return new Stencil(mesh, 0, new Float64Array(), true);
  const { first } = windows[0];
  const size = Math.max(...windows.map((each) => each.first + each.size)) - first;
  const weights = new Float64Array(size * ORDERS);
  for (const each of windows) {
    const y = nodes
      .slice(each.first, each.first + each.size)
      .map((node) => (fitted ? Math.log(node / spot) : node - spot));
    addLagrange(y, 1 / windows.length, each.first - first, weights);
  }
  for (let at = 0; fitted && at < weights.length; at += ORDERS) {
    weights[at + 2] = (weights[at + 2] - weights[at + 1]) / (spot * spot);
    weights[at + 1] /= spot;
  }
  return new Stencil(mesh, first, weights);
}
