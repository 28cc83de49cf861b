import { type Break, hasJump } from '../model/contract.js';
import type { Mapping } from './mapping.js';
import { type Mesh, operatorOn } from './mesh.js';
import { type Stencil, stencilSize, stencilStart } from './stencil.js';

/**
 * One refinement of a mapping. Anchors are nodes, unless the payoff jumps: then all nodes move to the middles of their
 * cells, so that each jump has a node, and so a value of q, on either side.
 *
 * It interpolates in the mapping's coordinate and never across an anchor, where q keeps the payoff's kink or jump for
 * ever. On an anchor it gives the mean of the two sides.
 */
export class FittedMesh implements Mesh {
  readonly nodes: Float64Array;
  private readonly staggered: boolean;
  /** The nodes that `choose` last chose. */
  private first = 0;
  private size = 0;

  constructor(
    private readonly mapping: Mapping,
    private readonly breaks: readonly Break[],
    private readonly refinement: number,
  ) {
    this.staggered = hasJump(breaks);
    this.nodes = mapping.nodes(refinement, this.staggered);
  }

  operator(): Float64Array {
    return operatorOn(this.nodes, this.breaks, this.staggered);
  }

  window(spot: number, place: number, stencil: Stencil): void {
    const t = this.indexOf(place);
    const k = this.mapping.pieceOf(spot);
    const onAnchor = this.isOnAnchor(spot, k);
    if (onAnchor && !this.staggered && !stencil.derivatives) {
      stencil.first = t;
      stencil.size = 1;
      return;
    }
    this.choose(k, t);
    stencil.first = this.first;
    if (onAnchor) this.choose(k + 1, t);
    stencil.size = this.first + this.size - stencil.first;
  }

  weigh(spot: number, place: number, stencil: Stencil): void {
    this.window(spot, place, stencil);
    if (stencil.size === 1) {
      stencil.setNode();
      return;
    }
    stencil.clear();
    const t = this.indexOf(place);
    const piece = this.mapping.pieceOf(spot);
    const sides = this.isOnAnchor(spot, piece) ? 2 : 1;
    for (let k = piece; k < piece + sides; k++) {
      let dt = 0;
      let ddt = 0;
      if (stencil.derivatives) {
        const x = Math.log(spot);
        dt = (this.refinement * this.mapping.pieces[k].density(x)) / spot;
        ddt = ((this.refinement * this.mapping.pieces[k].bend(x)) / spot - dt) / spot;
      }
      this.choose(k, t);
      stencil.addUniform(this.first, this.size, t, 1 / sides, dt, ddt);
      stencil.leans ||= t < this.first + 1 || t > this.first + this.size - 2;
    }
    stencil.finish();
  }

  private indexOf(place: number): number {
    return place * this.refinement - (this.staggered ? 0.5 : 0);
  }

  private isOnAnchor(spot: number, piece: number): boolean {
    const { anchors } = this.mapping;
    return piece < anchors.length && anchors[piece].at === spot;
  }

  private choose(piece: number, t: number): void {
    const { firstCell, cells } = this.mapping.pieces[piece];
    const start = firstCell * this.refinement;
    const end = start + cells * this.refinement + (this.staggered ? 0 : 1);
    const next = Math.min(Math.max(Math.ceil(t), start), end);
    this.size = stencilSize(next - start, end - next);
    this.first = stencilStart(next, this.size, start, end);
  }
}
