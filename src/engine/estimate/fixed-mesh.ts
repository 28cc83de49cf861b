// Solves on a mesh of the caller's own, with no refinement.
import { epsilonOf, orderOf, type Traits } from '../../backends/backend.js';
import { exerciseGrid } from '../../numerics/exercise-grid.js';
import { richardsonWeights } from '../../numerics/extrapolation.js';
import { knottedGrid } from '../../numerics/time-grid.js';
import { accepts, solveLevel } from '../batch/level.js';
import { Readings } from '../batch/readings.js';
import type { Cohort, Job } from '../plan/job.js';
import { Level, type Plan } from '../plan/plan.js';
import { DEFERRED, DONE, OFF_MESH, type Solvers, UNSTABLE } from '../task.js';
import { magnitudeOf, marchRounding } from './rounding.js';

/** Combines the levels at the cohort's pending points, and defers those that rounding or a blow-up has spoilt. */
function conclude(traits: Traits, job: Job, { plan, solves }: Cohort, levels: readonly Readings[]): void {
  const refinements = levels.map((_, index) => 2 ** -index);
  const weights = richardsonWeights(refinements, orderOf(plan.method));
  const march = marchRounding(plan, plan.level(0).grid.steps);
  job.forPending(solves, (point, solve) => {
    let sound = true;
    for (let at = point * job.channels; at < (point + 1) * job.channels; at++) {
      job.values[at] = levels.reduce((sum, { values }, k) => sum + weights[k] * values[at], 0);
      sound &&= Number.isFinite(job.values[at]);
    }
    const noise = levels[0].noise[point * job.channels] + march * magnitudeOf(job, plan, solve, point);
    const precise = traits.double || epsilonOf(traits) * noise * (2 * levels.length - 1) < job.tolerance[point] / 2;
    job.state[point] = sound && precise ? DONE : DEFERRED;
  });
}

/** Solves the pending points on the first `count` levels. */
async function attempt(solvers: Solvers, job: Job, count: number): Promise<Readings[]> {
  const { traits } = solvers.backend;
  // Rounding in a derivative or a difference grows as the mesh is refined, with no error control here to notice.
  const needsDouble = job.derivatives.length + job.members.differences.size > 0;
  for (const cohort of job.pending()) {
    const { plan } = cohort;
    const { nodes } = plan.level(0).mesh;
    const isCut = nodes[0] === 0 && plan.contract.breaks.some(({ at }) => at >= nodes[nodes.length - 1]);
    if (isCut) job.settle(cohort, OFF_MESH);
    if ((needsDouble && !traits.double) || !accepts(traits, job, plan, 0)) job.settle(cohort, DEFERRED);
  }
  const cohorts = job.pending();
  const levels = Array.from({ length: count }, () => new Readings(job));
  await Promise.all(levels.map(({ read }, index) => solveLevel(solvers, job, cohorts, index, read)));
  for (const cohort of cohorts) conclude(traits, job, cohort, levels);
  return levels;
}

/**
 * The steps with which `imex` would be monotone. A run that blew up says little, so the reaction's rates are measured
 * on a run of the linearised scheme, which is stable.
 */
async function monotoneSteps(solvers: Solvers, job: Job, plan: Plan, solve: number): Promise<number> {
  const { mesh, grid } = plan.level(0);
  const steps = Math.max(grid.steps, 200);
  const even = { grading: 1, eulerSteps: Number.POSITIVE_INFINITY };
  const fine = job.american
    ? exerciseGrid(job.obstacles[solve].dates, even, (length) => Math.ceil(steps * length))
    : knottedGrid({ taus: [1], withRates: false }, even, steps, 1);
  const level = new Level(mesh, fine);
  const probe = { plan: { ...plan, method: 'linearised' as const, level: () => level }, solves: Int32Array.of(solve) };
  const readings = new Readings(job);
  await solveLevel({ ...solvers, backend: solvers.exact }, job, [probe], 0, readings.read);
  return Math.ceil(1.02 * steps * (readings.stiffest?.stiffness ?? 0));
}

/** @returns the steps that `imex` needs to be monotone, where it was not, and otherwise 0 */
export async function solveOnFixedMesh(solvers: Solvers, job: Job, richardson: boolean): Promise<number> {
  const count = richardson ? 2 : 1;
  const attempts = [await attempt(solvers, job, count)];
  if (solvers.backend !== solvers.exact) {
    job.reopen();
    attempts.push(await attempt({ ...solvers, backend: solvers.exact }, job, count));
  }
  job.state.forEach((state, point) => {
    if (state === DEFERRED) job.state[point] = UNSTABLE;
  });
  const [worst] = attempts
    .flatMap((levels) => levels[count - 1].stiffest ?? [])
    .sort((a, b) => b.stiffness - a.stiffness);
  if (worst?.plan.method !== 'imex' || worst.stiffness <= 1) return 0;
  return count * (await monotoneSteps(solvers, job, worst.plan, worst.solve));
}
