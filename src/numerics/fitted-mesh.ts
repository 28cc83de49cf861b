import { type Break, hasJump } from '../model/contract.js';
import type { Mapping } from './mapping.js';
import { type Mesh, operatorOn, piecesOn } from './mesh.js';
import { COORDINATES, PIECE, PIECE_SIZE } from './reading.js';

/**
 * One refinement of a mapping. Anchors are nodes, unless the payoff jumps: then all nodes move to the middles of their
 * cells, so that each jump has a node, and so a value of q, on either side.
 */
export class FittedMesh implements Mesh {
  readonly nodes: Float64Array;
  readonly coordinates = COORDINATES.cells;
  private readonly staggered: boolean;

  constructor(
    private readonly mapping: Mapping,
    private readonly breaks: readonly Break[],
    readonly refinement: number,
  ) {
    this.staggered = hasJump(breaks);
    this.nodes = mapping.nodes(refinement, this.staggered);
  }

  get shift(): number {
    return this.staggered ? 0.5 : 0;
  }

  operator(table: Float64Array): void {
    operatorOn(this.nodes, this.breaks, this.staggered, table);
  }

  /** Only for a mapping whose anchors are the strikes. */
  pieces(): Float64Array {
    const table = piecesOn(this.nodes, this.breaks);
    this.mapping.pieces.forEach(({ x1, core1, x2, core2, cells, extent }, k) => {
      const row = k * PIECE_SIZE;
      table[row + PIECE.firstLog] = x1;
      table[row + PIECE.firstCore] = core1;
      table[row + PIECE.secondLog] = x2;
      table[row + PIECE.secondCore] = core2;
      table[row + PIECE.scale] = (this.refinement * cells) / extent;
    });
    return table;
  }
}
