import { type Break, hasJump } from '../model/contract.js';
import { buildMesh, type Mesh } from './mesh.js';

/**
 * A run of cells that starts on a strike and widens away from it: ln S = ln(strike) ± core·sinh(ξ), with ξ uniform up
 * to `extent`. Every arm is smooth and ends where the next begins, so the error keeps its expansion in the cell size.
 */
export interface Arm {
  readonly strike: number;
  readonly direction: 1 | -1;
  readonly core: number;
  readonly extent: number;
}

/**
 * Two arms a strike, from left to right. Neighbouring arms meet halfway.
 * @param widest the width in ln S of the finely meshed region round a strike with no close neighbour
 * @param reach how far the outer arms go, in units of σ√T, past where the diffusion carries the strike
 */
export function fitArms(breaks: readonly Break[], widest: number, deviation: number, reach: number): Arm[] {
  return breaks.flatMap(({ at }, k) => {
    const below = k > 0 ? Math.log(at / breaks[k - 1].at) : Number.POSITIVE_INFINITY;
    const above = k < breaks.length - 1 ? Math.log(breaks[k + 1].at / at) : Number.POSITIVE_INFINITY;
    const core = Math.min(widest, below, above);
    const arm = (direction: 1 | -1, distance: number, outer: number): Arm => ({
      strike: at,
      direction,
      core,
      extent: Math.asinh((Number.isFinite(distance) ? distance / 2 : outer) / core),
    });
    return [arm(-1, below, deviation * reach), arm(1, above, deviation * (reach + deviation / 2))];
  });
}

/**
 * Gives each arm its number of cells. Strikes are nodes, unless the payoff jumps: then all nodes move to the middles
 * of their cells, so that each jump has a node, and so a value of q, on either side.
 */
export function fittedMesh(breaks: readonly Break[], arms: readonly Arm[], cells: readonly number[]): Mesh {
  const staggered = hasJump(breaks);
  const nodes: number[] = [];
  arms.forEach(({ strike, direction, core, extent }, k) => {
    for (let j = staggered ? 0.5 : Math.min(k, 1); j <= cells[k]; j++) {
      const fromStrike = direction > 0 ? j : cells[k] - j;
      nodes.push(strike * Math.exp(direction * core * Math.sinh((extent * fromStrike) / cells[k])));
    }
  });
  return buildMesh(nodes, breaks, true);
}
