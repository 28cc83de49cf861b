// Writes solves that can march in lockstep as the tables of one batch.
import { type Batch, isPaperMethod } from '../../backends/backend.js';
import { mertonLogs } from '../../model/merton.js';
import { obstacleLevel, obstacleSlope } from '../../model/obstacle.js';
import {
  type Floats,
  NODE,
  NODE_SIZE,
  OBSTACLE,
  OBSTACLE_SIZE,
  STEP,
  STEP_SIZE,
  SYSTEM,
  SYSTEM_SIZE,
} from '../../numerics/layout.js';
import { type Mesh, nodeAbove } from '../../numerics/mesh.js';
import { FURTHEST_NODE } from '../../numerics/reading.js';
import type { TimeGrid } from '../../numerics/time-grid.js';
import type { Plan } from '../plan/plan.js';
import type { MeshGroup, Problems } from '../plan/problems.js';
import { isLoneKink } from '../plan/scales.js';
import { PENDING } from '../task.js';

/** An American price is read from its own node and this many on either side. */
export const AMERICAN_MARGIN = 3;

/** The nodes that are read back of one solve. */
const window = { first: 0, size: 0 };

/** Whether the kernel's nodes run from right to left, so that they run into the money of a put. */
export function isMirrored(problems: Problems, solve: number): boolean {
  return problems.american && problems.obstacles[solve].sign < 0;
}

/** Sets the window to the nodes that a solve's pending points read. */
function findSpan(problems: Problems, { nodes }: Mesh, solve: number): void {
  const { starts, state, spot } = problems;
  let low = Number.POSITIVE_INFINITY;
  let high = 0;
  for (let point = starts[solve]; point < starts[solve + 1]; point++) {
    if (state[point] !== PENDING) continue;
    if (spot[point] < low) low = spot[point];
    if (spot[point] > high) high = spot[point];
  }
  const lowest = nodeAbove(nodes, low);
  const highest = low === high ? lowest : nodeAbove(nodes, high);
  const margin = problems.readsAll ? nodes.length : problems.american ? AMERICAN_MARGIN + 1 : FURTHEST_NODE;
  const end = Math.min(highest + margin + 1, nodes.length);
  const first = Math.max(lowest - margin, 0);
  window.size = end - first;
  window.first = isMirrored(problems, solve) ? nodes.length - end : first;
}

/** The node of a lone strike, for solves that are wanted only there and without derivatives, or else −1. */
function strikeNode(problems: Problems, { contract }: Plan, { nodes }: Mesh): number {
  if (problems.american || problems.readsAll || problems.derivatives.length > 0 || !isLoneKink(contract.breaks))
    return -1;
  const node = nodeAbove(nodes, contract.breaks[0].at);
  return nodes[node] === contract.breaks[0].at ? node : -1;
}

/** Every American set has meshes of its own, so their operators pass through here and are not kept. */
let operator = new Float64Array();

/** Writes a mesh for early exercise, whose nodes run into the money. */
function writeExerciseMesh(mesh: Mesh, sign: number, table: Floats, at: number): void {
  const { nodes } = mesh;
  if (operator.length < nodes.length * NODE_SIZE) operator = new Float64Array(nodes.length * NODE_SIZE);
  mesh.operator(operator.fill(0, 0, nodes.length * NODE_SIZE));
  const behind = sign > 0 ? NODE.lower : NODE.upper;
  const ahead = sign > 0 ? NODE.upper : NODE.lower;
  for (let k = 0; k < nodes.length; k++, at += NODE_SIZE) {
    const i = sign > 0 ? k : nodes.length - 1 - k;
    table[at + NODE.lower] = operator[i * NODE_SIZE + behind];
    table[at + NODE.upper] = operator[i * NODE_SIZE + ahead];
    table[at + NODE.source] = operator[i * NODE_SIZE + NODE.source];
    table[at + NODE.moneyness] = sign * (nodes[i] - 1);
  }
}

