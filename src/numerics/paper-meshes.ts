import type { Break } from '../model/contract.js';
import { buildMesh, type Mesh } from './mesh.js';

function meshOf(breaks: readonly Break[], cells: number, place: (share: number) => number): Mesh {
  const nodes = Array.from({ length: cells + 1 }, (_, i) => {
    const node = i === 0 ? 0 : place(i / cells);
    // A node that misses a strike by rounding alone is on it.
    return breaks.find(({ at }) => Math.abs(node - at) < 1e-12 * at)?.at ?? node;
  });
  return buildMesh(nodes, breaks, false);
}

/** Equal cells on [0, smax]. */
export function uniformMesh(breaks: readonly Break[], cells: number, smax: number): Mesh {
  return meshOf(breaks, cells, (share) => smax * share);
}

/** Tavella and Randall's mesh on [0, smax], dense within `alpha` of the middle of the strikes. */
export function tavellaRandallMesh(breaks: readonly Break[], cells: number, smax: number, alpha: number): Mesh {
  const centre = (breaks[0].at + breaks[breaks.length - 1].at) / 2;
  const c1 = Math.asinh(-centre / alpha);
  const c2 = Math.asinh((smax - centre) / alpha);
  return meshOf(breaks, cells, (share) => centre + alpha * Math.sinh(c1 + (c2 - c1) * share));
}
