// Which of a run's sets are verified, before anything is known of their errors.
import { unitSampler } from '../../sampling/sampler.js';

const SEED = 1;

export interface Range {
  readonly from: number;
  readonly to: number;
  /** Indexes of the sets at the extremes of the axes. */
  readonly corners: readonly number[];
}

/** At most `count` of the items, evenly spread from the first to the last. */
export function spreadOver<Item>(items: readonly Item[], count: number): Item[] {
  const kept = Math.min(items.length, count);
  return Array.from({ length: kept }, (_, k) => items[Math.round((k * (items.length - 1)) / Math.max(kept - 1, 1))]);
}

/** One index from each of `count` equal stretches of the range, leaving out those `taken`, which are sorted. */
function* stratified({ from, to }: Range, count: number, taken: readonly number[]): Generator<number> {
  const size = to - from - taken.length;
  if (count === 0) return;
  const draw = unitSampler('random', 1, count, SEED);
  const edge = (stretch: number): number => (stretch === count ? size : Math.floor(stretch * (size / count)));
  let skipped = 0;
  for (let stretch = 0; stretch < count; stretch++) {
    const index = from + edge(stretch) + Math.floor(draw(stretch, 0) * (edge(stretch + 1) - edge(stretch)));
    while (taken[skipped] <= index + skipped) skipped++;
    yield index + skipped;
  }
}

/** Some corners of a run, and a seeded sample of the rest. */
export class Sample {
  private readonly corners: number[];
  private readonly others: Generator<number>;
  private upcoming: number | undefined;

  constructor(range: Range, count: number, mostCorners: number) {
    const corners = [...new Set(range.corners)].filter((index) => index >= range.from && index < range.to);
    this.corners = spreadOver(
      corners.sort((a, b) => a - b),
      Math.min(mostCorners, count),
    );
    this.others = stratified(range, count - this.corners.length, this.corners);
    this.upcoming = this.others.next().value;
  }

  /** The offsets to verify in the next chunk. Chunks must ask in order. */
  within(start: number, length: number): number[] {
    const chosen = this.corners.filter((index) => index >= start && index < start + length);
    for (; this.upcoming !== undefined && this.upcoming < start + length; this.upcoming = this.others.next().value) {
      chosen.push(this.upcoming);
    }
    return chosen.map((index) => index - start);
  }
}
