import type { Break } from '../model/contract.js';
import { NODE, NODE_SIZE } from './layout.js';
import { type COORDINATES, PIECE, PIECE_SIZE } from './reading.js';

/** Nodes in S, the operator on them, and a way to read between them. */
export interface Mesh {
  readonly nodes: Float64Array;
  /** Writes a row of `NODE` for each node, in a table of zeros. */
  operator(table: Float64Array): void;
  /** A row of `PIECE` for each stretch between strikes. */
  pieces(): Float64Array;
  readonly coordinates: (typeof COORDINATES)[keyof typeof COORDINATES];
  /** In the coordinate of cells, a spot lies at refinement·(its place in the mesh's plan) − shift. */
  readonly refinement: number;
  readonly shift: number;
}

/** The index of the first node that is not below `spot`. */
export function nodeAbove(nodes: Float64Array, spot: number): number {
  let low = 0;
  let high = nodes.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (nodes[middle] < spot) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The pieces' strikes and nodes. A node on a kink belongs to both sides, and a node on a jump to neither. */
export function piecesOn(nodes: Float64Array, breaks: readonly Break[]): Float64Array {
  const table = new Float64Array((breaks.length + 1) * PIECE_SIZE);
  let row = 0;
  for (const { at, jump } of breaks) {
    const next = nodeAbove(nodes, at);
    table[row + PIECE.strike] = at;
    table[row + PIECE.end] = next + Number(nodes[next] === at && jump === 0);
    row += PIECE_SIZE;
    table[row + PIECE.start] = next + Number(nodes[next] === at && jump !== 0);
  }
  table[row + PIECE.strike] = Number.POSITIVE_INFINITY;
  table[row + PIECE.end] = nodes.length;
  return table;
}

/**
 * The operator by finite volumes, whose faces lie midway between nodes.
 * @param staggered whether a strike between two nodes is their face
 */
export function operatorOn(
  nodes: Float64Array,
  breaks: readonly Break[],
  staggered: boolean,
  table: Float64Array,
): void {
  const last = nodes.length - 1;
  const faceAfter = (i: number): number => {
    for (let k = 0; staggered && k < breaks.length; k++) {
      if (nodes[i] < breaks[k].at && breaks[k].at < nodes[i + 1]) return breaks[k].at;
    }
    return (nodes[i] + nodes[i + 1]) / 2;
  };
  for (let i = 1, left = faceAfter(0); i < last; i++) {
    const right = faceAfter(i);
    const weight = (nodes[i] * nodes[i]) / (right - left);
    table[i * NODE_SIZE + NODE.lower] = weight / (nodes[i] - nodes[i - 1]);
    table[i * NODE_SIZE + NODE.upper] = weight / (nodes[i + 1] - nodes[i]);
    left = right;
  }
  for (const { at, kink, jump } of breaks) {
    // A node takes a jump's mean over its volume.
    const share = (i: number): number => {
      if (i === 0 || i === last) return i === 0 ? 0 : 1;
      return Math.min(Math.max((faceAfter(i) - at) / (faceAfter(i) - faceAfter(i - 1)), 0), 1);
    };
    const next = nodeAbove(nodes, at);
    for (let i = Math.max(next - 2, 1); i <= Math.min(next + 1, last - 1); i++) {
      const lower = table[i * NODE_SIZE + NODE.lower];
      const upper = table[i * NODE_SIZE + NODE.upper];
      const hat = Math.max(Math.min(lower * (at - nodes[i - 1]), upper * (nodes[i + 1] - at)), 0);
      const step = jump === 0 ? 0 : upper * (share(i + 1) - share(i)) - lower * (share(i) - share(i - 1));
      table[i * NODE_SIZE + NODE.source] += kink * hat + jump * step;
    }
  }
}
