// The meshes that a caller can ask for by their number of cells.
import { type Break, hasJump } from '../model/contract.js';
import { type Mesh, operatorOn, piecesOn } from './mesh.js';
import { COORDINATES } from './reading.js';

/** @param fitted whether the nodes are smooth in ln S, and reach so far that past them p is the payoff */
function ownMesh(nodes: Float64Array, breaks: readonly Break[], fitted: boolean): Mesh {
  return {
    nodes,
    operator: (table) => operatorOn(nodes, breaks, fitted, table),
    pieces: () => piecesOn(nodes, breaks),
    coordinates: fitted ? COORDINATES.log : COORDINATES.spot,
    refinement: 1,
    shift: 0,
  };
}

function paperMesh(breaks: readonly Break[], cells: number, place: (share: number) => number): Mesh {
  const nodes = Float64Array.from({ length: cells + 1 }, (_, i) => {
    const node = i === 0 ? 0 : place(i / cells);
    // A node that misses a strike by rounding alone is on it.
    return breaks.find(({ at }) => Math.abs(node - at) < 1e-12 * at)?.at ?? node;
  });
  return ownMesh(nodes, breaks, false);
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
  return ownMesh(Float64Array.from(nodes), breaks, true);
}
