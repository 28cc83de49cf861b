// Solves on a mesh of the caller's own, with no refinement.
import { epsilonOf, orderOf, type Traits } from '../../backends/backend.js';
import { exerciseGrid } from '../../numerics/exercise-grid.js';
import { richardsonWeights } from '../../numerics/extrapolation.js';
import { knottedGrid } from '../../numerics/time-grid.js';
import { accepts, solveLevel } from '../batch/level.js';
import { LevelValues } from '../batch/level-values.js';
import { Level, type Plan } from '../plan/plan.js';
import type { MeshGroup, Problems } from '../plan/problems.js';
import { DEFERRED, DONE, OFF_MESH, type Solvers, UNSTABLE } from '../task.js';
import { magnitudeOf, marchRounding } from './rounding.js';

/** Combines the levels at the mesh group's pending points, and defers those that rounding or a blow-up has spoilt. */
function conclude(
  traits: Traits,
  problems: Problems,
  { plan, solves }: MeshGroup,
  levels: readonly LevelValues[],
): void {
  const refinements = levels.map((_, index) => 2 ** -index);
  const weights = richardsonWeights(refinements, orderOf(plan.method));
  const march = marchRounding(plan, plan.level(0).grid.steps);
  problems.forPending(solves, (point, solve) => {
    let sound = true;
    for (let at = point * problems.channels; at < (point + 1) * problems.channels; at++) {
      problems.values[at] = levels.reduce((sum, { values }, k) => sum + weights[k] * values[at], 0);
      sound &&= Number.isFinite(problems.values[at]);
    }
    const noise = levels[0].noise[point * problems.channels] + march * magnitudeOf(problems, plan, solve, point);
    const precise =
      traits.double || epsilonOf(traits) * noise * (2 * levels.length - 1) < problems.tolerance[point] / 2;
    problems.state[point] = sound && precise ? DONE : DEFERRED;
  });
}

/** Solves the pending points on the first `count` levels. */
async function attempt(solvers: Solvers, problems: Problems, count: number): Promise<LevelValues[]> {
  const { traits } = solvers.backend;
  // Rounding in a derivative or a difference grows as the mesh is refined, with no error control here to notice.
  const needsDouble = problems.derivatives.length + problems.members.differences.size > 0;
  for (const meshGroup of problems.pending()) {
    const { plan } = meshGroup;
    const { nodes } = plan.level(0).mesh;
    const isCut = nodes[0] === 0 && plan.contract.breaks.some(({ at }) => at >= nodes[nodes.length - 1]);
    if (isCut) problems.settle(meshGroup, OFF_MESH);
    if ((needsDouble && !traits.double) || !accepts(traits, problems, plan, 0)) problems.settle(meshGroup, DEFERRED);
  }
  const meshGroups = problems.pending();
  const levels = Array.from({ length: count }, () => new LevelValues(problems));
  await Promise.all(levels.map(({ read }, index) => solveLevel(solvers, problems, meshGroups, index, read)));
  for (const meshGroup of meshGroups) conclude(traits, problems, meshGroup, levels);
  return levels;
}

/**
 * The steps with which `imex` would be monotone. A run that blew up says little, so the reaction's rates are measured
 * on a run of the linearised scheme, which is stable.
 */
async function monotoneSteps(solvers: Solvers, problems: Problems, plan: Plan, solve: number): Promise<number> {
  const { mesh, grid } = plan.level(0);
  const steps = Math.max(grid.steps, 200);
  const even = { grading: 1, eulerSteps: Number.POSITIVE_INFINITY };
  const fine = problems.american
    ? exerciseGrid(problems.obstacles[solve].dates, even, (length) => Math.ceil(steps * length))
    : knottedGrid({ taus: [1], withRates: false }, even, steps, 1);
  const level = new Level(mesh, fine);
  const probe = { plan: { ...plan, method: 'linearised' as const, level: () => level }, solves: Int32Array.of(solve) };
  const levelValues = new LevelValues(problems);
  await solveLevel({ ...solvers, backend: solvers.exact }, problems, [probe], 0, levelValues.read);
  return Math.ceil(1.02 * steps * (levelValues.stiffest?.stiffness ?? 0));
}

/** @returns the steps that `imex` needs to be monotone, where it was not, and otherwise 0 */
export async function solveOnFixedMesh(solvers: Solvers, problems: Problems, richardson: boolean): Promise<number> {
  const count = richardson ? 2 : 1;
  const attempts = [await attempt(solvers, problems, count)];
  if (solvers.backend !== solvers.exact) {
    problems.reopen();
    attempts.push(await attempt({ ...solvers, backend: solvers.exact }, problems, count));
  }
  problems.state.forEach((state, point) => {
    if (state === DEFERRED) problems.state[point] = UNSTABLE;
  });
  const [worst] = attempts
    .flatMap((levels) => levels[count - 1].stiffest ?? [])
    .sort((a, b) => b.stiffness - a.stiffness);
  if (worst?.plan.method !== 'imex' || worst.stiffness <= 1) return 0;
  return count * (await monotoneSteps(solvers, problems, worst.plan, worst.solve));
}
