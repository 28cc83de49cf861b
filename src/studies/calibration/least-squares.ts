// Levenberg-Marquardt within bounds, written as a search so that many problems and starts share their batches.

import { type Search, together } from './search.js';

export type Vector = readonly number[];

export interface Problem {
  readonly lower: Vector;
  readonly upper: Vector;
  /** The residuals at each of some close points, good to `noise`. NaN marks a point that could not be evaluated. */
  residuals(points: readonly Vector[], noise: number): Search<Vector[]>;
}

export interface Optimum {
  readonly point: Vector;
  /** The root mean square of the residuals. */
  readonly loss: number;
  /** JᵀJ, where J is the Jacobian of the residuals. */
  readonly curvature: readonly Vector[];
  readonly converged: boolean;
}

export interface Effort {
  readonly iterations: number;
  /** The least noise worth asking for. A loss this small is a perfect fit. */
  readonly noise: number;
}

const BUMP = 0.03;
const LONGEST_STEP = 1.5;
const NEGLIGIBLE_GAIN = 1e-3;

function dot(a: Vector, b: Vector): number {
  return a.reduce((sum, value, i) => sum + value * b[i], 0);
}

export function rootMeanSquare(residuals: Vector): number {
  const loss = Math.sqrt(dot(residuals, residuals) / residuals.length);
  return Number.isNaN(loss) ? Number.POSITIVE_INFINITY : loss;
}

/** Solves (matrix + ridge·I)·x = right by Gauss-Jordan elimination. The sum is positive definite: no pivoting. */
export function solveRidged(matrix: readonly Vector[], ridge: number, right: Vector): number[] {
  const rows = matrix.map((row, i) => [...row.map((value, j) => (i === j ? value + ridge : value)), right[i]]);
  for (const i of rows.keys()) {
    rows[i] = rows[i].map((value) => value / rows[i][i]);
    for (const k of rows.keys()) if (k !== i) rows[k] = rows[k].map((value, j) => value - rows[k][i] * rows[i][j]);
  }
  return rows.map((row) => row[right.length]);
}

function gram(columns: readonly Vector[]): Vector[] {
  return columns.map((a) => columns.map((b) => dot(a, b)));
}

/** The residuals and, by central differences, the Jacobian's columns. */
function* linearise(problem: Problem, point: Vector, noise: number): Search<{ residuals: Vector; columns: Vector[] }> {
  const bumped = point.flatMap((_, i) => [BUMP, -BUMP].map((bump) => point.with(i, point[i] + bump)));
  const [residuals, ...others] = yield* problem.residuals([point, ...bumped], noise);
  const columns = point.map((_, i) => others[2 * i].map((up, k) => (up - others[2 * i + 1][k]) / (2 * BUMP) || 0));
  return { residuals, columns };
}

/** The damped Gauss-Newton step. A coordinate that it pushes against a bound is held there, and the rest solved again. */
function stepFrom(
  problem: Problem,
  point: Vector,
  columns: readonly Vector[],
  residuals: Vector,
  ridge: number,
): Vector {
  const { lower, upper } = problem;
  const step = solveRidged(
    gram(columns),
    ridge,
    columns.map((column) => -dot(column, residuals)),
  );
  const held = step.findIndex((move, i) => (move < 0 && point[i] <= lower[i]) || (move > 0 && point[i] >= upper[i]));
  if (held >= 0)
    return stepFrom(
      problem,
      point,
      columns.with(
        held,
        residuals.map(() => 0),
      ),
      residuals,
      ridge,
    );
  const shrink = Math.min(1, LONGEST_STEP / Math.max(...step.map(Math.abs)));
  return point.map((value, i) => Math.max(lower[i], Math.min(value + shrink * step[i], upper[i])));
}

/** A step, then a second with the same Jacobian, which brings it back to the floor of a curved valley. */
function* tryStep(
  problem: Problem,
  start: Vector,
  linear: { residuals: Vector; columns: Vector[] },
  ridge: number,
  noise: number,
) {
  const first = stepFrom(problem, start, linear.columns, linear.residuals, ridge);
  const [residuals] = yield* problem.residuals([first], noise);
  const loss = rootMeanSquare(residuals);
  if (!Number.isFinite(loss)) return { point: first, loss, ridge };
  const second = stepFrom(problem, first, linear.columns, residuals, 10 * ridge + dot(residuals, residuals));
  const secondLoss = rootMeanSquare((yield* problem.residuals([second], noise))[0]);
  return secondLoss < loss ? { point: second, loss: secondLoss, ridge } : { point: first, loss, ridge };
}

/** Minimises the residuals from a start whose loss is roughly known. Accuracy is bought only as the loss falls. */
export function* leastSquares(
  problem: Problem,
  start: Pick<Optimum, 'point' | 'loss'>,
  effort: Effort,
): Search<Optimum> {
  let { point, loss } = start;
  // The ridge is this share of the sum of squares, so it vanishes as a clean problem nears its answer.
  let damping = 0.1;
  let stalls = 0;
  for (let iteration = 0; ; iteration++) {
    const noise = Math.max(loss / 50, effort.noise);
    const linear = yield* linearise(problem, point, noise);
    loss = rootMeanSquare(linear.residuals);
    const converged = stalls >= 2 || loss < effort.noise / 20;
    if (converged || iteration === effort.iterations || !Number.isFinite(loss)) {
      return { point, loss, curvature: gram(linear.columns), converged };
    }
    const squares = dot(linear.residuals, linear.residuals);
    const trials = [damping / 10, damping * 3].map((share) => tryStep(problem, point, linear, share * squares, noise));
    const [best] = (yield* together(trials)).sort((a, b) => a.loss - b.loss);
    stalls = best.loss < loss * (1 - NEGLIGIBLE_GAIN) ? 0 : stalls + (best.loss < loss ? 1 : 0.5);
    damping = best.loss < loss ? Math.max(best.ridge / squares, 1e-6) : damping * 50;
    if (best.loss < loss) ({ point, loss } = best);
  }
}