function writeObstacles(
  problems: Problems,
  plan: Plan,
  solve: number,
  { table: grid, steps }: TimeGrid,
  table: Floats,
  at: number,
) {
  const obstacle = problems.obstacles[solve];
  const system = isPaperMethod(plan.method) ? problems.system(solve) : undefined;
  for (let j = 0, passed = 0, last = 0; j < steps; j++, at += OBSTACLE_SIZE) {
    const tau = grid[j * STEP_SIZE + STEP.tau];
    if (grid[j * STEP_SIZE + STEP.length] === 0) passed = Math.min(passed + 1, obstacle.dates.length);
    const slope = obstacleSlope(obstacle, tau);
    const level = obstacleLevel(obstacle, tau, slope, obstacle.owed[passed]);
    table[at + OBSTACLE.slope] = slope;
    table[at + OBSTACLE.level] = level;
    if (!system) continue;
    // R0 and R1 lie −ln(F)/γ above p and q.
    const [liquid, frozen] = mertonLogs(system, tau).map((log) => -log / system.gamma);
    table[at + OBSTACLE.level] = level + liquid;
    table[at + OBSTACLE.shift] = frozen - liquid;
    table[at + OBSTACLE.rise] = liquid - last;
    last = liquid;
  }
}

function writeEnds({ ends, contract }: Plan, last: number, mirrored: boolean, systems: Floats, row: number): void {
  systems[row + SYSTEM.nearNode] = ends?.zeroNear ? (mirrored ? last : 0) : -1;
  systems[row + SYSTEM.farNode] = ends?.paperFar ? (mirrored ? 0 : last) : -1;
  systems[row + SYSTEM.farSize] = contract.breaks.reduce((sum, { at, kink }) => sum + at * kink, 0);
}

/** The mesh groups have one method, and on this level the same numbers of nodes and steps. */
export function packBatch(problems: Problems, part: readonly MeshGroup[], index: number, double: boolean): Batch {
  const Table = double ? Float64Array : Float32Array;
  const { method } = part[0].plan;
  const { mesh: sample, grid: shared } = part[0].plan.level(index);
  const [nodes, { steps, stops }] = [sample.nodes.length, shared];
  const count = part.reduce((sum, { solves }) => sum + solves.length, 0);
  const systems = new Table(count * SYSTEM_SIZE);
  const meshes = new Table(part.length * nodes * NODE_SIZE);
  const grid = problems.american ? new Table(count * steps * STEP_SIZE) : new Table(shared.table);
  const obstacles = problems.american ? new Table(count * steps * OBSTACLE_SIZE) : undefined;
  const source = problems.systems;
  const isPaper = isPaperMethod(method);
  let width = 1;
  for (let k = 0, at = 0; k < part.length; k++) {
    const { plan, solves } = part[k];
    const level = plan.level(index);
    if (obstacles) writeExerciseMesh(level.mesh, problems.obstacles[solves[0]].sign, meshes, k * nodes * NODE_SIZE);
    else meshes.set(level.operator, k * nodes * NODE_SIZE);
    const node = strikeNode(problems, plan, level.mesh);
    const strike = node < 0 ? Number.NaN : level.mesh.nodes[node];
    for (let i = 0; i < solves.length; i++, at++) {
      const row = at * SYSTEM_SIZE;
      const from = solves[i] * SYSTEM_SIZE;
      for (let field = 0; field < SYSTEM.nearNode; field++) systems[row + field] = source[from + field];
      const point = problems.starts[solves[i]];
      const isOnStrike = problems.spot[point] === strike && problems.starts[solves[i] + 1] === point + 1;
      if (!isOnStrike) findSpan(problems, level.mesh, solves[i]);
      systems[row + SYSTEM.mesh] = k;
      systems[row + SYSTEM.first] = isOnStrike ? node : window.first;
      if (!isOnStrike) width = Math.max(width, window.size);
      if (isPaper) writeEnds(plan, nodes - 1, isMirrored(problems, solves[i]), systems, row);
      if (!obstacles) continue;
      grid.set(level.grid.table, at * steps * STEP_SIZE);
      writeObstacles(problems, plan, solves[i], level.grid, obstacles, at * steps * OBSTACLE_SIZE);
    }
  }
  for (let row = SYSTEM.first; row < systems.length; row += SYSTEM_SIZE) {
    systems[row] = Math.min(systems[row], nodes - width);
  }
  return { method, count, nodes, steps, systems, meshes, grid, obstacles, stops, width };
}
