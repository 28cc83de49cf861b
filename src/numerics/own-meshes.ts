// The meshes that a caller can ask for by their number of cells.
import { type Break, hasJump } from '../model/contract.js';
import { type Mesh, nodeAbove, operatorOn } from './mesh.js';
import { type Stencil, stencilSize, stencilStart } from './stencil.js';

/** The paper's meshes are read by cubics. */
const PAPER_STENCIL = 4;

/** Interpolates between any nodes, never across a strike. On a strike it gives the mean of the two sides. */
class OwnMesh implements Mesh {
  /** @param fitted whether the nodes are smooth in ln S, and reach so far that past them p is the payoff */
  constructor(
    readonly nodes: Float64Array,
    private readonly breaks: readonly Break[],
    private readonly fitted: boolean,
  ) {}

  operator(): Float64Array {
    return operatorOn(this.nodes, this.breaks, this.fitted);
  }

  window(spot: number, _place: number, stencil: Stencil): void {
    const sides = this.sides(spot, stencil.derivatives);
    stencil.first = sides[0]?.first ?? 0;
    stencil.size = Math.max(0, ...sides.map(({ first, size }) => first + size - stencil.first));
  }

  weigh(spot: number, place: number, stencil: Stencil): void {
    const { nodes, fitted } = this;
    const sides = this.sides(spot, stencil.derivatives);
    this.window(spot, place, stencil);
    stencil.offMesh = sides.length === 0 ? !fitted : sides.some(({ size }) => size < 1);
    if (stencil.offMesh) stencil.size = 0;
    stencil.clear();
    for (const { first, size } of stencil.offMesh ? [] : sides) {
      const offsets = [...nodes.subarray(first, first + size)].map((S) => (fitted ? Math.log(S / spot) : S - spot));
      stencil.addUneven(first, offsets, 1 / sides.length, fitted ? 1 / spot : 1, fitted ? -1 / (spot * spot) : 0);
    }
    stencil.finish();
  }

  /** The nodes of each polynomial that reads the spot. */
  private sides(spot: number, derivatives: boolean): { first: number; size: number }[] {
    const { nodes, breaks } = this;
    if (spot < nodes[0] || spot > nodes[nodes.length - 1]) return [];
    const piece = breaks.filter(({ at }) => at < spot).length;
    const onStrike = breaks[piece]?.at === spot;
    const next = nodeAbove(nodes, spot);
    if (!derivatives && nodes[next] === spot && !(onStrike && breaks[piece].jump !== 0)) {
      return [{ first: next, size: 1 }];
    }
    return (onStrike ? [piece, piece + 1] : [piece]).map((side) => {
      const [left, right] = [breaks[side - 1], breaks[side]];
      let start = left ? nodeAbove(nodes, left.at) : 0;
      let end = right ? nodeAbove(nodes, right.at) : nodes.length;
      // A node on a kink belongs to both sides, and a node on a jump to neither.
      if (left && left.jump !== 0 && nodes[start] === left.at) start++;
      if (right && right.jump === 0 && nodes[end] === right.at) end++;
      const size = this.fitted ? stencilSize(next - start, end - next) : Math.min(PAPER_STENCIL, end - start);
      return { first: stencilStart(next, size, start, end), size };
    });
  }
}

function paperMesh(breaks: readonly Break[], cells: number, place: (share: number) => number): Mesh {
  const nodes = Float64Array.from({ length: cells + 1 }, (_, i) => {
    const node = i === 0 ? 0 : place(i / cells);
    // A node that misses a strike by rounding alone is on it.
    return breaks.find(({ at }) => Math.abs(node - at) < 1e-12 * at)?.at ?? node;
  });
  return new OwnMesh(nodes, breaks, false);
}

/** Equal cells on [0, smax]. */
export function uniformMesh(breaks: readonly Break[], cells: number, smax: number): Mesh {
  return paperMesh(breaks, cells, (share) => smax * share);
}

/** Tavella and Randall's mesh on [0, smax], dense within `alpha` of the middle of the strikes. */
export function tavellaRandallMesh(breaks: readonly Break[], cells: number, smax: number, alpha: number): Mesh {
  const centre = (breaks[0].at + breaks[breaks.length - 1].at) / 2;
  const c1 = Math.asinh(-centre / alpha);
  const c2 = Math.asinh((smax - centre) / alpha);
  return paperMesh(breaks, cells, (share) => centre + alpha * Math.sinh(c1 + (c2 - c1) * share));
}

/**
 * Two arms of `cells` cells from each strike, ln S = ln(strike) ± core·sinh(ξ) with ξ uniform, which meet halfway
 * between strikes. Where the payoff jumps, the nodes are the middles of the cells.
 * @param widest the core round a strike with no close neighbour
 * @param reach how far the outer arms go in ln S, to the left and to the right
 */
export function armedMesh(breaks: readonly Break[], cells: number, widest: number, reach: readonly number[]): Mesh {
  const nodes: number[] = [];
  breaks.forEach(({ at }, k) => {
    const gaps = [breaks[k - 1], breaks[k + 1]].map((other) => (other ? Math.abs(Math.log(other.at / at)) : Infinity));
    const core = Math.min(widest, ...gaps);
    gaps.forEach((gap, side) => {
      const extent = Math.asinh((Number.isFinite(gap) ? gap / 2 : reach[side]) / core);
      for (let j = hasJump(breaks) ? 0.5 : Math.min(k + side, 1); j <= cells; j++) {
        nodes.push(at * Math.exp(core * Math.sinh((extent * (side === 0 ? j - cells : j)) / cells)));
      }
    });
  });
  return new OwnMesh(Float64Array.from(nodes), breaks, true);
}
