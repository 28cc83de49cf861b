// Turns sets into problems free of units.
import { contractOf, timeValueSize } from '../../model/contract.js';
import { dividendsLeft, worthOf } from '../../model/dividends.js';
import { type Obstacle, obstacleOf } from '../../model/obstacle.js';
import { growth } from '../../model/problem.js';
import type { SetColumns } from '../../model/set-columns.js';
import { SYSTEM, SYSTEM_SIZE } from '../../numerics/layout.js';
import { DONE, type Request, rowsPerSet, timeLeft, toleranceOf, UNSUPPORTED } from '../task.js';
import { Members, type Variant } from './bumps.js';
import { type Demand, type Plan, type Planner, type Reading, remember } from './plan.js';
import { derivativesOf, Problems } from './problems.js';
import { type Sharing, shareSpots, unshared } from './sharing.js';
import { NO_FORWARD, whyUnsupported } from './support.js';

/** The least reach of a mesh in deviations, by what is read from it. */
const REACH = { values: 3, derivatives: 5, differences: 5.5 };

/** The times of the sets of one maturity. */
interface Timeline {
  readonly planner: Planner;
  /** By time of the grid: the years left, and the number of that time among those solved for. */
  readonly left: readonly number[];
  readonly numbers: readonly number[];
}

/** What a planner is told, kept in one object that is filled again for each group. */
class Draft implements Demand, Variant {
  set = 0;
  contract = contractOf('call');
  deviation = 0.5;
  a = 0.5;
  c = 0.5;
  drift = 0.5;
  gamma = 0.5;
  rate = 0.5;
  lowGamma = 0.5;
  highGamma = 0.5;
  tolerance = 0.5;
  unit = 0.5;
  forward = 0.5;
  obstacle: Obstacle | undefined;
  private payoff = 'call';

  read(sets: SetColumns, i: number): void {
    if (sets.payoff[i] !== this.payoff) {
      this.payoff = sets.payoff[i];
      this.contract = contractOf(this.payoff);
    }
    const maturity = sets.maturity[i];
    const aversion = sets.gamma[i] * sets.quantity[i] * (this.contract.scale ?? sets.strike[i]);
    this.set = i;
    this.deviation = sets.sigma[i] * Math.sqrt(maturity);
    this.a = sets.nu01[i] * maturity;
    this.c = sets.nu10[i] * maturity;
    this.drift = sets.mu[i] * maturity;
    this.gamma = sets.side[i] === 'buyer' ? aversion : -aversion;
    this.rate = sets.rate[i] * maturity;
    this.unit = this.contract.struck ? sets.strike[i] : 1;
  }
}

function writeForwards(
  to: Float64Array,
  at: number,
  spots: readonly number[],
  owed: number,
  leverage: number,
  unit: number,
): void {
  for (let s = 0; s < spots.length; s++) to[at + s] = ((spots[s] - owed) * leverage) / unit;
}

/**
 * The problems for some sets, all American or all European. Each share of `sharing` is a solve for each member in turn, with
 * a point for each row of its sets.
 */
export class Planned {
  readonly problems: Problems;
  readonly sharing: Sharing;
  /** Why points are unsupported. */
  readonly reasons = new Set<string>();
  private readonly rows: number;
  private readonly drafts: Draft[];
  private readonly timelines = new Map<number, Timeline>();

  constructor(
    readonly sets: SetColumns,
    readonly request: Request,
    american: boolean,
    private readonly plannerFor: (reading: Reading) => Planner,
  ) {
    const { grid, groupSize = 1, tolerances } = request;
    const members = new Members(request.with, american);
    this.rows = rowsPerSet(request);
    this.sharing = american || grid || groupSize > 1 || tolerances ? unshared(sets.count) : shareSpots(sets);
    const shares = this.sharing.starts.length - 1;
    const solves = shares * members.count;
    const points = sets.count * this.rows * members.count;
    const derivatives = derivativesOf(request.with, american);
    this.problems = new Problems(solves, points, groupSize * members.count, members, derivatives, american);
    this.drafts = Array.from({ length: this.problems.group }, () => new Draft());
    const plain = grid ? undefined : this.timeline(1);
    for (let k = 0; k < shares; k += groupSize) {
      const maturity = sets.maturity[this.sharing.sets[this.sharing.starts[k]]];
      this.addGroup(k, plain ?? remember(this.timelines, maturity, () => this.timeline(maturity)));
    }
  }

