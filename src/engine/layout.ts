import { InputError } from '../errors.js';
import { contractOf } from '../model/contract.js';
import type { ParameterSet } from '../model/parameters.js';
import type { Problem } from '../model/problem.js';
import { Companions } from './companions.js';
import { CURVATURE, DONE, Job, RATE, SLOPE, UNSUPPORTED } from './job.js';
import { MIN_TOL } from './options.js';
import { type Planner, remember } from './plan.js';
import { type Sharing, shareSpots, unshared } from './sharing.js';
import type { Extra, PriceRequest, SchemeName } from './types.js';

export interface Grid {
  readonly spots: readonly number[];
  readonly times: readonly number[];
}

/** What to find for a list of sets: a row for each, or with a grid a row for each of its times and spots. */
export interface Order extends Omit<PriceRequest, 'verify'> {
  readonly tol: number;
  readonly grid?: Grid;
}

export type PlannerFactory = (knots: readonly number[], derivatives: boolean) => Planner;

const QUANTITY_OF: Partial<Record<Extra, number>> = {
  delta: SLOPE,
  delta_q: SLOPE,
  convexity: CURVATURE,
  convexity_q: CURVATURE,
  theta: RATE,
  theta_q: RATE,
};

/** Bounds well past the range in which error control has been tested; beyond them no price is given. */
function isSolvable({ deviation, gamma, a, c, drift }: Problem, scheme: SchemeName): boolean {
  const moderate = Math.abs(gamma) < 1e12 && a + c + (drift / deviation) ** 2 < 1e12;
  return deviation > 1e-8 && deviation <= 6 && moderate && (scheme === 'bdf2' || gamma !== 0);
}

/** Turns sets into a job free of units, and knows which of its points each row stands for. */
export class Layout {
  readonly rowsPerSet: number;
  readonly companions: Companions;
  readonly sharing: Sharing;

  constructor(
    readonly sets: readonly ParameterSet[],
    readonly order: Order,
  ) {
    const { grid, groupSize = 1, tolerances } = order;
    if (sets.length % groupSize !== 0) throw new InputError(`${sets.length} sets do not make groups of ${groupSize}`);
    this.rowsPerSet = grid ? grid.spots.length * grid.times.length : 1;
    this.companions = new Companions(order.with ?? []);
    this.sharing = grid || groupSize > 1 || tolerances ? unshared(sets.length, this.rowsPerSet) : shareSpots(sets);
  }

  setIndex(row: number): number {
    return this.rowsPerSet === 1 ? row : Math.floor(row / this.rowsPerSet);
  }

  spot(set: ParameterSet, row: number): number {
    const { grid } = this.order;
    return grid ? grid.spots[row % grid.spots.length] : set.spot;
  }

  /** The years left to maturity. */
  remaining(set: ParameterSet, row: number): number {
    const { grid } = this.order;
    return grid
      ? timeLeft(set.maturity, grid.times[Math.floor(row / grid.spots.length) % grid.times.length])
      : set.maturity;
  }

  /** A solve's members follow one another in the job, each with a point for every row of the solve. */
  job(scheme: SchemeName, makePlanner: PlannerFactory): Job {
    const { sets, order, companions, sharing } = this;
    const controlled = [...new Set((order.with ?? []).flatMap((extra) => QUANTITY_OF[extra] ?? []))];
    const groupSize = order.groupSize ?? 1;
    const job = new Job(sharing.rows.length * companions.count, groupSize * companions.count, controlled);
    const timelines = new Map<number, Timeline>();
    const problems = new Array<Problem>(job.group);
    for (let k = 0; k < sharing.starts.length - 1; k += groupSize) {
      const leader = this.setIndex(sharing.rows[sharing.starts[k]]);
      const maturity = order.grid ? sets[leader].maturity : 1;
      const timeline = remember(timelines, maturity, () => {
        const shares = (order.grid?.times ?? [0]).map((time) => timeLeft(maturity, time) / maturity);
        const knots = [...new Set(shares)].filter((share) => share > 0).sort((a, b) => a - b);
        const indexes = new Map(knots.map((knot, index) => [knot, index]));
        return { indexes, planner: makePlanner(knots.length > 0 ? knots : [1], job.quantities > 1) };
      });
      for (let m = 0; m < job.group; m++) {
        problems[m] = companions.problem(sets[leader + Math.floor(m / companions.count)], m % companions.count);
      }
      this.addGroup(job, k, problems, timeline, scheme);
    }
    return job;
  }

  private addGroup(job: Job, k: number, problems: readonly Problem[], timeline: Timeline, scheme: SchemeName): void {
    const { starts, rows } = this.sharing;
    const members = this.companions.count;
    const length = starts[k + 1] - starts[k];
    const start = starts[k] * members;
    let lowGamma = Number.POSITIVE_INFINITY;
    let highGamma = Number.NEGATIVE_INFINITY;
    let solvable = true;
    for (let m = 0; m < job.group; m++) {
      lowGamma = Math.min(lowGamma, problems[m].gamma);
      highGamma = Math.max(highGamma, problems[m].gamma);
      solvable &&= isSolvable(problems[m], scheme);
      const first = starts[k + Math.floor(m / members)];
      for (let j = 0; j < length; j++)
        solvable = this.addPoint(job, start + m * length + j, rows[first + j], timeline) && solvable;
    }
    if (!solvable) {
      job.state.fill(UNSUPPORTED, start, start + job.group * length);
      return;
    }
    const leader = this.setIndex(rows[starts[k]]);
    const tolerance = this.tolerance(leader, this.sets[leader].maturity);
    const plan = timeline.planner.plan({
      problem: problems[0],
      lowGamma,
      highGamma,
      tolerance,
      unit: unitOf(this.sets[leader]),
    });
    for (let m = 0; m < job.group; m++) {
      job.solves.push({
        problem: problems[m],
        plan,
        tolerance,
        from: start + m * length,
        to: start + (m + 1) * length,
      });
    }
  }

  private addPoint(job: Job, point: number, row: number, timeline: Timeline): boolean {
    const index = this.setIndex(row);
    const set = this.sets[index];
    const remaining = this.remaining(set, row);
    job.spot[point] = (this.spot(set, row) * growth(set.rate - set.dividend, remaining)) / unitOf(set);
    job.tolerance[point] = this.tolerance(index, remaining);
    if (remaining === 0) job.state[point] = DONE;
    else if (this.order.grid) job.knot[point] = timeline.indexes.get(remaining / set.maturity) as number;
    return Math.abs(set.rate * set.maturity) < 10 && Math.abs(set.dividend * set.maturity) < 100;
  }

  /** The tolerance before discounting. */
  private tolerance(index: number, remaining: number): number {
    const { tolerances, tol } = this.order;
    return Math.max(tolerances ? tolerances[index] : tol, MIN_TOL) * growth(this.sets[index].rate, remaining);
  }
}

interface Timeline {
  /** The index of each knot. */
  readonly indexes: ReadonlyMap<number, number>;
  readonly planner: Planner;
}

/** A time that misses the maturity by rounding alone is the maturity. */
function timeLeft(maturity: number, time: number): number {
  const left = maturity - time;
  if (!(left > -1e-12 * maturity && time >= 0))
    throw new InputError(`time ${time} is not between 0 and the maturity ${maturity}`);
  return left < 1e-12 * maturity ? 0 : left;
}

export function growth(rate: number, years: number): number {
  return rate === 0 ? 1 : Math.exp(rate * years);
}

/** What one unit of the contract's spots is in money. */
export function unitOf(set: ParameterSet): number {
  return contractOf(set.payoff).struck ? set.strike : 1;
}
