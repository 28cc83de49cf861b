// The terms of safeguards.ts that early exercise adds to an error estimate.
import { floorNow } from '../../model/obstacle.js';
import { type Problems, VALUE } from '../plan/problems.js';
import type { Weights } from './safeguards.js';

/** A window at a point whose prices it has extrapolated. */
export interface AtPoint {
  readonly problems: Problems;
  readonly solve: number;
  readonly point: number;
  readonly refinement: number;
  readonly steps: number;
  readonly small: number;
  readonly stuck: number;
  readonly cappedStrength: number;
  readonly change: number;
}

/** The obstacle's pace, and from p's excess over it about the square of the spot's deviations from the boundary. */
function boundaryAt({ problems, solve, point }: AtPoint): { growth: number; away: number } {
  const obstacle = problems.obstacles[solve];
  const { sign, rate, yield: dividend } = obstacle;
  const spot = problems.spot[point];
  const growth = Math.abs(rate) * Math.exp(rate) + Math.abs(dividend) * Math.max(sign * spot, 1);
  const excess = problems.values[point * problems.channels + VALUE] - floorNow(obstacle, spot);
  return { growth, away: Math.max(excess, 0) / (growth + 1e-30) };
}

/** @param usual the size of the derivative near the money */
export function greekExerciseTerms(at: AtPoint, w: Weights, usual: number): number {
  const { refinement: m, change } = at;
  const { growth, away } = boundaryAt(at);
  const jump = (growth * usual) / at.problems.size[at.point];
  const close = (w.closeChange * change + (jump * (w.closePasting + w.closeCoarsePasting / m)) / m) / m;
  return close / (1 + 10 * away) + (w.edgeChange * change + (w.edgePasting * jump) / m) / (1 + m * m * away);
}

export function priceExerciseTerms(at: AtPoint, w: Weights): number {
  const { problems, solve, point, refinement: m } = at;
  const { sign, owed } = problems.obstacles[solve];
  const { growth, away } = boundaryAt(at);
  const size = problems.size[point];
  const timeValue = problems.values[point * problems.channels + VALUE];
  const gap = timeValue - problems.values[point * problems.channels + VALUE + 1];
  // A price far out of the money owes little to exercise.
  const share = Math.sqrt(Math.min(Math.abs(timeValue + Math.max(sign * (problems.spot[point] - 1), 0)) / size, 1));
  const near = 1 / (1 + (10 * problems.distance[point]) ** 2);
  const jam = w.jam * at.stuck * at.cappedStrength;
  const kinks =
    w.dividend * Math.min(owed[owed.length - 1], size) + size * (w.near * near + jam) + w.nearPasting * near * growth;
  const { a, gamma } = problems.system(solve);
  // It counts only where the gap is of the order of 1/γ, and shocks come often enough to hold p down.
  const layer = gamma > 0 && gap > 0 ? Math.min(a * Math.expm1(Math.min(gamma * gap, 60)), 1) / gamma : 0;
  const pace = ((gamma * growth) / at.steps) ** 2;
  const reach = Math.min((gamma * growth * size) / m ** 2, 1);
  const drag = layer * ((w.drag * pace) / (1 + pace) + w.coarseDrag * reach);
  const pasting = w.pasting + w.coarsePasting / m + (w.closePasting + w.closeCoarsePasting / m) / (1 + 10 * away);
  const stuck = (w.closeStuck * at.small * size * at.stuck) / (1 + away);
  return drag + stuck + (share * (growth * pasting + kinks)) / (m * m);
}
