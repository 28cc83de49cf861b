// Error control: solves on ever finer levels, until each point's estimate is within its tolerance.
import { epsilonOf, type Traits } from '../../backends/backend.js';
import { REFINEMENTS, WINDOW } from '../../numerics/extrapolation.js';
import { accepts, solveLevel } from '../batch/level.js';
import { LevelValues } from '../batch/level-values.js';
import type { Plan } from '../plan/plan.js';
import type { MeshGroup, Problems } from '../plan/problems.js';
import { DEFERRED, INACCURATE, type Solvers, UNSTABLE } from '../task.js';
import { Assessment } from './assessment.js';

/** The most node-steps that one level is given, in f32 and in f64, beyond the first five. */
const MOST_WORK = { single: 1e6, double: 3e7 };

export function canSolve(traits: Traits, problems: Problems, plan: Plan, index: number, first = 0): boolean {
  if (index >= REFINEMENTS.length || !accepts(traits, problems, plan, index)) return false;
  return index <= first + WINDOW || plan.level(index).work <= MOST_WORK[traits.double ? 'double' : 'single'];
}

/** Refines until each pending point is done, or is deferred as beyond this backend. */
async function climb(solvers: Solvers, problems: Problems, first: number): Promise<void> {
  const { traits } = solvers.backend;
  const goingOn = (meshGroups: readonly MeshGroup[], index: number): MeshGroup[] =>
    meshGroups.filter((meshGroup) => {
      if (canSolve(traits, problems, meshGroup.plan, index, first)) return true;
      problems.settle(meshGroup, DEFERRED);
      return false;
    });
  let meshGroups = goingOn(problems.pending(), first + WINDOW - 1);
  if (meshGroups.length === 0) return;
  const window = Array.from({ length: WINDOW }, () => new LevelValues(problems));
  // Of the two coarsest levels, only the values count.
  window[0].withDoubts = window[1].withDoubts = false;
  await Promise.all(window.map(({ read }, k) => solveLevel(solvers, problems, meshGroups, first + k, read)));
  for (let index = first + WINDOW - 1; meshGroups.length > 0; index++) {
    for (const meshGroup of meshGroups) new Assessment(problems, meshGroup, index, window, epsilonOf(traits)).judge();
    meshGroups = goingOn(problems.pending(meshGroups), index + 1);
    window.push(window.shift() as LevelValues);
    window[WINDOW - 1].withDoubts = true;
    await solveLevel(solvers, problems, meshGroups, index + 1, window[WINDOW - 1].read);
  }
  for (const levelValues of window) levelValues.release();
}

/**
 * Brings every pending point within its tolerance: on the backend where it can, else in f64, else it says so.
 * @param first the coarsest level to solve
 */
export async function solveToTolerance(solvers: Solvers, problems: Problems, first: number): Promise<void> {
  await climb(solvers, problems, first);
  if (!problems.state.includes(DEFERRED)) return;
  if (solvers.backend !== solvers.exact) {
    problems.reopen();
    await climb({ ...solvers, backend: solvers.exact }, problems, first);
  }
  for (let point = 0; point < problems.points; point++) {
    if (problems.state[point] !== DEFERRED) continue;
    problems.state[point] = problems.error[point] > 0 && Number.isFinite(problems.error[point]) ? INACCURATE : UNSTABLE;
  }
}
