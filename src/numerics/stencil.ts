import type { Mesh } from './mesh.js';

/** Weights on consecutive nodes, from `first` on, that give a function's value and derivatives in S at one spot. */
export interface Stencil {
  readonly first: number;
  /** By order of derivative. Empty where the spot lies beyond a fitted mesh. */
  readonly weights: readonly (readonly number[])[];
  /** By order of derivative, the sum of the weights' sizes: how much rounding errors grow. */
  readonly gains: readonly number[];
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
function addLagrange(y: readonly number[], share: number, offset: number, weights: number[][]): void {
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
    weights[0][offset + j] += value;
    weights[1][offset + j] += slope;
    weights[2][offset + j] += curvature;
  }
}

/**
 * Polynomial interpolation that never crosses a strike, where q keeps the payoff's kink or jump for ever. On a strike
 * it gives the mean of the two sides. Undefined where the mesh has no node on the spot's side of the strikes.
 */
export function stencilAt(mesh: Mesh, spot: number, derivatives: boolean): Stencil | undefined {
  const { nodes, breaks, fitted } = mesh;
  const last = nodes.length - 1;
  if (spot < nodes[0] || spot > nodes[last]) {
    return fitted ? { first: spot < nodes[0] ? 0 : last, weights: [[], [], []], gains: [0, 0, 0] } : undefined;
  }
  const piece = breaks.filter(({ at }) => at < spot).length;
  const onStrike = breaks[piece]?.at === spot;
  const next = search(nodes, spot);
  if (!derivatives && nodes[next] === spot && !(onStrike && breaks[piece].jump !== 0)) {
    return { first: next, weights: [[1]], gains: [1] };
  }
  const windows = (onStrike ? [piece, piece + 1] : [piece]).map((side) => window(mesh, spot, side));
  if (windows.some(({ size }) => size < 1)) return undefined;
  const { first } = windows[0];
  const size = Math.max(...windows.map((each) => each.first + each.size)) - first;
  const weights = [0, 1, 2].map(() => new Array<number>(size).fill(0));
  for (const each of windows) {
    const y = nodes
      .slice(each.first, each.first + each.size)
      .map((node) => (fitted ? Math.log(node / spot) : node - spot));
    addLagrange(y, 1 / windows.length, each.first - first, weights);
  }
  for (let j = 0; fitted && j < size; j++) {
    weights[2][j] = (weights[2][j] - weights[1][j]) / (spot * spot);
    weights[1][j] /= spot;
  }
  return { first, weights, gains: weights.map((row) => row.reduce((sum, weight) => sum + Math.abs(weight), 0)) };
}