  private timeline(maturity: number): Timeline {
    const { problems } = this;
    const left = (this.request.grid?.times ?? [0]).map((time) => timeLeft(maturity, time));
    const taus = [...new Set(left.map((years) => years / maturity))].filter((tau) => tau > 0).sort((a, b) => a - b);
    const numbers = new Map(taus.map((tau, number) => [tau, number]));
    const withRates = problems.derivatives.length > 0;
    const reach = REACH[problems.members.differences.size > 0 ? 'differences' : withRates ? 'derivatives' : 'values'];
    const planner = this.plannerFor({ taus: taus.length > 0 ? taus : [1], withRates, reach });
    return { planner, left, numbers: left.map((years) => numbers.get(years / maturity) ?? 0) };
  }

  /** Adds the solves that share a plan with the first of share k. */
  private addGroup(k: number, timeline: Timeline): void {
    const { problems, sets, drafts, request } = this;
    const { starts, sets: sorted } = this.sharing;
    const { count } = problems.members;
    const leader = drafts[0];
    const first = k * count;
    const length = (starts[k + 1] - starts[k]) * this.rows;
    let reason: string | undefined;
    for (let m = 0; m < problems.group; m++) {
      const set = sorted[starts[k] + (m < count ? 0 : Math.floor(m / count))];
      const draft = drafts[m];
      draft.read(sets, set);
      if (count > 1) problems.weight[first + m] = problems.members.apply(m % count, draft);
      draft.tolerance = toleranceOf(request, set) * growth(sets.rate[set], sets.maturity[set]);
      leader.lowGamma = m === 0 ? draft.gamma : Math.min(leader.lowGamma, draft.gamma);
      leader.highGamma = m === 0 ? draft.gamma : Math.max(leader.highGamma, draft.gamma);
      reason ??= whyUnsupported(draft, sets.dividend[set] * sets.maturity[set], request.scheme);
      if (problems.american && !reason) reason = this.addObstacle(first + m, draft, set);
      problems.starts[first + m + 1] = problems.starts[first + m] + length;
    }
    if (reason) {
      this.reasons.add(reason);
      problems.state.fill(UNSUPPORTED, problems.starts[first], problems.starts[first + problems.group]);
      return;
    }
    const plan = timeline.planner(leader);
    for (let m = 0; m < problems.group; m++) {
      const share = k + (m < count ? 0 : Math.floor(m / count));
      problems.add(first + m, drafts[m], plan, leader.tolerance);
      if (problems.american)
        problems.systems[(first + m) * SYSTEM_SIZE + SYSTEM.twoSided] = Number(problems.obstacles[first + m].yield < 0);
      if (request.grid) this.addSurface(problems.starts[first + m], share, drafts[m], plan, timeline);
      else this.addSpots(problems.starts[first + m], share, drafts[m], plan);
    }
  }

  private addObstacle(solve: number, draft: Draft, set: number): string | undefined {
    const { sets } = this;
    const maturity = sets.maturity[set];
    const dividend = sets.dividend[set];
    const rate = draft.rate === sets.rate[set] * maturity ? sets.rate[set] : draft.rate / maturity;
    const dividends = dividendsLeft(sets.exdiv?.[set], maturity);
    const terms = { payoff: sets.payoff[set], strike: draft.unit, maturity, rate, dividend };
    draft.obstacle = obstacleOf(terms, dividends);
    draft.forward =
      ((sets.spot[set] - worthOf(dividends, rate - dividend)) * growth(rate - dividend, maturity)) / draft.unit;
    this.problems.obstacles[solve] = draft.obstacle;
    return draft.forward > 0 ? undefined : NO_FORWARD;
  }

