import { orderOf } from '../backends/backend.js';
import { type Contract, hasJump } from '../model/contract.js';
import { fittedMesh } from '../numerics/fitted-mesh.js';
import { buildSchedule, type Schedule, type Timeline } from '../numerics/schedule.js';
import { CAUTIONS } from './caution.js';
import { Level, type Plan, type Planner, type PlanRequest, type Reading, remember } from './plan.js';
import { armsOf, gradingOf, isLoneKink, type Scales, scalesKey, scalesOf } from './scales.js';
import type { SchemeName } from './types.js';

/** Cells and steps on each rung of the ladder are these multiples of a plan's base counts. */
export const REFINEMENTS = [2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512];

/** The base cell's length in an arm's coordinate ξ is at most this. */
const BASE_CELL = 1.25;
const BASE_STEPS = { plain: 5, other: 8 };

/** Fits meshes to each problem's own scales, for error control to climb. */
export class FittedPlanner implements Planner {
  private readonly plans = new Map<Contract, Map<number, Plan>>();
  private readonly schedules = new Map<string, Schedule>();
  private last: Plan | undefined;
  private lastKey = 0;

  constructor(
    private readonly scheme: SchemeName,
    private readonly reading: Reading,
  ) {}

  plan(request: PlanRequest): Plan {
    const { contract, a, c } = request.problem;
    const scales = scalesOf(request);
    // The explicit scheme must keep each step below 1/(a + c).
    const doublings = this.scheme === 'imex' ? Math.ceil(Math.log2(Math.min(Math.max((a + c) / 16, 1), 512))) : 0;
    const key = scalesKey(scales) * 16 + doublings;
    if (this.last?.contract !== contract || this.lastKey !== key) {
      const plans = remember(this.plans, contract, () => new Map<number, Plan>());
      this.last = remember(plans, key, () => this.make(contract, scales, doublings));
      this.lastKey = key;
    }
    return this.last;
  }

  private make(contract: Contract, scales: Scales, doublings: number): Plan {
    const { scheme, reading } = this;
    const { knots, derivatives } = reading;
    const { arms, truncation } = armsOf(contract, scales, knots);
    const grading = scheme === 'bdf2' ? gradingOf(contract, scales) : { grading: 2, eulerSteps: Infinity };
    const timeline = { ...grading, knots, withSlopes: derivatives };
    const plain = isLoneKink(contract.breaks) && !scales.strong;
    const rough = scales.strong || hasJump(contract.breaks);
    const steps = (plain ? BASE_STEPS.plain : BASE_STEPS.other) << doublings;
    const cells = arms.map(({ extent }) => Math.ceil(extent / BASE_CELL));
    const levels: Level[] = [];
    const level = (refinement: number): Level => {
      const mesh = fittedMesh(
        contract.breaks,
        arms,
        cells.map((count) => count * refinement),
      );
      // A scheme of first order takes the square of the refinement in time, so that its error falls as bdf2's does.
      return new Level(mesh, this.schedule(timeline, steps, refinement ** (2 / orderOf(scheme))), reading);
    };
    return {
      contract,
      method: scheme === 'bdf2' && scales.strong ? 'bdf2-newton' : scheme,
      boundaries: { zeroNear: false, paperFar: false },
      caution: rough ? CAUTIONS.rough : plain && scheme === 'bdf2' ? CAUTIONS.plain : CAUTIONS.smooth,
      truncation,
      level: (rung) => (levels[rung] ??= level(REFINEMENTS[rung])),
    };
  }

  /** Each stretch is stepped as finely as a solve that ended there would be. */
  private schedule(timeline: Timeline, steps: number, refinement: number): Schedule {
    const count = (from: number, to: number): number => Math.ceil((steps * (to - from)) / to);
    const key = [timeline.grading, timeline.eulerSteps, steps, refinement].join();
    return remember(this.schedules, key, () => buildSchedule(timeline, count, refinement));
  }
}
