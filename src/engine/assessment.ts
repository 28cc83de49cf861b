import { FIELD, SYSTEM_FIELDS } from '../backends/backend.js';
import { timeValueSize } from '../model/contract.js';
import { extrapolation, LEVELS } from '../numerics/extrapolation.js';
import { distanceOf, leastError, tailFactor } from './caution.js';
import { REFINEMENTS } from './fitted-planner.js';
import { type Cohort, CURVATURE, DEFERRED, DONE, type Job, PENDING, RATE, SLOPE } from './job.js';
import type { Level } from './plan.js';
import { curvesByEquation, type Readings } from './readings.js';
import { magnitudeOf, marchRounding } from './rounding.js';

/** The error allowed in a derivative, in tolerances, as a share of its value or of its usual size if that is more. */
const ALLOWANCE = { slope: 20, curvature: 100, rate: 100 };

/** What a point's last four levels allow, from best to worst. */
const PASSED = 0;
const REFINE = 1;
const ROUNDED_OUT = 2;

function verdictOn(error: number, rounding: number, allowed: number): number {
  return error + rounding <= allowed ? PASSED : rounding > allowed / 2 ? ROUNDED_OUT : REFINE;
}

/** Extrapolates a job's pending points from four levels at a time, and judges them. */
export class Assessment {
  /** By point, what does not depend on the rung: the size of its time value, its factor of safety, and its least error. */
  private readonly size: Float64Array;
  private readonly factor: Float64Array;
  private readonly least: Float64Array;
  /** By point: the worst that was found of it on this rung. */
  private readonly verdicts: Uint8Array;
  /** By point and channel: the differences between this rung's levels, and those that the estimate rests on. */
  private readonly changes: Float64Array;
  private readonly doubts: Float64Array;

  constructor(
    private readonly job: Job,
    cohorts: readonly Cohort[],
    private readonly epsilon: number,
  ) {
    this.size = new Float64Array(job.points);
    this.factor = new Float64Array(job.points);
    this.least = new Float64Array(job.points);
    this.verdicts = new Uint8Array(job.points);
    this.changes = new Float64Array(job.values.length).fill(Number.POSITIVE_INFINITY);
    this.doubts = new Float64Array(job.values.length);
    for (const cohort of cohorts) this.measure(cohort);
  }

  /** @param levels the readings of this rung and the three before, coarsest first */
  judge(cohort: Cohort, rung: number, levels: readonly Readings[]): void {
    const { plan, solves } = cohort;
    const { weights, gain } = extrapolation(REFINEMENTS.slice(rung + 1 - LEVELS, rung + 1));
    const unit = 0.5 * this.epsilon * gain;
    this.extrapolate(solves, weights, levels, plan.caution.twice);
    this.judgeValues(cohort, rung, unit);
    if (this.job.derivatives) this.judgeDerivatives(cohort, plan.level(rung), unit);
    this.conclude(solves);
  }

  private measure({ plan, solves }: Cohort): void {
    const { systems, starts, spot, knot } = this.job;
    const { contract, caution } = plan;
    const { knots } = plan.level(0).schedule;
    for (let i = 0; i < solves.length; i++) {
      const row = solves[i] * SYSTEM_FIELDS;
      for (let point = starts[solves[i]]; point < starts[solves[i] + 1]; point++) {
        const deviation = Math.sqrt(2 * systems[row + FIELD.diffusion] * knots[knot[point]].taus[0]);
        const distance = distanceOf(contract.breaks, spot[point], deviation);
        const size = timeValueSize(contract, deviation);
        this.size[point] = size;
        this.factor[point] = Math.max(caution.factor, tailFactor(distance));
        this.least[point] = leastError(size, systems[row + FIELD.gamma], distance);
      }
    }
  }

