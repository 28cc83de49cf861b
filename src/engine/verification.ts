import type { ParameterSet } from '../model/parameters.js';
import { scaleOf } from '../model/problem.js';
import { setAt } from '../model/set-columns.js';
import { unitSampler } from '../sampling/sampler.js';
import type { Order } from './layout.js';
import { MIN_TOL } from './options.js';
import { type Pricer, priceSets } from './pricer.js';
import type { Mismatch, PricedChunk, SolverOptions } from './types.js';

const SEED = 1;
/** How many to verify by default, in a run that is not large. */
const USUAL = { sets: 64, surfaces: 16 };
const MAX_WORST = 16;
const MAX_MISMATCHES = 100;
/** The reference works to this share of the tolerance. */
const TIGHTER = 0.25;

/** What verification has found so far. */
export interface Findings {
  verified: number;
  maxDeviation: number;
  readonly mismatches: Mismatch[];
}

/** One set of a chunk. */
interface Pick {
  readonly chunk: PricedChunk;
  readonly offset: number;
}

/** One index from each of `count` equal stretches of the range, leaving out those `taken`, which are sorted. */
function* stratifiedSample(from: number, to: number, count: number, taken: readonly number[]): Generator<number> {
  const size = to - from - taken.length;
  const draw = unitSampler('random', 1, Math.max(count, 1), SEED);
  const edge = (stretch: number): number => (stretch === count ? size : Math.floor(stretch * (size / count)));
  let skipped = 0;
  for (let stretch = 0; stretch < count; stretch++) {
    const index = from + edge(stretch) + Math.floor(draw(stretch, 0) * (edge(stretch + 1) - edge(stretch)));
    while (taken[skipped] <= index + skipped) skipped++;
    yield index + skipped;
  }
}

/**
 * Solves some of a run's sets again on the f64 reference: its corners and a seeded sample as their chunks go by, and
 * at the end those with the worst error estimates.
 */
export class Verifier {
  private readonly corners: number[];
  private readonly sample: Generator<number>;
  private upcoming: number | undefined;
  private readonly worstCount: number;
  private worst: (Pick & { readonly share: number })[] = [];

  constructor(
    private readonly pricer: Pricer,
    private readonly order: Order,
    private readonly findings: Findings,
    range: { from: number; to: number; corners: readonly number[] },
    verify: SolverOptions['verify'],
  ) {
    const { from, to } = range;
    const size = to - from;
    const usual = order.grid ? USUAL.surfaces : USUAL.sets;
    const count = Math.min(verify === 'all' ? size : (verify ?? usual + Math.floor(size / 16384)), size);
    const corners = [...new Set(range.corners)].filter((index) => index >= from && index < to).sort((a, b) => a - b);
    const kept = Math.min(corners.length, count >> 1);
    this.corners = Array.from(
      { length: kept },
      (_, k) => corners[Math.round((k * (corners.length - 1)) / Math.max(kept - 1, 1))],
    );
    this.worstCount = count === size ? 0 : Math.min(Math.ceil(count / 8), MAX_WORST);
    this.sample = stratifiedSample(from, to, count - kept - this.worstCount, this.corners);
    this.upcoming = this.sample.next().value;
  }

  /** The offsets to verify in the next chunk. Chunks must ask in order. */
  choose(start: number, length: number): number[] {
    const chosen = this.corners.filter((index) => index >= start && index < start + length);
    for (; this.upcoming !== undefined && this.upcoming < start + length; this.upcoming = this.sample.next().value) {
      chosen.push(this.upcoming);
    }
    return chosen.map((index) => index - start);
  }

  /** Verifies the chosen sets, marking the rows that fail, and notes the chunk's worst error estimates. */
  async check(chunk: PricedChunk, chosen: readonly number[]): Promise<void> {
    if (this.worstCount > 0) this.noteWorst(chunk, new Set(chosen));
    await this.compare(chosen.map((offset) => ({ chunk, offset })));
  }

  /** Verifies the sets with the worst estimates, once every chunk has been checked. */
  finish(): Promise<void> {
    return this.compare(this.worst);
  }

  private noteWorst(chunk: PricedChunk, chosen: ReadonlySet<number>): void {
    const { error, status } = chunk.prices;
    const rows = error.length / chunk.sets.count;
    let least = this.worst[this.worstCount - 1]?.share ?? -1;
    for (let offset = 0; offset < chunk.sets.count; offset++) {
      let largest = 0;
      for (let row = offset * rows; row < (offset + 1) * rows; row++) {
        if (error[row] > largest && status[row] === 'ok') largest = error[row];
      }
      const share = largest / scaleOf(setAt(chunk.sets, offset));
      if (share <= least || chosen.has(offset)) continue;
      this.worst = [...this.worst, { chunk, offset, share }]
        .sort((a, b) => b.share - a.share)
        .slice(0, this.worstCount);
      least = this.worst[this.worstCount - 1]?.share ?? -1;
    }
  }

  private async compare(picks: readonly Pick[]): Promise<void> {
    if (picks.length === 0) return;
    const { exact, own, scheme } = this.pricer;
    const { tol, grid } = this.order;
    const sets: ParameterSet[] = picks.map(({ chunk, offset }) => setAt(chunk.sets, offset));
    const allowed = picks.map(({ offset }) => Math.max(this.order.tolerances?.[offset] ?? tol, MIN_TOL));
    // A mesh of the caller's own is checked against the same mesh; any other result against the model's price.
    const reference = { backend: exact, exact, own, scheme: own ? scheme : 'bdf2' } as const;
    const tolerances = allowed.map((share) => (own ? share : share * TIGHTER));
    const expected = (await priceSets(reference, sets, { tol, grid, tolerances })).prices;
    const rows = expected.p.length / picks.length;
    picks.forEach(({ chunk, offset }, k) => {
      const { p, q, status } = chunk.prices;
      const scale = scaleOf(sets[k]);
      let failed = 0;
      for (let row = offset * rows, at = k * rows; at < (k + 1) * rows; row++, at++) {
        if (status[row] !== 'ok') continue;
        const distance = Math.max(Math.abs(p[row] - expected.p[at]), Math.abs(q[row] - expected.q[at])) / scale;
        // Where the reference finds no price at all, the whole scale is in doubt.
        const deviation = Number.isNaN(distance) ? 1 : distance;
        this.findings.maxDeviation = Math.max(this.findings.maxDeviation, deviation);
        if (deviation <= allowed[k] + (own ? 0 : expected.error[at] / scale)) continue;
        status[row] = 'mismatch';
        failed = Math.max(failed, deviation);
      }
      if (failed > 0 && this.findings.mismatches.length < MAX_MISMATCHES) {
        this.findings.mismatches.push({ index: chunk.start + offset, set: sets[k], deviation: failed });
      }
    });
    this.findings.verified += picks.length;
  }
}
