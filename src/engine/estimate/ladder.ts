// Error control: solves on ever finer levels, until each point's estimate is within its tolerance.
import { epsilonOf, type Traits } from '../../backends/backend.js';
import { REFINEMENTS, WINDOW } from '../../numerics/extrapolation.js';
import { accepts, solveLevel } from '../batch/level.js';
import { Readings } from '../batch/readings.js';
import type { Cohort, Job } from '../plan/job.js';
import type { Plan } from '../plan/plan.js';
import { DEFERRED, INACCURATE, type Solvers, UNSTABLE } from '../task.js';
import { Assessment } from './assessment.js';

/** The most node-steps that one level is given, in f32 and in f64, beyond the first five. */
const MOST_WORK = { single: 1e6, double: 3e7 };

export function canSolve(traits: Traits, job: Job, plan: Plan, index: number, first = 0): boolean {
  if (index >= REFINEMENTS.length || !accepts(traits, job, plan, index)) return false;
  return index <= first + WINDOW || plan.level(index).work <= MOST_WORK[traits.double ? 'double' : 'single'];
}

/** Refines until each pending point is done, or is deferred as beyond this backend. */
async function climb(solvers: Solvers, job: Job, first: number): Promise<void> {
  const { traits } = solvers.backend;
  const goingOn = (cohorts: readonly Cohort[], index: number): Cohort[] =>
    cohorts.filter((cohort) => {
      if (canSolve(traits, job, cohort.plan, index, first)) return true;
      job.settle(cohort, DEFERRED);
      return false;
    });
  let cohorts = goingOn(job.pending(), first + WINDOW - 1);
  if (cohorts.length === 0) return;
  const window = Array.from({ length: WINDOW }, () => new Readings(job));
  // Of the two coarsest levels, only the values count.
  window[0].withDoubts = window[1].withDoubts = false;
  await Promise.all(window.map(({ read }, k) => solveLevel(solvers, job, cohorts, first + k, read)));
  for (let index = first + WINDOW - 1; cohorts.length > 0; index++) {
    for (const cohort of cohorts) new Assessment(job, cohort, index, window, epsilonOf(traits)).judge();
    cohorts = goingOn(job.pending(cohorts), index + 1);
    window.push(window.shift() as Readings);
    window[WINDOW - 1].withDoubts = true;
    await solveLevel(solvers, job, cohorts, index + 1, window[WINDOW - 1].read);
  }
  for (const readings of window) readings.release();
}

/**
 * Brings every pending point within its tolerance: on the backend where it can, else in f64, else it says so.
 * @param first the coarsest level to solve
 */
export async function solveToTolerance(solvers: Solvers, job: Job, first: number): Promise<void> {
  await climb(solvers, job, first);
  if (!job.state.includes(DEFERRED)) return;
  if (solvers.backend !== solvers.exact) {
    job.reopen();
    await climb({ ...solvers, backend: solvers.exact }, job, first);
  }
  for (let point = 0; point < job.points; point++) {
    if (job.state[point] !== DEFERRED) continue;
    job.state[point] = job.error[point] > 0 && Number.isFinite(job.error[point]) ? INACCURATE : UNSTABLE;
  }
}
