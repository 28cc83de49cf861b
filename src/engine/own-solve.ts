import { type Backend, orderOf } from '../backends/backend.js';
import { richardsonWeights } from '../numerics/extrapolation.js';
import { buildSchedule } from '../numerics/schedule.js';
import { solveRung } from './batching.js';
import { DEFERRED, DONE, Job, OFF_MESH, PENDING, type Solve, UNSTABLE } from './job.js';
import { Level } from './plan.js';
import { GAIN, READING_FIELDS, type Readings } from './readings.js';
import { magnitudeOf, marchRounding } from './rounding.js';

/** Solves the pending points on each rung, and defers those that rounding or a blow-up has spoilt. */
async function attempt(backend: Backend, job: Job, rungs: readonly number[]): Promise<Readings[]> {
  const rounding = (solve: Solve, gain: number): number =>
    backend.epsilon * magnitudeOf(solve) * (2 * rungs.length - 1) * (gain + marchRounding(solve.plan, 0));
  for (const solve of job.pending(job.solves)) {
    const { nodes, breaks } = solve.plan.level(0).mesh;
    if (breaks[breaks.length - 1].at >= nodes[nodes.length - 1]) job.settle(solve, OFF_MESH);
    // Rounding in a derivative grows as the mesh is refined, with no error control here to notice.
    const exactOnly = job.quantities > 1 && backend.name !== 'reference';
    if (exactOnly || !backend.accepts(solve.plan.method, nodes.length)) job.settle(solve, DEFERRED);
  }
  const solves = job.pending(job.solves);
  const levels = await Promise.all(rungs.map((rung) => solveRung(backend, job, solves, rung)));
  for (const solve of solves) {
    const weights = richardsonWeights(
      rungs.map((rung) => 2 ** -rung),
      orderOf(solve.plan.method),
    );
    for (let point = solve.from; point < solve.to; point++) {
      if (job.state[point] !== PENDING) continue;
      let sound = true;
      for (let index = point * job.quantities; index < (point + 1) * job.quantities; index++) {
        for (const frozen of [0, 1]) {
          const value = levels.reduce(
            (sum, { table }, k) => sum + weights[k] * table[index * READING_FIELDS + frozen],
            0,
          );
          job.values[2 * index + frozen] = value;
          sound &&= Number.isFinite(value);
        }
      }
      const gain = levels[0].table[point * job.quantities * READING_FIELDS + GAIN];
      const precise = backend.name === 'reference' || rounding(solve, gain) < job.tolerance[point] / 2;
      job.state[point] = sound && precise ? DONE : DEFERRED;
    }
  }
  return levels;
}

/**
 * The steps with which `imex` would be monotone. A run that blew up says little, so the reaction's rates are measured
 * on a run of the linearised scheme, which is stable.
 */
async function monotoneSteps(exact: Backend, solve: Solve): Promise<number> {
  const { mesh, schedule } = solve.plan.level(0);
  const steps = Math.max(schedule.steps, 200);
  const timeline = { knots: [1], grading: 1, eulerSteps: Infinity, withSlopes: false };
  const level = new Level(
    mesh,
    buildSchedule(timeline, () => steps, 1),
    false,
  );
  const probe = {
    ...solve,
    plan: { ...solve.plan, method: 'linearised' as const, level: () => level },
    from: 0,
    to: 0,
  };
  const { stiffest } = await solveRung(exact, new Job(0, 1, []), [probe], 0);
  return Math.ceil(1.02 * steps * (stiffest?.stiffness ?? 0));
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
  const rungs = richardson ? [0, 1] : [0];
  const attempts = [await attempt(backend, job, rungs)];
  if (backend !== exact) {
    job.reopen();
    attempts.push(await attempt(exact, job, rungs));
  }
  job.state.forEach((state, point) => {
    if (state === DEFERRED) job.state[point] = UNSTABLE;
  });
  const [worst] = attempts
    .flatMap((levels) => levels[rungs.length - 1].stiffest ?? [])
    .sort((a, b) => b.stiffness - a.stiffness);
  if (worst?.solve.plan.method !== 'imex' || worst.stiffness <= 1) return undefined;
  return rungs.length * (await monotoneSteps(exact, worst.solve));
}