  private extrapolate(solves: Int32Array, w: Float64Array, levels: readonly Readings[], twice: boolean): void {
    const { changes, doubts } = this;
    const { starts, state, values, channels } = this.job;
    const [first, second, third, fourth] = levels.map(({ table }) => table);
    for (let i = 0; i < solves.length; i++) {
      for (let point = starts[solves[i]]; point < starts[solves[i] + 1]; point++) {
        if (state[point] !== PENDING) continue;
        for (let at = point * channels; at < (point + 1) * channels; at++) {
          const a = first[at];
          const b = second[at];
          const c = third[at];
          const d = fourth[at];
          const change = Math.max(
            Math.abs(w[5] * b + w[6] * c + w[7] * d),
            Math.abs(w[8] * a + w[9] * b + w[10] * c + w[11] * d),
          );
          values[at] = w[1] * b + w[2] * c + w[3] * d;
          doubts[at] = twice ? Math.max(change, changes[at]) : change;
          changes[at] = change;
        }
      }
    }
  }

  /** @param unit the rounding error of an extrapolated value whose size is 1 */
  private judgeValues({ plan, solves }: Cohort, rung: number, unit: number): void {
    const { doubts, factor, least, size, verdicts } = this;
    const { systems, starts, state, spot, tolerance, error, channels } = this.job;
    const level = plan.level(rung);
    const march = marchRounding(plan, rung);
    const cube = REFINEMENTS[rung] ** 3;
    for (let i = 0; i < solves.length; i++) {
      const start = starts[solves[i]];
      for (let point = start; point < starts[solves[i] + 1]; point++) {
        if (state[point] !== PENDING) continue;
        const gain = level.stencil(spot[point], point - start).gains[0] + march;
        const rounding = unit * gain * magnitudeOf(plan.method, systems, solves[i], size[point]);
        const doubt = factor[point] * Math.max(doubts[point * channels], doubts[point * channels + 1]);
        const estimate = Math.max(doubt, least[point] / cube) + plan.truncation;
        error[point] = estimate + rounding;
        verdicts[point] = verdictOn(estimate, rounding, tolerance[point]);
      }
    }
  }

  private judgeDerivatives({ plan, solves }: Cohort, level: Level, unit: number): void {
    const { doubts, factor, size, verdicts } = this;
    const { systems, starts, state, spot, knot, tolerance, values, channels, controlled } = this.job;
    const byEquation = curvesByEquation(plan);
    for (let i = 0; i < solves.length; i++) {
      const start = starts[solves[i]];
      const diffusion = systems[solves[i] * SYSTEM_FIELDS + FIELD.diffusion];
      for (let point = start; point < starts[solves[i] + 1]; point++) {
        if (state[point] !== PENDING) continue;
        const { gains } = level.stencil(spot[point], point - start);
        const time = level.schedule.knots[knot[point]];
        const width = Math.sqrt(2 * diffusion * time.taus[0]) * spot[point];
        const noise = unit * magnitudeOf(plan.method, systems, solves[i], size[point]);
        for (let channel = SLOPE; channel < channels; channel++) {
          if (((controlled >> channel) & 1) === 0) continue;
          let gain = gains[0] * time.gain;
          let span = time.taus[0];
          let allowance = ALLOWANCE.rate;
          if (channel < CURVATURE) {
            gain = gains[1];
            span = width;
            allowance = ALLOWANCE.slope;
          } else if (channel < RATE) {
            gain = byEquation && channel === CURVATURE ? gain / (diffusion * spot[point] * spot[point]) : gains[2];
            span = width * width;
            allowance = ALLOWANCE.curvature;
          }
          const at = point * channels + channel;
          const allowed = allowance * tolerance[point] * Math.max(Math.abs(values[at]), size[point] / span);
          verdicts[point] = Math.max(verdicts[point], verdictOn(factor[point] * doubts[at], noise * gain, allowed));
        }
      }
    }
  }

  /** A point is done when it passes in every solve of its group, so the group's results come from the same levels. */
  private conclude(solves: Int32Array): void {
    const { verdicts } = this;
    const { starts, state, group } = this.job;
    for (let i = 0; i < solves.length; i += group) {
      const start = starts[solves[i]];
      const length = starts[solves[i] + 1] - start;
      const end = start + group * length;
      for (let point = start; point < start + length; point++) {
        if (state[point] !== PENDING) continue;
        let verdict = PASSED;
        for (let each = point; each < end; each += length) verdict = Math.max(verdict, verdicts[each]);
        const next = verdict === PASSED ? DONE : verdict === REFINE ? PENDING : DEFERRED;
        for (let each = point; each < end; each += length) state[each] = next;
      }
    }
  }
}
