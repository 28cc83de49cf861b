/**
 * The weights of the error estimate's terms, by regime. bench/fit-safeguards.js finds them: they are the least weights
 * that cover the true error of many random problems on every level, with a margin. bench/accuracy.js tests them on others.
 */
import type { Regime } from '../plan/plan.js';
import { TERM, TERMS } from './terms.js';
import { WEIGHTS } from './weights.js';

export interface Safeguards {
  readonly prices: Float64Array;
  /** Those of p, and those of q. */
  readonly greeks: Float64Array;
  readonly frozenGreeks: Float64Array;
}

type Weights = Partial<Record<keyof typeof TERM, number>>;

function vectorOf(weights: Weights): Float64Array {
  const vector = new Float64Array(TERMS);
  for (const [name, weight] of Object.entries(weights)) vector[TERM[name as keyof typeof TERM]] = weight;
  return vector;
}

/** Where nothing was fitted, each term has the largest weight that any European regime gives it. */
function weightsOf(table: Readonly<Record<Exclude<Regime, 'other'>, Weights>>, regime: Regime): Float64Array {
  if (regime !== 'other') return vectorOf(table[regime]);
  const { american: _, strongAmerican: __, ...european } = table;
  const all = Object.values(european).map(vectorOf);
  return vectorOf({}).map((_zero, k) => Math.max(...all.map((vector) => vector[k])));
}

const known: Partial<Record<Regime, Safeguards>> = {};

export function safeguardsOf(regime: Regime): Safeguards {
  known[regime] ??= {
    prices: weightsOf(WEIGHTS.prices, regime),
    greeks: weightsOf(WEIGHTS.greeks, regime),
    frozenGreeks: weightsOf(WEIGHTS.frozenGreeks, regime),
  };
  return known[regime];
}
