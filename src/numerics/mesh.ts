import type { Break } from '../model/contract.js';

/** Offsets into a node's row of `Mesh.table`. */
export const LOWER = 0;
export const UPPER = 1;
export const SOURCE = 2;
export const INITIAL = 3;
export const NODE_FIELDS = 4;

/**
 * Nodes in S, with the three-point operator on them. Solvers work on P, the price less the payoff's continuous part:
 *
 *     S²·p_SS = upper·(P[i+1] − P[i]) − lower·(P[i] − P[i−1]) + source
 *
 * A kink is then a point source and P starts from the payoff's steps alone, so rounding is relative to the time
 * value, not to the price. The operator vanishes on the two end nodes.
 */
export interface Mesh {
  readonly nodes: readonly number[];
  readonly breaks: readonly Break[];
  readonly table: Float64Array;
  /** Whether the mesh was fitted to the problem. Then its nodes are smooth in ln S, and past them p is the payoff. */
  readonly fitted: boolean;
}

/** Finite volumes, whose faces lie midway between nodes; on a fitted mesh, a strike between two nodes is their face. */
export function buildMesh(nodes: readonly number[], breaks: readonly Break[], fitted: boolean): Mesh {
  const table = new Float64Array(nodes.length * NODE_FIELDS);
  const faces = nodes.slice(1).map((right, i) => {
    const strike = fitted ? breaks.find(({ at }) => nodes[i] < at && at < right) : undefined;
    return strike?.at ?? (nodes[i] + right) / 2;
  });
  for (let i = 1; i < nodes.length - 1; i++) {
    const [left, here, right] = [nodes[i - 1], nodes[i], nodes[i + 1]];
    const volume = faces[i] - faces[i - 1];
    const weight = (here * here) / volume;
    const row = i * NODE_FIELDS;
    table[row + LOWER] = weight / (here - left);
    table[row + UPPER] = weight / (right - here);
    for (const { at, kink, jump } of breaks) {
      const hat = Math.min((at - left) / (here - left), (right - at) / (right - here));
      table[row + SOURCE] += weight * kink * Math.max(hat, 0);
      table[row + INITIAL] += jump * Math.min(Math.max((faces[i] - at) / volume, 0), 1);
    }
  }
  table[table.length - NODE_FIELDS + INITIAL] = breaks.reduce((sum, { jump }) => sum + jump, 0);
  return { nodes, breaks, table, fitted };
}
