import { isPaperMethod } from '../../backends/backend.js';
import { OUTCOME, OUTCOME_SIZE } from '../../numerics/layout.js';
import type { Plan } from '../plan/plan.js';
import type { Problems } from '../plan/problems.js';
import type { Solved } from './level.js';
import { readAmerican } from './read-american.js';
import { readEuropean } from './read-european.js';
import type { Tables } from './tables.js';

/** Fresh memory costs more than reading into it, so some is kept from one chunk to the next. */
const SPARE: ArrayBuffer[] = [];
const MOST_SPARE = { count: 8, bytes: 2 ** 22 };

/** What one level says at the pending points. A point whose solve was unsound reads NaN. */
export class LevelValues implements Tables {
  readonly values: Float64Array;
  readonly roughness: Float32Array;
  readonly noise: Float32Array;
  /** Whether the roughness and the noise will be looked at. */
  withDoubts = true;
  /** Under the paper's schemes, the solve with the greatest stiffness. */
  stiffest: { plan: Plan; solve: number; stiffness: number } | undefined;

  constructor(private readonly problems: Problems) {
    const { length } = problems.values;
    const spare = SPARE.pop();
    const buffer = spare && spare.byteLength >= 16 * length ? spare : new ArrayBuffer(16 * length);
    this.values = new Float64Array(buffer, 0, length);
    this.roughness = new Float32Array(buffer, 8 * length, length);
    this.noise = new Float32Array(buffer, 12 * length, length);
  }

  /** Hands its memory on to a later level. */
  release(): void {
    const { buffer } = this.values;
    if (SPARE.length < MOST_SPARE.count && buffer.byteLength <= MOST_SPARE.bytes) SPARE.push(buffer as ArrayBuffer);
  }

  readonly read = (solved: Solved): void => {
    const { problems } = this;
    const { plan, solves, batch, result, first } = solved;
    const isPaper = isPaperMethod(plan.method);
    if (problems.american) readAmerican(problems, solved, this);
    else readEuropean(problems, solved, this, this.withDoubts);
    for (let i = 0, at = first * OUTCOME_SIZE; i < solves.length; i++, at += OUTCOME_SIZE) {
      const solve = solves[i];
      if (result.outcomes[at + OUTCOME.steps] !== batch.steps) {
        this.values.fill(
          Number.NaN,
          problems.starts[solve] * problems.channels,
          problems.starts[solve + 1] * problems.channels,
        );
      }
      const stiffness = result.outcomes[at + OUTCOME.stiffness];
      if (isPaper && stiffness > (this.stiffest?.stiffness ?? 0)) this.stiffest = { plan, solve, stiffness };
    }
  };
}
