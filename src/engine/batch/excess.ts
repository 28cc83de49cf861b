import { epsilonOf, isPaperMethod, samplesPerSystem } from '../../backends/backend.js';
import { mertonLogs } from '../../model/merton.js';
import { floorAt, obstacleLevel, obstacleSlope, owedNow } from '../../model/obstacle.js';
import { type Floats, SAMPLE, SAMPLE_SIZE, SYSTEM, SYSTEM_SIZE } from '../../numerics/layout.js';
import type { Problems } from '../plan/problems.js';
import type { Solved } from './level.js';

/** A node within this many roundoffs of the obstacle is on it. */
const CONTACT = 8;

/** How far p and q lie above the obstacle, at the nodes that were read back of one American solve. */
export class Excess {
  readonly nodes: Float64Array;
  readonly sign: number;
  /** The obstacle now, as in `OBSTACLE`. */
  readonly slope: number;
  readonly level: number;
  private readonly samples: Floats;
  /** Where the sample of the leftmost node would be, and the step to the next. */
  private readonly origin: number;
  private readonly stride: number;
  /** What turns the samples into the time values of p and q. */
  private readonly shifts = [0, 0];
  private readonly roundoff: number;

  /** @param i the solve's place in its mesh group */
  constructor(problems: Problems, { plan, solves, level, batch, result, first }: Solved, i: number) {
    const obstacle = problems.obstacles[solves[i]];
    const start = batch.systems[(first + i) * SYSTEM_SIZE + SYSTEM.first] | 0;
    this.nodes = level.mesh.nodes;
    this.sign = obstacle.sign;
    this.slope = obstacleSlope(obstacle, 1);
    this.level = obstacleLevel(obstacle, 1, this.slope, owedNow(obstacle));
    this.samples = result.samples;
    this.stride = this.sign * SAMPLE_SIZE;
    this.origin = (first + i) * samplesPerSystem(batch) + SAMPLE_SIZE * ((this.sign > 0 ? 0 : batch.nodes - 1) - start);
    this.roundoff = CONTACT * epsilonOf({ double: result.samples.BYTES_PER_ELEMENT === 8 });
    if (!isPaperMethod(plan.method)) return;
    const system = problems.system(solves[i]);
    this.shifts = mertonLogs(system, 1).map((log) => log / system.gamma);
  }

  /** The obstacle less the payoff. */
  floor(spot: number): number {
    return floorAt(this.sign * (spot - 1), this.slope, this.level);
  }

  /** The size of the numbers that were added up at a node. */
  magnitude(node: number): number {
    const at = this.origin + this.stride * node;
    const sum = Math.abs(this.samples[at + SAMPLE.value]) + Math.abs(this.samples[at + SAMPLE.gap]);
    return sum + Math.abs(this.level) + Math.abs(this.slope * (this.nodes[node] - 1));
  }

  /** Exactly 0 where the node is in the exercise region. */
  at(node: number, frozen: number): number {
    const at = this.origin + this.stride * node;
    const value = this.samples[at + SAMPLE.value] - frozen * this.samples[at + SAMPLE.gap] + this.shifts[frozen];
    const excess = value - this.floor(this.nodes[node]);
    return excess <= this.roundoff * this.magnitude(node) ? 0 : excess;
  }
}
