// Reads an American solve at its point. p and q are smooth on either side of their exercise boundaries, so each is read
// from a parabola through three nodes on one side.
import { mertonRatio } from '../../model/merton.js';
import { owedNow } from '../../model/obstacle.js';
import { nodeAbove } from '../../numerics/mesh.js';
import { CURVATURE, FROZEN, type Problems, RATE, SLOPE, VALUE } from '../plan/problems.js';
import { OFF_MESH, PENDING } from '../task.js';
import { Excess } from './excess.js';
import type { Solved } from './level.js';
import { AMERICAN_MARGIN } from './pack.js';
import type { Tables } from './tables.js';

/** The excess over the obstacle at a spot, with its derivatives in S. */
class Parabola {
  value = 0.5;
  slope = 0.5;
  curvature = 0.5;
  /** The mean width of its cells. */
  cell = 0.5;

  /** Adds `share` of the parabola through the nodes from `first` on. */
  add(excess: Excess, frozen: number, first: number, spot: number, share: number): void {
    const { nodes } = excess;
    const left = nodes[first];
    const middle = nodes[first + 1];
    const right = nodes[first + 2];
    const centre = excess.at(first + 1, frozen);
    const before = (centre - excess.at(first, frozen)) / (middle - left);
    const half = ((excess.at(first + 2, frozen) - centre) / (right - middle) - before) / (right - left);
    this.value += share * (centre + (spot - middle) * (before + half * (spot - left)));
    this.slope += share * (before + half * (2 * spot - left - middle));
    this.curvature += share * 2 * half;
    this.cell = Math.sqrt((middle - left) * (right - middle));
  }

  clear(): void {
    this.value = 0;
    this.slope = 0;
    this.curvature = 0;
  }
}

const parabolas = [new Parabola(), new Parabola()];
/** The first nodes of the parabolas to try, from the spot's own node. */
const TRIED = [-1, 0, -2, 1, -3];

/**
 * Fits the parabola of p or q round `node`, the nearest to the spot.
 * @returns whether the spot is in the exercise region
 */
function fit(excess: Excess, frozen: number, node: number, spot: number): boolean {
  const { nodes } = excess;
  const parabola = parabolas[frozen];
  const own = excess.at(node, frozen);
  // q keeps the payoff's kink, so on the strike it has a parabola for each side.
  const sides = frozen === 1 && spot === 1 ? 2 : 1;
  let found = 0;
  parabola.clear();
  for (let k = 0; k < TRIED.length && found < sides; k++) {
    const first = node + TRIED[k];
    if (first < 0 || first + 2 >= nodes.length) continue;
    const straddles = Math.min(spot, nodes[first]) < 1 && Math.max(spot, nodes[first + 2]) > 1;
    const isApart = Math.abs(TRIED[k] + 1) > 1;
    if ((frozen === 1 && straddles) || (isApart && own > 0)) continue;
    if (!(excess.at(first, frozen) > 0 && excess.at(first + 1, frozen) > 0 && excess.at(first + 2, frozen) > 0))
      continue;
    parabola.add(excess, frozen, first, spot, 1 / sides);
    found++;
    if (!isApart) continue;
    // p leaves the obstacle as a tangent, so its boundary is the parabola's vertex, which a node on the obstacle may
    // lie short of. q leaves it at an angle.
    const isShort = Math.sign(parabola.slope) === Math.sign(TRIED[k]);
    const isTangent = parabola.value > (-parabola.curvature * parabola.cell ** 2) / 2;
    if (frozen === 0 ? !(isShort && isTangent) : parabola.value <= 0 || spot === nodes[node]) found = 0;
    break;
  }
  if (found < sides) {
    parabola.clear();
    if (own === 0) return true;
    // The boundary is too near for three nodes to lie beyond it.
    parabola.add(excess, frozen, Math.min(Math.max(node - 1, 0), nodes.length - 3), spot, 1);
  }
  parabola.value = spot === nodes[node] ? own : Math.max(parabola.value, 0);
  return false;
}

