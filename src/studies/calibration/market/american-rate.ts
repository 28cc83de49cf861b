// The rate that American quotes imply. Premiums undo most of a rate's effect on the slope of parity, which alone gives
// it among European options, and bend the line instead. So this is the rate whose premiums leave the least misfit.
import type { Search } from '../search.js';
import { discountAt, type Expiry, parityForward, type RateEstimate } from './expiry.js';
import { corrected, type Market, settle } from './premiums.js';

const SCANNED = [0, 0.01, 0.025, 0.04, 0.055, 0.075, 0.1, 0.14, 0.2, 0.28];
const BUMP = 0.001;
const LONGEST_STEP = 0.01;
const SETTLED = 2e-5;
/** Misses of more than this share of a pair's spreads count ever less, as under Cauchy's loss, so that stale quotes do little. */
const SCALE = 0.25;

/** Each pair's miss of parity at a rate, in its spreads. */
type Misses = (rate: number) => number[];

const sum = (values: readonly number[]) => values.reduce((total, value) => total + value, 0);
const lossOf = (misses: readonly number[]) => sum(misses.map((miss) => Math.log1p((miss / SCALE) ** 2)));

function scan(missesAt: Misses): number {
  let best = { rate: 0, loss: Number.POSITIVE_INFINITY };
  for (const rate of SCANNED) {
    const loss = lossOf(missesAt(rate));
    if (loss < best.loss) best = { rate, loss };
    else if (rate > best.rate + 0.05) break;
  }
  return best.rate;
}

/** Reweighted Gauss-Newton steps. `fitted` counts the forwards and the rate. */
function refine(missesAt: Misses, start: number, fitted: number): RateEstimate {
  let [rate, error] = [start, Number.NaN];
  const [below, above] = [missesAt(start - BUMP), missesAt(start + BUMP)];
  const slopes = above.map((miss, i) => (miss - below[i]) / (2 * BUMP));
  for (let iteration = 0; iteration < 12; iteration++) {
    const misses = missesAt(rate);
    const weights = misses.map((miss) => 1 / (1 + (miss / SCALE) ** 2));
    const total = (a: readonly number[], b: readonly number[]) => sum(weights.map((weight, i) => weight * a[i] * b[i]));
    const freedom = misses.length - fitted;
    // As for European quotes: with too few pairs to measure their scatter, a mid may lie anywhere in its spread.
    const variance = freedom >= 3 ? Math.max(total(misses, misses) / freedom, 0.05 ** 2) : 1 / 12;
    const step = -total(misses, slopes) / total(slopes, slopes);
    error = Math.sqrt(variance / total(slopes, slopes));
    if (!(Math.abs(step) > Math.max(SETTLED, error / 20))) break;
    rate += Math.max(-LONGEST_STEP, Math.min(step, LONGEST_STEP));
  }
  return { rate, error };
}

/** Finds the rate, with the forwards. The `others` are European expiries, which have a say in it. */
export function* findRate(markets: readonly Market[], others: readonly Expiry[]): Search<RateEstimate> {
  const american = markets.flat().filter(({ pairs }) => pairs.length > 1);
  const missesAt: Misses = (rate) => {
    for (const market of markets) settle(market, rate);
    const european = others.map((expiry) => {
      const discount = discountAt(expiry, rate);
      return { pairs: expiry.pairs, discount, parity: parityForward(expiry.pairs, discount) };
    });
    return [...american, ...european].flatMap(({ pairs, discount, parity: forward }) => {
      return pairs.map(({ strike, gap, doubt }) => (gap - discount * (forward - strike)) / doubt || 0);
    });
  };
  let estimate: RateEstimate = { rate: scan(missesAt), error: 0 };
  yield* corrected(markets, () => {
    const before = estimate.rate;
    estimate = refine(missesAt, before, american.length + others.length + 1);
    return !(Math.abs(estimate.rate - before) > Math.max(estimate.error / 5, SETTLED));
  });
  return estimate;
}
