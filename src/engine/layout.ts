import { InputError } from '../errors.js';
import { contractOf } from '../model/contract.js';
import type { ParameterSet } from '../model/parameters.js';
import type { Problem } from '../model/problem.js';
import { Companions } from './companions.js';
import { CURVATURE, DONE, Job, RATE, SLOPE, UNSUPPORTED, VALUE } from './job.js';
import { MIN_TOL } from './options.js';
import { type Planner, type Reading, remember } from './plan.js';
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

export type PlannerFactory = (reading: Reading) => Planner;

const CHANNEL_OF: Partial<Record<Extra, number>> = {
  delta: SLOPE,
  delta_q: SLOPE + 1,
  convexity: CURVATURE,
  convexity_q: CURVATURE + 1,
  theta: RATE,
  theta_q: RATE + 1,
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
    const controlled = (order.with ?? []).reduce((bits, extra) => bits | (1 << (CHANNEL_OF[extra] ?? VALUE)), 0);
    const groupSize = order.groupSize ?? 1;
    const solves = sharing.starts.length - 1;
    const { count } = companions;
    const job = new Job(solves * count, sharing.rows.length * count, groupSize * count, controlled);
    const timelines = new Map<number, Timeline>();
    const timelineOf = (maturity: number): Timeline =>
      remember(timelines, maturity, () => this.timeline(maturity, job, makePlanner));
    const plain = order.grid ? undefined : timelineOf(1);
    const problems = new Array<Problem>(job.group);
    for (let k = 0; k < solves; k += groupSize) {
      const leader = this.setIndex(sharing.rows[sharing.starts[k]]);
      for (let m = 0; m < job.group; m++)
        problems[m] = companions.problem(sets[leader + Math.floor(m / count)], m % count);
      this.addGroup(job, k, problems, plain ?? timelineOf(sets[leader].maturity), scheme);
    }
    return job;
  }

  private timeline(maturity: number, job: Job, makePlanner: PlannerFactory): Timeline {
    const { grid } = this.order;
    const shares = (grid?.times ?? [0]).map((time) => timeLeft(maturity, time) / maturity);
    const knots = [...new Set(shares)].filter((share) => share > 0).sort((a, b) => a - b);
    const reading = {
      knots: knots.length > 0 ? knots : [1],
      derivatives: job.derivatives,
      places: grid?.spots.length ?? this.sharing.starts[1],
    };
    return { indexes: new Map(knots.map((knot, index) => [knot, index])), planner: makePlanner(reading) };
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
      job.starts[k * members + m + 1] = start + (m + 1) * length;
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
    const unit = unitOf(this.sets[leader]);
    const plan = timeline.planner.plan({ problem: problems[0], lowGamma, highGamma, tolerance, unit });
    for (let m = 0; m < job.group; m++) job.add(k * members + m, problems[m], plan, tolerance);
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
