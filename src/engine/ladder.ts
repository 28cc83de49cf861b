import { type Backend, orderOf } from '../backends/backend.js';
import { type Extrapolation, extrapolation, LEVELS } from '../numerics/extrapolation.js';
import { solveRung } from './batching.js';
import { distanceOf, leastError, tailFactor } from './caution.js';
import { REFINEMENTS } from './fitted-planner.js';
import { CURVATURE, DEFERRED, DONE, INACCURATE, type Job, PENDING, SLOPE, type Solve, UNSTABLE, VALUE } from './job.js';
import type { Plan } from './plan.js';
import { GAIN, READING_FIELDS } from './readings.js';
import { magnitudeOf, marchRounding } from './rounding.js';

/** The most node-steps that one level is given, in f32 and in f64, beyond the first five. */
const F32_WORK = 1e6;
const F64_WORK = 3e7;
/** The error allowed in each quantity, in tolerances, as a share of its value or of its usual size if that is more. */
const ALLOWANCE = [1, 20, 100, 100];

/** What a point's last four levels allow. */
const PASSED = 0;
const REFINE = 1;
const ROUNDED_OUT = 2;

/** Extrapolates a job's pending points from four levels, and judges them. */
class Assessment {
  private readonly extrapolations: Extrapolation[];
  /** What `estimate` last found. */
  private change = 0;
  private size = 0;

  constructor(
    private readonly job: Job,
    private readonly levels: readonly Float64Array[],
    private readonly rung: number,
    private readonly epsilon: number,
    /** By point and quantity: the differences on the rung before, which this one's replace. */
    private readonly changes: Float64Array,
  ) {
    const refinements = REFINEMENTS.slice(rung + 1 - LEVELS, rung + 1);
    this.extrapolations = [1, 2].map((order) => extrapolation(refinements, order));
  }

  /** A point is done when it passes in every solve of its group, so the group's results come from the same levels. */
  judgeGroup(solves: readonly Solve[], first: number): void {
    const { group, state } = this.job;
    const { from, to } = solves[first];
    for (let offset = 0; offset < to - from; offset++) {
      if (state[from + offset] !== PENDING) continue;
      let verdict = PASSED;
      for (let k = first; k < first + group; k++)
        verdict = Math.max(verdict, this.judge(solves[k], solves[k].from + offset));
      if (verdict === REFINE) continue;
      for (let k = first; k < first + group; k++) state[solves[k].from + offset] = verdict === PASSED ? DONE : DEFERRED;
    }
  }

  private judge(solve: Solve, point: number): number {
    const { job } = this;
    const { plan, problem } = solve;
    const weights = this.extrapolations[orderOf(plan.method) - 1];
    const magnitude = magnitudeOf(solve);
    const march = marchRounding(plan, this.rung);
    const tau = plan.level(0).schedule.knots[job.knot[point]].taus[0];
    const distance = distanceOf(problem.contract.breaks, job.spot[point], problem.deviation * Math.sqrt(tau));
    const factor = Math.max(plan.caution.factor, tailFactor(distance));
    let verdict = PASSED;
    for (let quantity = VALUE; quantity < job.quantities; quantity++) {
      const index = point * job.quantities + quantity;
      this.estimate(weights, index);
      if (quantity !== VALUE && !job.controlled.includes(quantity)) continue;
      const gain = this.levels[LEVELS - 1][index * READING_FIELDS + GAIN];
      const rounding = 0.5 * this.epsilon * magnitude * weights.gain * (gain + march);
      let allowed = job.tolerance[point] * ALLOWANCE[quantity];
      let error = factor * (plan.caution.twice ? Math.max(this.change, this.changes[index]) : this.change);
      this.changes[index] = this.change;
      if (quantity === VALUE) {
        error = Math.max(error, leastError(problem, distance, REFINEMENTS[this.rung])) + plan.truncation + rounding;
        job.error[point] = error;
      } else {
        error += rounding;
        const power = quantity === SLOPE ? 1 : quantity === CURVATURE ? 2 : 0;
        allowed *= Math.max(this.size, magnitude / (problem.deviation * job.spot[point]) ** power);
      }
      if (!(error <= allowed)) verdict = Math.max(verdict, rounding > allowed / 2 ? ROUNDED_OUT : REFINE);
    }
    return verdict;
  }

  /** Stores one quantity of p and q, and finds the larger of their sizes and of their error estimates. */
  private estimate({ value, checks }: Extrapolation, index: number): void {
    const { levels } = this;
    this.change = 0;
    this.size = 0;
    for (let frozen = 0; frozen < 2; frozen++) {
      const at = index * READING_FIELDS + frozen;
      const a = levels[0][at];
      const b = levels[1][at];
      const c = levels[2][at];
      const d = levels[3][at];
      const result = value[1] * b + value[2] * c + value[3] * d;
      this.job.values[2 * index + frozen] = result;
      this.size = Math.max(this.size, Math.abs(result));
      for (let k = 0; k < checks.length; k++) {
        const check = checks[k];
        this.change = Math.max(this.change, Math.abs(check[0] * a + check[1] * b + check[2] * c + check[3] * d));
      }
    }
  }
}

/** Refines until each pending point is done, or is deferred as beyond this backend. */
async function climb(backend: Backend, job: Job): Promise<void> {
  const most = backend.name === 'reference' ? F64_WORK : F32_WORK;
  const within = (solves: readonly Solve[], rung: number): Solve[] => {
    const fits = (plan: Plan): boolean => {
      if (rung >= REFINEMENTS.length) return false;
      const { work, mesh } = plan.level(rung);
      return backend.accepts(plan.method, mesh.nodes.length) && (rung <= LEVELS || work <= most);
    };
    for (const solve of solves) if (!fits(solve.plan)) job.settle(solve, DEFERRED);
    return job.pending(solves);
  };
  const changes = new Float64Array(job.points * job.quantities).fill(Number.POSITIVE_INFINITY);
  let solves = within(job.pending(job.solves), LEVELS - 1);
  const levels = await Promise.all(Array.from({ length: LEVELS }, (_, rung) => solveRung(backend, job, solves, rung)));
  for (let rung = LEVELS - 1; solves.length > 0; rung++) {
    const assessment = new Assessment(
      job,
      levels.map(({ table }) => table),
      rung,
      backend.epsilon,
      changes,
    );
    for (let first = 0; first < solves.length; first += job.group) assessment.judgeGroup(solves, first);
    solves = within(job.pending(solves), rung + 1);
    levels.shift();
    levels.push(await solveRung(backend, job, solves, rung + 1));
  }
}

/** Brings every pending point within its tolerance: on `backend` where it can, else on `exact`, else it says so. */
export async function solveToTolerance(job: Job, backend: Backend, exact: Backend): Promise<void> {
  await climb(backend, job);
  if (!job.state.includes(DEFERRED)) return;
  if (backend !== exact) {
    job.reopen();
    await climb(exact, job);
  }
  for (let point = 0; point < job.points; point++) {
    if (job.state[point] === DEFERRED) job.state[point] = Number.isFinite(job.error[point]) ? INACCURATE : UNSTABLE;
  }
}
