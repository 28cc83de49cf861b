import type { Contract } from '../model/contract.js';
import { fittedMesh } from '../numerics/fitted-mesh.js';
import type { Mesh } from '../numerics/mesh.js';
import { tavellaRandallMesh, uniformMesh } from '../numerics/paper-meshes.js';
import { buildSchedule, type Schedule, type Timeline } from '../numerics/schedule.js';
import { CAUTIONS } from './caution.js';
import type { OwnMesh } from './options.js';
import { Level, type Plan, type Planner, type PlanRequest, type Reading, remember } from './plan.js';
import { armsOf, gradingOf, type Scales, scalesKey, scalesOf } from './scales.js';
import type { SchemeName } from './types.js';

/** The paper's Smax over its strike. The default is the least multiple of it that spans three deviations. */
const PAPER_SPAN = 2.5;
/** The default α of the Tavella-Randall mesh, over the strike. */
const DEFAULT_ALPHA = 0.2;

/** Builds the mesh that the caller asked for. Its rungs are that mesh, then under `richardson` one half as fine. */
export class OwnPlanner implements Planner {
  private readonly plans = new Map<Contract, Map<string, Plan>>();
  private readonly schedules = new Map<string, Schedule>();

  constructor(
    private readonly scheme: SchemeName,
    private readonly own: OwnMesh,
    private readonly reading: Reading,
  ) {}

  plan(request: PlanRequest): Plan {
    const { scheme, own } = this;
    const { contract, deviation } = request.problem;
    const scales = scalesOf(request);
    const top = contract.breaks[contract.breaks.length - 1].at;
    const smax = own.smax
      ? own.smax / request.unit
      : top * PAPER_SPAN * Math.ceil(Math.exp(3 * deviation) / PAPER_SPAN);
    const alpha = own.alpha ? own.alpha / request.unit : top * DEFAULT_ALPHA;
    const key = own.kind === 'fitted' ? `${scalesKey(scales)}` : `${scales.strong} ${smax} ${alpha}`;
    const mesh = (coarsening: number): Mesh => {
      if (own.kind === 'fitted') return this.fitted(contract, scales, coarsening);
      if (own.kind === 'uniform') return uniformMesh(contract.breaks, own.cells / coarsening, smax);
      return tavellaRandallMesh(contract.breaks, own.cells / coarsening, smax, alpha);
    };
    const plans = remember(this.plans, contract, () => new Map<string, Plan>());
    return remember(plans, key, () => {
      const grading = scheme === 'bdf2' ? gradingOf(contract, scales) : { grading: 1, eulerSteps: Infinity };
      const levels = (own.richardson ? [1, 2] : [1]).map(
        (by) => new Level(mesh(scheme === 'bdf2' ? by : 1), this.schedule(grading, by), this.reading),
      );
      return {
        contract,
        method: scheme === 'bdf2' && scales.strong ? 'bdf2-newton' : scheme,
        boundaries: { zeroNear: own.zeroNear, paperFar: own.paperFar },
        caution: CAUTIONS.plain,
        truncation: 0,
        level: (rung) => levels[rung],
      };
    });
  }

  private get finest(): number {
    return this.own.richardson ? 2 : 1;
  }

  /** The cells are shared equally among the arms. */
  private fitted(contract: Contract, scales: Scales, coarsening: number): Mesh {
    const { arms } = armsOf(contract, scales, this.reading.knots);
    const cells = Math.ceil(this.own.cells / arms.length / this.finest) * (this.finest / coarsening);
    return fittedMesh(contract.breaks, arms, new Array<number>(arms.length).fill(cells));
  }

  private schedule(grading: Pick<Timeline, 'grading' | 'eulerSteps'>, coarsening: number): Schedule {
    const timeline = { ...grading, knots: this.reading.knots, withSlopes: this.reading.derivatives };
    const count = (from: number, to: number): number => Math.round((this.own.steps / this.finest) * (to - from));
    const key = `${grading.grading} ${coarsening}`;
    return remember(this.schedules, key, () => buildSchedule(timeline, count, this.finest / coarsening));
  }
}