/** Says how near the boundaries lie. Noise of 0 marks a point that is well inside the exercise region. */
function measure(excess: Excess, node: number, tables: Tables, at: number): void {
  const { nodes } = excess;
  const first = Math.max(node - AMERICAN_MARGIN, 0);
  const last = Math.min(node + AMERICAN_MARGIN, nodes.length - 1);
  const left = nodes[node] - nodes[first];
  const right = nodes[last] - nodes[node];
  // Nodes that crowd on one side see too little of it.
  let isDeep = 3 * Math.min(left, right) > Math.max(left, right);
  for (let frozen = 0; frozen < 2; frozen++) {
    let contacts = 0;
    let most = 0;
    for (let i = first; i <= last; i++) {
      const value = excess.at(i, frozen);
      if (value === 0) contacts++;
      most = Math.max(most, value);
    }
    isDeep &&= most === 0;
    // The excess grows as the square of the distance from the boundary, so this is about that of the first node.
    tables.roughness[at + VALUE + frozen] = contacts > 0 ? most / Math.max(last - first + 1 - contacts, 1) ** 2 : 0;
  }
  tables.noise[at + VALUE] = isDeep ? 0 : excess.magnitude(node) + 1e-30;
}

function isMixed(excess: Excess, frozen: number, before: number, after: number): boolean {
  const values = [excess.at(before, frozen), excess.at(before + 1, frozen), excess.at(after, frozen)];
  return Math.min(...values) === 0 && Math.max(...values) > 0;
}

export function readAmerican(problems: Problems, solved: Solved, tables: Tables): void {
  const { values, noise } = tables;
  for (let i = 0; i < solved.solves.length; i++) {
    const solve = solved.solves[i];
    const point = problems.starts[solve];
    if (problems.state[point] !== PENDING) continue;
    const spot = problems.spot[point];
    const at = point * problems.channels;
    const excess = new Excess(problems, solved, i);
    const { nodes, sign, slope } = excess;
    if (!(spot >= nodes[0] && spot <= nodes[nodes.length - 1])) {
      problems.state[point] = OFF_MESH;
      continue;
    }
    const above = nodeAbove(nodes, spot);
    const node = above > 0 && spot - nodes[above - 1] < nodes[above] - spot ? above - 1 : above;
    const isExercised = [fit(excess, 0, node, spot), fit(excess, 1, node, spot)];
    values[at + VALUE] = excess.floor(spot) + parabolas[0].value;
    values[at + VALUE + 1] = excess.floor(spot) + parabolas[1].value;
    measure(excess, node, tables, at);
    const before = Math.max(node - 1, 0);
    const after = Math.min(node + 1, nodes.length - 1);
    const cell = Math.sqrt((nodes[after] - nodes[after - 1]) * (nodes[before + 1] - nodes[before]));
    const roughness = [tables.roughness[at + VALUE], tables.roughness[at + VALUE + 1]];
    // q does not diffuse, so its kink matters only between nodes.
    tables.roughness[at + VALUE + 1] *= Math.abs(spot - nodes[node]) / cell;
    if (problems.channels === SLOPE) continue;

    const obstacle = problems.obstacles[solve];
    const system = problems.system(solve);
    const { diffusion, a, c, gamma } = system;
    const rho = mertonRatio(system, 1);
    const x = Math.min(Math.max(gamma * (parabolas[0].value - parabolas[1].value), -60), 60);
    const spread = diffusion * spot * spot;
    // Outside the exercise region, each rate comes from its equation.
    const rates = [
      spread * parabolas[0].curvature - (a * rho * Math.expm1(x)) / gamma,
      (-c * Math.expm1(-x)) / (rho * gamma),
    ];
    const growth =
      sign * (obstacle.yield * (spot + owedNow(obstacle)) * (1 + slope) - obstacle.rate * Math.exp(obstacle.rate));
    for (let frozen = 0, to = at; RATE + frozen * FROZEN < problems.channels; frozen++, to += FROZEN) {
      const magnitude = isExercised[frozen] ? 0 : noise[at + VALUE];
      values[to + SLOPE] = parabolas[frozen].slope + sign * slope + (sign - Math.sign(spot - 1)) / 2;
      values[to + CURVATURE] = parabolas[frozen].curvature;
      values[to + RATE] = isExercised[frozen] ? growth : rates[frozen];
      // With a boundary in the next cell, the spot could lie on either side of it.
      const rough = isMixed(excess, frozen, before, after) ? roughness[frozen] / cell : 0;
      tables.roughness[to + SLOPE] = rough;
      tables.roughness[to + CURVATURE] = rough / cell;
      tables.roughness[to + RATE] = frozen ? (c * rough * cell) / rho : 0;
      noise[to + SLOPE] = magnitude / cell;
      noise[to + CURVATURE] = (2 * magnitude) / (cell * cell);
      noise[to + RATE] = frozen ? (c * magnitude) / rho : spread * noise[to + CURVATURE];
    }
  }
}
