import { type Backend, type Batch, batchWork, FIELD, SYSTEM_FIELDS } from '../backends/backend.js';
import type { Schedule } from '../numerics/schedule.js';
import { type Cohort, type Job, PENDING } from './job.js';
import { type Level, remember } from './plan.js';
import type { Readings } from './readings.js';

/** Bounds what one batch reads back, in nodes. */
const MAX_READ_BACK = 2 ** 21;
/** Keeps a batch within the 65,535 workgroups of one dispatch. */
const MAX_SYSTEMS = 2 ** 15;

/** Sorts the cohorts into those that can march in lockstep on this rung. */
function lockstepGroups(cohorts: readonly Cohort[], rung: number): Cohort[][] {
  const bySchedule = new Map<Schedule, Map<string, Cohort[]>>();
  for (const cohort of cohorts) {
    const { schedule, mesh } = cohort.plan.level(rung);
    const groups = remember(bySchedule, schedule, () => new Map<string, Cohort[]>());
    remember(groups, `${cohort.plan.method} ${mesh.nodes.length}`, () => []).push(cohort);
  }
  return [...bySchedule.values()].flatMap((groups) => [...groups.values()]);
}

/** Cuts cohorts into parts of `size` solves in all, and a last one that may be smaller. */
function cut(cohorts: readonly Cohort[], size: number): Cohort[][] {
  const parts: Cohort[][] = [];
  let room = 0;
  for (const { plan, solves } of cohorts) {
    for (let from = 0; from < solves.length; ) {
      if (room === 0) {
        parts.push([]);
        room = size;
      }
      const taken = solves.subarray(from, from + room);
      parts[parts.length - 1].push({ plan, solves: taken });
      from += taken.length;
      room -= taken.length;
    }
  }
  return parts;
}

/** Copies the solves' rows of `from` to `to`, a run of consecutive ones at a time. */
function gatherSystems(from: Float64Array, solves: Int32Array, to: Float64Array): void {
  for (let i = 0; i < solves.length; ) {
    let run = 1;
    while (i + run < solves.length && solves[i + run] === solves[i] + run) run++;
    to.set(from.subarray(solves[i] * SYSTEM_FIELDS, (solves[i] + run) * SYSTEM_FIELDS), i * SYSTEM_FIELDS);
    i += run;
  }
}

/** Writes the first node that each solve's pending points read, and returns the most nodes that any of them span. */
function findSpans(job: Job, level: Level, solves: Int32Array, firsts: Int32Array): number {
  const { starts, state, spot } = job;
  const last = level.mesh.nodes.length - 1;
  let width = 1;
  for (let i = 0; i < solves.length; i++) {
    const start = starts[solves[i]];
    let first = last;
    let end = 0;
    for (let point = start; point < starts[solves[i] + 1]; point++) {
      if (state[point] !== PENDING) continue;
      const stencil = level.stencil(spot[point], point - start);
      first = Math.min(first, stencil.first);
      end = Math.max(end, stencil.first + stencil.size);
    }
    firsts[i] = first;
    width = Math.max(width, end - first);
  }
  return width;
}

function packBatch(job: Job, part: readonly Cohort[], rung: number): Batch {
  const { method, boundaries } = part[0].plan;
  const { mesh, schedule } = part[0].plan.level(rung);
  const nodes = mesh.nodes.length;
  const count = part.reduce((sum, { solves }) => sum + solves.length, 0);
  const meshes = new Float64Array(part.length * mesh.table.length);
  const systems = new Float64Array(count * SYSTEM_FIELDS);
  const meshIndexes = new Int32Array(count);
  const firsts = new Int32Array(count);
  let width = 1;
  let at = 0;
  part.forEach(({ plan, solves }, index) => {
    const level = plan.level(rung);
    meshes.set(level.mesh.table, index * mesh.table.length);
    meshIndexes.fill(index, at, at + solves.length);
    gatherSystems(job.systems, solves, systems.subarray(at * SYSTEM_FIELDS));
    width = Math.max(width, findSpans(job, level, solves, firsts.subarray(at)));
    at += solves.length;
  });
  place(systems, meshIndexes, firsts, nodes - width);
  const { table, steps, stops } = schedule;
  return { method, boundaries, nodes, schedule: { table, steps, stops }, meshes, count, systems, width };
}

function place(systems: Float64Array, meshIndexes: Int32Array, firsts: Int32Array, latest: number): void {
  for (let i = 0; i < firsts.length; i++) {
    systems[i * SYSTEM_FIELDS + FIELD.mesh] = meshIndexes[i];
    systems[i * SYSTEM_FIELDS + FIELD.first] = Math.min(firsts[i], latest);
  }
}

/** Solves on one rung of the cohorts' plans, in batches of like work, and reads off the pending points. */
export async function solveRung(
  backend: Backend,
  cohorts: readonly Cohort[],
  rung: number,
  readings: Readings,
): Promise<void> {
  const { job } = readings;
  const run = async (part: readonly Cohort[]): Promise<void> => {
    const batch = packBatch(job, part, rung);
    job.nodeSteps += batchWork(batch);
    readings.read(part, rung, batch, await backend.solve(batch));
  };
  const parts = lockstepGroups(cohorts, rung).flatMap((group) => {
    const { work, mesh, schedule } = group[0].plan.level(rung);
    const most = Math.min(
      MAX_SYSTEMS,
      backend.batchWork / work,
      MAX_READ_BACK / (mesh.nodes.length * schedule.stops.length),
    );
    return cut(group, Math.ceil(Math.max(most, 1) / backend.lanes) * backend.lanes);
  });
  await Promise.all(parts.map(run));
}
