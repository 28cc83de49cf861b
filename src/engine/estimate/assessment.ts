import type { Tables } from '../batch/tables.js';
import type { Difference } from '../plan/bumps.js';
import { type MeshGroup, type Problems, RATE, VALUE } from '../plan/problems.js';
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

const RUN = 64;

function verdictOn(error: number, rounding: number, allowed: number): number {
  const otherwise = rounding > allowed / 2 ? ROUNDED_OUT : REFINE;
  return error + rounding <= allowed ? PASSED : otherwise;
}

/** Extrapolates a mesh group's pending points from four levels, and judges them. */
export class Assessment {
  private readonly window: Window;
  private readonly safeguards: Safeguards;
  private readonly differences: readonly Difference[];
  /** The rounding error of an extrapolated value whose noise is 1. */
  private readonly unit: number = 0.5;
  private readonly march: number = 0.5;

  constructor(
    private readonly problems: Problems,
    private readonly meshGroup: MeshGroup,
    index: number,
    tables: readonly Tables[],
    epsilon: number,
  ) {
    this.window = new Window(problems, meshGroup.plan, index, tables);
    this.safeguards = safeguardsOf(meshGroup.plan.regime);
    this.differences = [...problems.members.differences.values()];
    this.unit = 0.5 * epsilon * this.window.weights.gain;
    this.march = marchRounding(meshGroup.plan, this.window.level.grid.steps);
  }

  judge(): void {
    const { solves } = this.meshGroup;
    const { starts, group } = this.problems;
    for (let i = 0; i < solves.length; i += group) {
      const end = starts[solves[i] + 1];
      // Short calls spare V8 from compiling a loop both while it runs and for the next call.
      for (let from = starts[solves[i]]; from < end; from += RUN)
        this.judgeRun(solves[i], from, Math.min(from + RUN, end));
    }
  }

  /** A point is done when it passes in every solve of its group, so the group's results come from the same levels. */
  private judgeRun(first: number, from: number, to: number): void {
    const { starts, state, group, members, derivatives } = this.problems;
    const { differences } = this;
    const length = starts[first + 1] - starts[first];
    for (let start = from; start < to; start++) {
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

  private judgePrices(solve: number, point: number): number {
    const { problems, window } = this;
    const { plan } = this.meshGroup;
    window.lookAt(solve, point);
    window.estimatePrices(this.safeguards.prices);
    const estimate = plan.safetyFactor * window.estimate + plan.truncation;
    const noise = window.tables[3].noise[point * problems.channels + VALUE];
    const rounding = this.unit * (noise + this.march * Math.max(magnitudeOf(problems, plan, solve, point), noise));
    problems.error[point] = estimate + rounding;
    return verdictOn(estimate, rounding, problems.tolerance[point]);
  }

  private judgeDerivatives(point: number): number {
    const { problems, window } = this;
    const { derivatives, values } = problems;
    const { greeks, frozenGreeks } = this.safeguards;
    const { noise } = window.tables[3];
    window.measureDerivatives();
    let verdict = PASSED;
    for (let k = 0, weighed: Weights | undefined; k < derivatives.length; k++) {
      const channel = derivatives[k];
      const at = point * problems.channels + channel;
      const weights = channel > RATE ? frozenGreeks : greeks;
      if (weights !== weighed) window.weigh(weights);
      weighed = weights;
      window.estimateDerivative(weights, channel);
      const allowed = greekShare(problems, point, channel) * Math.max(Math.abs(values[at]), USUAL[channel]);
      verdict = Math.max(verdict, verdictOn(window.estimate, this.unit * noise[at], allowed));
    }
    return verdict;
  }

  /** @param stride the points from one member to the next */
  private judgeDifference(solve: number, point: number, stride: number, difference: Difference): number {
    const { problems, window } = this;
    if (vanishes(problems, solve, difference)) return PASSED;
    const { first, frozen } = difference;
    const w1 = problems.weight[solve + first];
    const w2 = problems.weight[solve + first + 1];
    const own = point * problems.channels + VALUE;
    const one = own + first * stride * problems.channels;
    const two = own + (first + 1) * stride * problems.channels;
    const levels = window.tables.map(({ values }) => {
      const base = values[own + frozen];
      return w1 * (values[one + frozen] - base) + w2 * (values[two + frozen] - base);
    });
    const value = window.combine(levels, DIFFERENCE_WEIGHTS);
    const { noise } = window.tables[3];
    const rounding = this.unit * (1 + this.march) * (Math.abs(w1) * noise[one] + Math.abs(w2) * noise[two]);
    return verdictOn(
      window.estimate,
      rounding,
      differenceAllowance(problems, solve, point, difference, Math.abs(value)),
    );
  }
}