  private addSpots(start: number, share: number, draft: Draft, plan: Plan): void {
    const { problems, sets } = this;
    const { starts, sets: sorted } = this.sharing;
    const size = timeValueSize(draft.contract, draft.deviation);
    const first = sorted[starts[share]];
    const maturity = sets.maturity[first];
    const carry = sets.rate[first] - sets.dividend[first];
    const leverage = growth(carry, maturity);
    for (let j = starts[share], point = start; j < starts[share + 1]; j++, point++) {
      const set = sorted[j];
      const owed = sets.exdiv ? worthOf(dividendsLeft(sets.exdiv[set], maturity), carry) : 0;
      problems.spot[point] = problems.american ? draft.forward : ((sets.spot[set] - owed) * leverage) / draft.unit;
      problems.tolerance[point] = draft.tolerance;
      problems.size[point] = size;
      problems.log[point] = problems.spot[point] === 1 ? 0 : Math.log(problems.spot[point]);
      problems.place[point] = plan.place(problems.spot[point], problems.log[point]);
      this.locate(point, plan, draft.deviation, plan.deviation);
    }
  }

  private addSurface(start: number, set: number, draft: Draft, plan: Plan, timeline: Timeline): void {
    const { problems, sets, request } = this;
    const { spots = [], times = [] } = request.grid ?? {};
    const maturity = sets.maturity[set];
    const carry = sets.rate[set] - sets.dividend[set];
    for (let t = 0, point = start; t < times.length; t++, point += spots.length) {
      const left = timeline.left[t];
      const root = Math.sqrt(left / maturity);
      const owed = worthOf(dividendsLeft(sets.exdiv?.[set], maturity, times[t]), carry);
      const end = point + spots.length;
      problems.time.fill(timeline.numbers[t], point, end);
      problems.tolerance.fill(toleranceOf(request, set) * growth(sets.rate[set], left), point, end);
      problems.size.fill(timeValueSize(draft.contract, draft.deviation * root), point, end);
      writeForwards(problems.spot, point, spots, owed, growth(carry, left), draft.unit);
      this.addTime(point, end, t > 0, plan, draft.deviation * root, plan.deviation * root);
    }
  }

  /** @param follows whether the points before are those of another time, whose forwards may be the same */
  private addTime(start: number, end: number, follows: boolean, plan: Plan, deviation: number, widest: number): void {
    const { spot, log, place, state } = this.problems;
    for (let point = start, before = 2 * start - end; point < end; point++, before++) {
      const isKnown = follows && spot[point] === spot[before];
      log[point] = isKnown ? log[before] : Math.log(spot[point]);
      place[point] = isKnown ? place[before] : plan.place(spot[point], log[point]);
      if (deviation === 0 && spot[point] > 0) state[point] = DONE;
      else this.locate(point, plan, deviation, widest);
    }
  }

  /**
   * Measures a point's distance from the strikes, and settles it where that is so great that no time value is left.
   * @param widest the plan's deviation at the point's time
   */
  private locate(point: number, plan: Plan, deviation: number, widest: number): void {
    const { problems } = this;
    const spot = problems.spot[point];
    if (!(spot > 0)) {
      problems.state[point] = UNSUPPORTED;
      this.reasons.add(NO_FORWARD);
      return;
    }
    const x = problems.log[point];
    const { logs } = plan.contract;
    const reach = plan.reach * widest;
    let nearest = Number.POSITIVE_INFINITY;
    let isClear = true;
    for (let k = 0; k < logs.length; k++) {
      nearest = Math.min(nearest, Math.abs(x - logs[k]));
      isClear &&= logs[k] - x > reach || x - logs[k] > reach + (widest * widest) / 2;
    }
    problems.distance[point] = nearest / deviation;
    if (isClear) {
      problems.state[point] = DONE;
      problems.error[point] = plan.truncation;
    }
  }
}
