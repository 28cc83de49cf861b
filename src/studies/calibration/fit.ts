// One parameter set for many quotes: a scan, then least squares from its best points, all in log parameters.

import { InputError } from '../../errors.js';
import { unitSampler } from '../../sampling/sampler.js';
import { attainable } from './implied.js';
import { leastSquares, type Problem, rootMeanSquare, type Vector } from './least-squares.js';
import { type Run, type Search, together } from './search.js';
import { median, spreadOver } from './statistics.js';
import { bothSides, liquidShare, MAX_AVERSION, MAX_DEVIATION, roughLevel, type Target } from './target.js';
import { assess, type FitParameter, type Range, type Uncertainty } from './uncertainty.js';

export type Bounds = Partial<Record<FitParameter, readonly [lower: number, upper: number]>>;
export type FitValues = Partial<Record<FitParameter, number>>;

export interface FitRequest {
  readonly names: readonly FitParameter[];
  readonly bounds: Bounds;
  /** Points of the scan. */
  readonly samples: number;
  readonly seed: number;
}

export interface Fit extends Uncertainty {
  readonly quotes: number;
  /** The root mean square of the bids' and asks' residuals, in spreads. */
  readonly loss: number;
  /** The loss at each point scanned, over `scanQuotes` of the quotes. */
  readonly scan: readonly (FitValues & { readonly loss: number })[];
  readonly scanQuotes: number;
}

const SCAN_QUOTES = 24;
const STARTS = 3;
const ROUGH = { iterations: 8, noise: 0.02 };
const FINE = { iterations: 40, noise: 0.002 };
/** The most error worth allowing in a price, as a share of the strike: looser solves are no quicker. */
const LOOSEST = 1e-4;
/** A spread below this share of the strike weighs no more, or its rounding would outweigh the other quotes. */
const NARROWEST = 1e-5;

/** The bounds of each parameter, and the likelier part of them that is scanned. */
function rangesFor(targets: readonly Target[], { names, bounds }: FitRequest): { limits: Range; scanned: Range }[] {
  const levels = targets.map((target) => Math.exp(roughLevel(target, target.ask)));
  const sigma = median(targets.map(({ set }, i) => levels[i] / Math.sqrt(set.maturity * liquidShare(set))));
  const longest = targets.reduce((most, { set }) => Math.max(most, set.maturity), 0);
  const perGamma = targets.reduce((most, { set }, i) => Math.max(most, set.quantity * set.strike * levels[i]), 0);
  const defaults: Record<FitParameter, Vector> = {
    sigma: [sigma / 10, sigma * 0.8, sigma * 1.4, Math.max(MAX_DEVIATION / Math.sqrt(longest), sigma * 1.4)],
    gamma: [1e-4, 0.1, 200, MAX_AVERSION].map((aversion) => aversion / perGamma),
    nu01: [0.001, 0.1, 10, 20],
    nu10: [0.01, 1, 100, 250],
  };
  return names.map((name) => {
    const [lower, from, to, upper] = bounds[name]?.flatMap((end) => [end, end]) ?? defaults[name];
    return { limits: { name, lower, upper }, scanned: { name, lower: from, upper: to } };
  });
}

/** A grid for one or two parameters, a Sobol sample for more. */
function scanPoints(ranges: readonly Range[], { samples, seed }: FitRequest): Vector[] {
  const side = Math.max(Math.floor(samples ** (1 / ranges.length)), 2);
  const onGrid = ranges.length <= 2;
  const unit = onGrid
    ? (index: number, dimension: number) => (Math.floor(index / side ** dimension) % side) / (side - 1)
    : unitSampler('sobol', ranges.length, samples, seed);
  return Array.from({ length: onGrid ? side ** ranges.length : samples }, (_, index) =>
    ranges.map(({ lower, upper }, i) => Math.log(lower) + unit(index, i) * Math.log(upper / lower)),
  );
}

function valuesAt(ranges: readonly Range[], point: Vector): FitValues {
  return Object.fromEntries(ranges.map(({ name }, i) => [name, Math.exp(point[i])]));
}

/** The unit of a quote's residuals. */
function weighedSpread({ set, bid, ask }: Target): number {
  return Math.max(ask - bid, NARROWEST * set.strike);
}

function runFor(target: Target, values: readonly FitValues[], noise: number): Run {
  const { set } = target;
  return {
    sets: values.flatMap((fitted) => bothSides({ ...set, ...fitted })),
    tolerance: attainable(set, Math.min(noise * weighedSpread(target), LOOSEST * set.strike)),
  };
}

function problemFor(targets: readonly Target[], ranges: readonly Range[]): Problem {
  return {
    lower: ranges.map(({ lower }) => Math.log(lower)),
    upper: ranges.map(({ upper }) => Math.log(upper)),
    *residuals(points, noise) {
      const values = points.map((point) => valuesAt(ranges, point));
      const priced = yield targets.map((target) => runFor(target, values, noise));
      return points.map((_, at) =>
        targets.flatMap((target, i) =>
          [target.bid, target.ask].map((price, side) => (priced[i].p[2 * at + side] - price) / weighedSpread(target)),
        ),
      );
    },
  };
}

/** Some quotes, spread evenly over expiries and strikes. */
function thinned(targets: readonly Target[]): readonly Target[] {
  if (targets.length <= SCAN_QUOTES) return targets;
  const sorted = targets.toSorted((a, b) => a.set.maturity - b.set.maturity || a.set.strike - b.set.strike);
  return spreadOver(sorted, SCAN_QUOTES);
}

export function* fitTargets(targets: readonly Target[], request: FitRequest): Search<Fit> {
  const ranges = rangesFor(targets, request);
  const limits = ranges.map((range) => range.limits);
  const some = thinned(targets);
  const rough = problemFor(some, limits);

  const points = scanPoints(
    ranges.map((range) => range.scanned),
    request,
  );
  const scanned = yield* together(points.map((point) => rough.residuals([point], Number.POSITIVE_INFINITY)));
  const scan = points.map((point, i) => ({ point, loss: rootMeanSquare(scanned[i][0]) }));
  const starts = scan.toSorted((a, b) => a.loss - b.loss).slice(0, STARTS);
  const polished = yield* together(starts.map((start) => leastSquares(rough, start, ROUGH)));
  const optimum = yield* leastSquares(problemFor(targets, limits), polished.sort((a, b) => a.loss - b.loss)[0], FINE);
  if (!Number.isFinite(optimum.loss)) {
    throw new InputError('the solver could not price these quotes within the bounds of the fit: narrow --bounds');
  }
  return {
    quotes: targets.length,
    loss: optimum.loss,
    ...assess(limits, optimum, 2 * targets.length),
    scan: scan.map(({ point, loss }) => ({ ...valuesAt(limits, point), loss })),
    scanQuotes: some.length,
  };
}
