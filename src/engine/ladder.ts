import type { Backend } from '../backends/backend.js';
import { LEVELS } from '../numerics/extrapolation.js';
import { Assessment } from './assessment.js';
import { solveRung } from './batching.js';
import { REFINEMENTS } from './fitted-planner.js';
import { type Cohort, DEFERRED, INACCURATE, type Job, UNSTABLE } from './job.js';
import type { Plan } from './plan.js';
import { Readings } from './readings.js';

/** The most node-steps that one level is given, in f32 and in f64, beyond the first five. */
const F32_WORK = 1e6;
const F64_WORK = 3e7;

function canSolve(backend: Backend, plan: Plan, rung: number, first: number): boolean {
  if (rung >= REFINEMENTS.length) return false;
  const { work, mesh } = plan.level(rung);
  const most = backend.name === 'reference' ? F64_WORK : F32_WORK;
  return backend.accepts(plan.method, mesh.nodes.length) && (rung <= first + LEVELS || work <= most);
}

/** Refines until each pending point is done, or is deferred as beyond this backend. */
async function climb(backend: Backend, job: Job, first: number): Promise<void> {
  const goingOn = (cohorts: readonly Cohort[], rung: number): Cohort[] =>
    job.pending(cohorts).filter((cohort) => {
      if (canSolve(backend, cohort.plan, rung, first)) return true;
      job.settle(cohort, DEFERRED);
      return false;
    });
  let cohorts = goingOn(job.cohorts(), first + LEVELS - 1);
  const levels = Array.from({ length: LEVELS }, () => new Readings(job));
  await Promise.all(levels.map((readings, k) => solveRung(backend, cohorts, first + k, readings)));
  const assessment = new Assessment(job, cohorts, backend.epsilon);
  for (let rung = first + LEVELS - 1; cohorts.length > 0; rung++) {
    for (const cohort of cohorts) assessment.judge(cohort, rung, levels);
    cohorts = goingOn(cohorts, rung + 1);
    levels.push(levels.shift() as Readings);
    await solveRung(backend, cohorts, rung + 1, levels[LEVELS - 1]);
  }
}

/**
 * Brings every pending point within its tolerance: on `backend` where it can, else on `exact`, else it says so.
 * @param first the coarsest rung to solve
 */
export async function solveToTolerance(job: Job, backend: Backend, exact: Backend, first: number): Promise<void> {
  await climb(backend, job, first);
  if (!job.state.includes(DEFERRED)) return;
  if (backend !== exact) {
    job.reopen();
    await climb(exact, job, first);
  }
  for (let point = 0; point < job.points; point++) {
    if (job.state[point] === DEFERRED) job.state[point] = Number.isFinite(job.error[point]) ? INACCURATE : UNSTABLE;
  }
}
