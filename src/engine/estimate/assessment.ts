import type { Tables } from '../batch/tables.js';
import type { Difference } from '../plan/bumps.js';
import { type Cohort, type Job, RATE, VALUE } from '../plan/job.js';
import { DEFERRED, DONE, PENDING } from '../task.js';
import { differenceAllowance, greekShare, vanishes } from './allowances.js';
import { magnitudeOf, marchRounding } from './rounding.js';
import { type Safeguards, safeguardsOf, type Weights } from './safeguards.js';
import { USUAL, Window } from './window.js';

/** What a point's last four levels allow, from best to worst, and the states that follow. */
const PASSED = 0;
const REFINE = 1;
const ROUNDED_OUT = 2;
const NEXT_STATE = [DONE, PENDING, DEFERRED];

/** The weights of a difference's distances from its two lesser extrapolations, and from its last level but one. */
const DIFFERENCE_WEIGHTS = { lesser: 3, earlier: 2, change: 1 };

function verdictOn(error: number, rounding: number, allowed: number): number {
  return error + rounding <= allowed ? PASSED : rounding > allowed / 2 ? ROUNDED_OUT : REFINE;
}

/** Extrapolates a cohort's pending points from four levels, and judges them. */
export class Assessment {
  private readonly window: Window;
  private readonly safeguards: Safeguards;
  /** The rounding error of an extrapolated value whose noise is 1. */
  private readonly unit: number = 0.5;
  private readonly march: number = 0.5;

  constructor(
    private readonly job: Job,
    private readonly cohort: Cohort,
    index: number,
    tables: readonly Tables[],
    epsilon: number,
  ) {
    this.window = new Window(job, cohort.plan, index, tables);
    this.safeguards = safeguardsOf(cohort.plan.regime);
    this.unit = 0.5 * epsilon * this.window.weights.gain;
    this.march = marchRounding(cohort.plan, this.window.level.grid.steps);
  }

  /** A point is done when it passes in every solve of its group, so the group's results come from the same levels. */
  judge(): void {
    const { solves } = this.cohort;
    const { starts, state, group, members, derivatives } = this.job;
    const differences = [...members.differences.values()];
    for (let i = 0; i < solves.length; i += group) {
      const first = solves[i];
      const length = starts[first + 1] - starts[first];
      for (let start = starts[first]; start < starts[first + 1]; start++) {
        let verdict = PASSED;
        for (let m = 0, point = start; m < group; m++, point += length) {
          if (state[point] !== PENDING) continue;
          verdict = Math.max(verdict, this.judgePrices(first + m, point));
          if (group > 1 && m % members.count !== 0) continue;
          if (derivatives.length > 0) verdict = Math.max(verdict, this.judgeDerivatives(point));
          for (let k = 0; k < differences.length; k++) {
            verdict = Math.max(verdict, this.judgeDifference(first + m, point, length, differences[k]));
          }
        }
        for (let m = 0, point = start; m < group; m++, point += length) {
          if (state[point] === PENDING) state[point] = NEXT_STATE[verdict];
        }
      }
    }
  }

  private judgePrices(solve: number, point: number): number {
    const { job, window } = this;
    const { plan } = this.cohort;
    window.lookAt(solve, point);
    window.estimatePrices(this.safeguards.prices);
    const estimate = plan.caution * window.estimate + plan.truncation;
    const noise = window.tables[3].noise[point * job.channels + VALUE];
    const rounding = this.unit * (noise + this.march * Math.max(magnitudeOf(job, plan, solve, point), noise));
    job.error[point] = estimate + rounding;
    return verdictOn(estimate, rounding, job.tolerance[point]);
  }

  private judgeDerivatives(point: number): number {
    const { job, window } = this;
    const { derivatives, values } = job;
    const { greeks, frozenGreeks } = this.safeguards;
    const { noise } = window.tables[3];
    window.measureDerivatives();
    let verdict = PASSED;
    for (let k = 0, weighed: Weights | undefined; k < derivatives.length; k++) {
      const channel = derivatives[k];
      const at = point * job.channels + channel;
      const weights = channel > RATE ? frozenGreeks : greeks;
      if (weights !== weighed) window.weigh(weights);
      weighed = weights;
      window.estimateDerivative(weights, channel);
      const allowed = greekShare(job, point, channel) * Math.max(Math.abs(values[at]), USUAL[channel]);
      verdict = Math.max(verdict, verdictOn(window.estimate, this.unit * noise[at], allowed));
    }
    return verdict;
  }

  /** @param stride the points from one member to the next */
  private judgeDifference(solve: number, point: number, stride: number, difference: Difference): number {
    const { job, window } = this;
    if (vanishes(job, solve, difference)) return PASSED;
    const { first, frozen } = difference;
    const w1 = job.weight[solve + first];
    const w2 = job.weight[solve + first + 1];
    const own = point * job.channels + VALUE;
    const one = own + first * stride * job.channels;
    const two = own + (first + 1) * stride * job.channels;
    const levels = window.tables.map(({ values }) => {
      const base = values[own + frozen];
      return w1 * (values[one + frozen] - base) + w2 * (values[two + frozen] - base);
    });
    const value = window.combine(levels, DIFFERENCE_WEIGHTS);
    const { noise } = window.tables[3];
    const rounding = this.unit * (1 + this.march) * (Math.abs(w1) * noise[one] + Math.abs(w2) * noise[two]);
    return verdictOn(window.estimate, rounding, differenceAllowance(job, solve, point, difference, Math.abs(value)));
  }
}
