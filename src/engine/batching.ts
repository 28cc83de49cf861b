import { type Backend, type Batch, batchWork, FIELD, SYSTEM_FIELDS } from '../backends/backend.js';
import { mertonOf } from '../model/merton.js';
import { type Mesh, NODE_FIELDS } from '../numerics/mesh.js';
import type { Schedule } from '../numerics/schedule.js';
import { type Job, PENDING, type Solve } from './job.js';
import { type Level, type Plan, remember } from './plan.js';
import { Readings } from './readings.js';

/** Stands in for γ = 0. The price is then off by less than this share of the scale. */
const LEAST_GAMMA = 1e-12;
/** Bounds what one batch reads back, in nodes. */
const MAX_READ_BACK = 2 ** 21;

/** Sorts the solves into those that can march in lockstep on this rung. */
function lockstepGroups(solves: readonly Solve[], rung: number): Solve[][] {
  const bySchedule = new Map<Schedule, Map<string, Solve[]>>();
  let plan: Plan | undefined;
  let group: Solve[] = [];
  const byPlan = new Map<Plan, Solve[]>();
  const groupOf = (each: Plan): Solve[] => {
    const { schedule, mesh } = each.level(rung);
    const groups = remember(bySchedule, schedule, () => new Map<string, Solve[]>());
    return remember(groups, `${each.method} ${mesh.nodes.length}`, () => []);
  };
  for (const solve of solves) {
    if (solve.plan !== plan) {
      plan = solve.plan;
      group = remember(byPlan, plan, () => groupOf(solve.plan));
    }
    group.push(solve);
  }
  return [...new Set(byPlan.values())];
}

function writeSystem(systems: Float64Array, row: number, { problem, tolerance }: Solve): void {
  const { d0, gap, m0, m1 } = mertonOf(problem);
  const strength = Math.max(Math.abs(problem.gamma), LEAST_GAMMA);
  systems[row + FIELD.diffusion] = (problem.deviation * problem.deviation) / 2;
  systems[row + FIELD.a] = problem.a;
  systems[row + FIELD.c] = problem.c;
  systems[row + FIELD.gamma] = problem.gamma < 0 ? -strength : strength;
  systems[row + FIELD.d0] = d0;
  systems[row + FIELD.gap] = gap;
  systems[row + FIELD.m0] = m0;
  systems[row + FIELD.m1] = m1;
  // Stopping at a move of θ leaves about θ²/2γ in the gap.
  systems[row + FIELD.settled] = Math.min(Math.sqrt(0.2 * strength * tolerance), 0.1);
  systems[row + FIELD.drift] = problem.drift;
}

/** Writes the first node that the solve's pending points read, and returns how many nodes they span. */
function writeSpan(systems: Float64Array, row: number, job: Job, solve: Solve, level: Level): number {
  let first = level.mesh.nodes.length - 1;
  let end = 0;
  for (let point = solve.from; point < solve.to; point++) {
    const stencil = job.state[point] === PENDING ? level.stencil(job.spot[point]) : undefined;
    if (!stencil) continue;
    first = Math.min(first, stencil.first);
    end = Math.max(end, stencil.first + stencil.weights[0].length);
  }
  systems[row + FIELD.first] = first;
  return end - first;
}

function packBatch(job: Job, solves: readonly Solve[], rung: number): Batch {
  const { plan } = solves[0];
  const { table, steps, slices } = plan.level(rung).schedule;
  const nodes = plan.level(rung).mesh.nodes.length;
  const systems = new Float64Array(solves.length * SYSTEM_FIELDS);
  const indexes = new Map<Mesh, number>();
  let width = 1;
  for (let i = 0; i < solves.length; i++) {
    const row = i * SYSTEM_FIELDS;
    const level = solves[i].plan.level(rung);
    let index = indexes.get(level.mesh);
    if (index === undefined) {
      index = indexes.size;
      indexes.set(level.mesh, index);
    }
    writeSystem(systems, row, solves[i]);
    systems[row + FIELD.mesh] = index;
    if (plan.boundaries.paperFar) {
      systems[row + FIELD.farSize] = level.mesh.breaks.reduce((sum, { at, kink }) => sum + at * kink, 0);
    }
    width = Math.max(width, writeSpan(systems, row, job, solves[i], level));
  }
  for (let row = FIELD.first; row < systems.length; row += SYSTEM_FIELDS) {
    systems[row] = Math.min(systems[row], nodes - width);
  }
  const meshes = new Float64Array(indexes.size * nodes * NODE_FIELDS);
  for (const [mesh, index] of indexes) meshes.set(mesh.table, index * mesh.table.length);
  const { method, boundaries } = plan;
  return {
    method,
    boundaries,
    nodes,
    schedule: { table, steps, slices },
    meshes,
    count: solves.length,
    systems,
    width,
  };
}

/** Solves on one rung of their plans, in batches of like work, and reads off the pending points. */
export async function solveRung(backend: Backend, job: Job, solves: readonly Solve[], rung: number): Promise<Readings> {
  const readings = new Readings(job);
  const run = async (part: readonly Solve[]): Promise<void> => {
    const batch = packBatch(job, part, rung);
    job.nodeSteps += batchWork(batch);
    readings.read(part, rung, batch, await backend.solve(batch));
  };
  const running: Promise<void>[] = [];
  for (const group of lockstepGroups(solves, rung)) {
    const { work, mesh, schedule } = group[0].plan.level(rung);
    const most = Math.min(backend.batchWork / work, MAX_READ_BACK / (mesh.nodes.length * schedule.slices));
    const size = Math.ceil(Math.max(most, 1) / backend.lanes) * backend.lanes;
    for (let from = 0; from < group.length; from += size) running.push(run(group.slice(from, from + size)));
  }
  await Promise.all(running);
  return readings;
}
