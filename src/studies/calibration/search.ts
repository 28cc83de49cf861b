import type { Engine, Status } from '../../engine/types.js';
import { pause } from '../../io/pause.js';
import type { ParameterSet } from '../../model/parameters.js';

/** Sets of one contract that are solved on one mesh, so that their errors cancel in differences. */
export interface Run {
  readonly sets: readonly ParameterSet[];
  /** The error allowed, in money at maturity. */
  readonly tolerance: number;
}

/** In money at maturity. */
export interface PricedRun {
  readonly p: ArrayLike<number>;
  /** The largest of the sets' errors. */
  readonly error: number;
  /** `ok`, or the status of the first set that is not. */
  readonly status: Status;
}

/** An iteration written for one problem: it yields the runs that it needs next, and is resumed with their prices. */
export type Search<Result> = Generator<readonly Run[], Result, readonly PricedRun[]>;

/** Advances searches in step, so that one batch serves an iteration of them all. Those that finish drop out. */
export function* together<Result>(searches: readonly Search<Result>[]): Search<Result[]> {
  const steps = searches.map((search) => search.next());
  while (steps.some((step) => !step.done)) {
    const priced = yield steps.flatMap((step) => (step.done ? [] : step.value));
    let offset = 0;
    steps.forEach((step, index) => {
      if (step.done) return;
      steps[index] = searches[index].next(priced.slice(offset, offset + step.value.length));
      offset += step.value.length;
    });
  }
  return steps.map((step) => step.value as Result);
}

const BATCH_SETS = 4096;

/** The indexes of the runs in each batch. Runs of a batch have one size. */
function batchesOf(runs: readonly Run[]): number[][] {
  return [...new Set(runs.map((run) => run.sets.length))].flatMap((size) => {
    const members = [...runs.keys()].filter((index) => runs[index].sets.length === size);
    const most = Math.floor(BATCH_SETS / size);
    return Array.from({ length: Math.ceil(members.length / most) }, (_, i) => members.slice(i * most, (i + 1) * most));
  });
}

/** What a unit of money today is worth at the set's maturity. */
const growthOf = ({ rate, maturity }: ParameterSet) => Math.exp(rate * maturity);

/** Serves searches from an engine. */
export class Pricer {
  constructor(
    private readonly engine: Engine,
    private readonly signal?: AbortSignal,
  ) {}

  async price(runs: readonly Run[], verify = false): Promise<PricedRun[]> {
    const priced = new Array<PricedRun>(runs.length);
    await pause(this.signal);
    for (const members of batchesOf(runs)) {
      const groupSize = runs[members[0]].sets.length;
      const sets = members.flatMap((index) => runs[index].sets);
      const tolerances = sets.map(
        (set, index) => runs[members[Math.floor(index / groupSize)]].tolerance / (set.strike * growthOf(set)),
      );
      const { p, error, status } = await this.engine.price(sets, { groupSize, tolerances, verify });
      members.forEach((index, position) => {
        const span = [position * groupSize, (position + 1) * groupSize];
        const growth = growthOf(runs[index].sets[0]);
        priced[index] = {
          p: Array.from(p.subarray(...span), (price) => price * growth),
          error: Math.max(...error.subarray(...span)) * growth,
          status: status.slice(...span).find((word) => word !== 'ok') ?? 'ok',
        };
      });
      await pause(this.signal);
    }
    return priced;
  }

  async run<Result>(search: Search<Result>): Promise<Result> {
    let step = search.next();
    while (!step.done) step = search.next(await this.price(step.value));
    return step.value;
  }
}
