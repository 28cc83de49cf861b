import { type Backend, FIELD, orderOf, SYSTEM_FIELDS } from '../backends/backend.js';
import { timeValueSize } from '../model/contract.js';
import { richardsonWeights } from '../numerics/extrapolation.js';
import { buildSchedule } from '../numerics/schedule.js';
import { solveRung } from './batching.js';
import { type Cohort, DEFERRED, DONE, type Job, OFF_MESH, PENDING, UNSTABLE } from './job.js';
import { Level, type Plan } from './plan.js';
import { Readings } from './readings.js';
import { magnitudeOf, marchRounding } from './rounding.js';

/** Combines the levels at the cohort's pending points, and defers those that rounding or a blow-up has spoilt. */
function conclude(backend: Backend, job: Job, { plan, solves }: Cohort, levels: readonly Readings[]): void {
  const refinements = levels.map((_, rung) => 2 ** -rung);
  const weights = richardsonWeights(refinements, orderOf(plan.method));
  for (const solve of solves) {
    const size = timeValueSize(plan.contract, Math.sqrt(2 * job.systems[solve * SYSTEM_FIELDS + FIELD.diffusion]));
    const unit = backend.epsilon * magnitudeOf(plan.method, job.systems, solve, size) * (2 * levels.length - 1);
    for (let point = job.starts[solve]; point < job.starts[solve + 1]; point++) {
      if (job.state[point] !== PENDING) continue;
      let sound = true;
      for (let at = point * job.channels; at < (point + 1) * job.channels; at++) {
        job.values[at] = levels.reduce((sum, { table }, k) => sum + weights[k] * table[at], 0);
        sound &&= Number.isFinite(job.values[at]);
      }
      const rounding = unit * (plan.level(0).stencil(job.spot[point], 0).gains[0] + marchRounding(plan, 0));
      const precise = backend.name === 'reference' || rounding < job.tolerance[point] / 2;
      job.state[point] = sound && precise ? DONE : DEFERRED;
    }
  }
}

/** Solves the pending points on the first `rungs` rungs. */
async function attempt(backend: Backend, job: Job, rungs: number): Promise<Readings[]> {
  for (const cohort of job.pending(job.cohorts())) {
    const { nodes, breaks } = cohort.plan.level(0).mesh;
    if (breaks[breaks.length - 1].at >= nodes[nodes.length - 1]) job.settle(cohort, OFF_MESH);
    // Rounding in a derivative grows as the mesh is refined, with no error control here to notice.
    const exactOnly = job.derivatives && backend.name !== 'reference';
    if (exactOnly || !backend.accepts(cohort.plan.method, nodes.length)) job.settle(cohort, DEFERRED);
  }
  const cohorts = job.pending(job.cohorts());
  const levels = Array.from({ length: rungs }, () => new Readings(job));
  await Promise.all(levels.map((readings, rung) => solveRung(backend, cohorts, rung, readings)));
  for (const cohort of cohorts) conclude(backend, job, cohort, levels);
  return levels;
}

/**
 * The steps with which `imex` would be monotone. A run that blew up says little, so the reaction's rates are measured
 * on a run of the linearised scheme, which is stable.
 */
async function monotoneSteps(exact: Backend, job: Job, plan: Plan, solve: number): Promise<number> {
  const { mesh, schedule } = plan.level(0);
  const steps = Math.max(schedule.steps, 200);
  const timeline = { knots: [1], grading: 1, eulerSteps: Infinity, withSlopes: false };
  const level = new Level(
    mesh,
    buildSchedule(timeline, () => steps, 1),
    { knots: [1], derivatives: false, places: 1 },
  );
  const probe = { plan: { ...plan, method: 'linearised' as const, level: () => level }, solves: Int32Array.of(solve) };
  const readings = new Readings(job);
  await solveRung(exact, [probe], 0, readings);
  return Math.ceil(1.02 * steps * (readings.stiffest?.stiffness ?? 0));
}

/**
 * Solves on the caller's own mesh, with no refinement.
 * @returns the steps that `imex` needs to be monotone, where it was not
 */
export async function solveOnOwnMesh(
  job: Job,
  backend: Backend,
  exact: Backend,
  richardson: boolean,
): Promise<number | undefined> {
  const rungs = richardson ? 2 : 1;
  const attempts = [await attempt(backend, job, rungs)];
  if (backend !== exact) {
    job.reopen();
    attempts.push(await attempt(exact, job, rungs));
  }
  job.state.forEach((state, point) => {
    if (state === DEFERRED) job.state[point] = UNSTABLE;
  });
  const [worst] = attempts
    .flatMap((levels) => levels[rungs - 1].stiffest ?? [])
    .sort((a, b) => b.stiffness - a.stiffness);
  if (worst?.plan.method !== 'imex' || worst.stiffness <= 1) return undefined;
  return rungs * (await monotoneSteps(exact, job, worst.plan, worst.solve));
}
