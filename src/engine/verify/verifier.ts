import { contractOf } from '../../model/contract.js';
import type { ParameterSet } from '../../model/parameters.js';
import { scaleOf } from '../../model/problem.js';
import { columnsOf, type SetColumns, setAt } from '../../model/set-columns.js';
import { type Grid, type Priced, type Request, rowsPerSet, toleranceOf } from '../task.js';
import type { Mismatch, Prices, SolverOptions, Status } from '../types.js';
import { type Range, Sample, spreadOver } from './sample.js';

/** How many to verify by default, in a run that is not large. */
const USUAL = { sets: 64, surfaces: 16 };
/** Each point of an American surface is a solve, so only so many times and spots of it are verified. */
const THINNED = { times: 3, spots: 5 };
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

/** One set, by its index in the run and its offset in its chunk. */
interface Pick {
  readonly index: number;
  readonly offset: number;
  readonly set: ParameterSet;
}

/** Compares a set's rows with the reference's, and marks those that fail. */
type Check = (prices: Omit<Prices, 'error' | 'extras'>) => void;

function largestError(error: Float64Array, status: readonly Status[], from: number, count: number): number {
  let largest = 0;
  for (let row = from; row < from + count; row++)
    if (error[row] > largest && status[row] === 'ok') largest = error[row];
  return largest;
}

/** The grid to verify, and for each of its rows the same row of the whole. */
function thinned(grid: Grid | undefined, thin: boolean): { grid?: Grid; rows: number[] } {
  if (!grid) return { rows: [0] };
  const times = spreadOver([...grid.times.keys()], thin ? THINNED.times : grid.times.length);
  const spots = spreadOver([...grid.spots.keys()], thin ? THINNED.spots : grid.spots.length);
  return {
    grid: { times: times.map((t) => grid.times[t]), spots: spots.map((s) => grid.spots[s]) },
    rows: times.flatMap((t) => spots.map((s) => t * grid.spots.length + s)),
  };
}

/**
 * Solves some of a run's sets again on the f64 reference: its corners and a seeded sample beside their chunks, and at
 * the end those with the worst error estimates.
 */
export class Verifier {
  private readonly sample: Sample;
  private readonly worstCount: number;
  private worst: (Pick & { readonly share: number; readonly prices: Parameters<Check>[0] })[] = [];

  constructor(
    private readonly price: (sets: SetColumns, request: Request) => Promise<Priced>,
    private readonly request: Request,
    private readonly findings: Findings,
    readonly range: Range,
    verify: SolverOptions['verify'],
  ) {
    const size = range.to - range.from;
    const usual = request.grid ? USUAL.surfaces : USUAL.sets;
    const count = Math.min(verify === 'all' ? size : (verify ?? usual + Math.floor(size / 16384)), size);
    this.worstCount = count === size ? 0 : Math.min(Math.ceil(count / 8), MAX_WORST);
    this.sample = new Sample(range, count - this.worstCount, count >> 1);
  }

  /** Solves the next chunk's share of the sample, and returns what to do with the chunk's own prices. */
  async prepare(start: number, sets: SetColumns): Promise<(prices: Prices) => void> {
    const offsets = this.sample.within(start, sets.count);
    const checks = await this.checksOf(
      offsets.map((offset) => ({ index: start + offset, offset, set: setAt(sets, offset) })),
    );
    return (prices) => {
      if (this.worstCount > 0) this.noteWorst(start, sets, prices, new Set(offsets));
      for (const check of checks) check(prices);
    };
  }

  /** Verifies the sets with the worst estimates, once every chunk has been checked. */
  async finish(): Promise<void> {
    for (const [k, check] of (await this.checksOf(this.worst)).entries()) check(this.worst[k].prices);
  }

  private noteWorst(
    start: number,
    sets: SetColumns,
    { p, q, error, status }: Prices,
    chosen: ReadonlySet<number>,
  ): void {
    const rows = rowsPerSet(this.request);
    let least = this.worst[this.worstCount - 1]?.share ?? -1;
    let [payoff, scale]: [string, number | undefined] = ['call', undefined];
    for (let offset = 0; offset < sets.count; offset++) {
      const largest = largestError(error, status, offset * rows, rows);
      if (sets.payoff[offset] !== payoff) {
        payoff = sets.payoff[offset];
        scale = contractOf(payoff).scale;
      }
      const share = largest / (scale ?? sets.strike[offset]);
      if (!(share >= least) || chosen.has(offset)) continue;
      const pick = { index: start + offset, offset, share };
      // Chunks end in any order, so ties go by index.
      if (share === least && pick.index > this.worst[this.worstCount - 1].index) continue;
      this.worst.push({ ...pick, set: setAt(sets, offset), prices: { p, q, status } });
      this.worst.sort((a, b) => b.share - a.share || a.index - b.index).splice(this.worstCount);
      least = this.worst[this.worstCount - 1]?.share ?? -1;
    }
  }

  private async checksOf(picks: readonly Pick[]): Promise<Check[]> {
    if (picks.length === 0) return [];
    const { request, findings } = this;
    const { own, scheme, tol } = request;
    const { grid, rows } = thinned(
      request.grid,
      picks.some(({ set }) => set.exercise === 'american'),
    );
    const allowed = Float64Array.from(picks, ({ offset }) => toleranceOf(request, offset));
    // A mesh of the caller's own is checked against the same mesh; any other result against the model's price.
    const tolerances = own ? allowed : allowed.map((share) => share * TIGHTER);
    const tighter = { scheme: own ? scheme : 'bdf2', own, tol, tolerances, grid, with: [] } as const;
    const expected = await this.price(columnsOf(picks.map(({ set }) => set)), tighter);
    return picks.map(({ index, offset, set }, k) => ({ p, q, status }) => {
      // With a strike of 0 the price is a closed form, and any scale will do.
      const scale = scaleOf(set) || 1;
      let failed = 0;
      rows.forEach((within, j) => {
        const [row, at] = [offset * rowsPerSet(request) + within, k * rows.length + j];
        if (status[row] !== 'ok') return;
        const distance = Math.max(Math.abs(p[row] - expected.p[at]), Math.abs(q[row] - expected.q[at])) / scale;
        // Where the reference finds no price at all, the whole scale is in doubt.
        const deviation = Number.isNaN(distance) ? 1 : distance;
        findings.maxDeviation = Math.max(findings.maxDeviation, deviation);
        if (deviation <= allowed[k] + (own ? 0 : expected.error[at] / scale)) return;
        status[row] = 'mismatch';
        failed = Math.max(failed, deviation);
      });
      if (failed > 0 && findings.mismatches.length < MAX_MISMATCHES) {
        findings.mismatches.push({ index, set, deviation: failed });
        findings.mismatches.sort((a, b) => a.index - b.index);
      }
      findings.verified++;
    });
  }
}
