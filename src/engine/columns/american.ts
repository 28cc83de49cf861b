// The columns of American sets that take solves of their own.
import { dividendsLeft } from '../../model/dividends.js';
import { bestChoice } from '../../model/riskless.js';
import { type SetColumns, selectSets, setAt } from '../../model/set-columns.js';
import { findBoundaries } from '../estimate/boundary.js';
import { addTotals, INACCURATE, type Priced, type Request, type Solvers, toleranceOf } from '../task.js';

/** Prices other sets, with no extra columns, to these tolerances. */
export type Reprice = (sets: SetColumns, tolerances: Float64Array) => Promise<Priced>;

const MOST_ROUNDS = 30;

/** Shocks that end at once keep q beside p, so that it takes no more work. */
function withoutShocks(sets: SetColumns): SetColumns {
  const zeros = new Float64Array(sets.count);
  return { ...sets, nu01: zeros, nu10: sets.maturity.map((years) => 1e6 / years), gamma: zeros, mu: zeros };
}

/** A volatility that gives too low a price, one that gives too high a price, and the last one tried with its miss. */
interface Bracket {
  readonly set: number;
  low: number;
  high: number;
  last: number;
  miss: number;
  next: number;
}

/** By the secant method, kept within a bracket. There is none where p does not stand clear of its value at σ = 0. */
async function impliedVolatilities(sets: SetColumns, tolerances: Float64Array, priced: Priced, reprice: Reprice) {
  const column = priced.extras.implied_vol as Float64Array;
  let brackets: Bracket[] = [];
  for (let set = 0; set < sets.count; set++) {
    const terms = setAt(sets, set);
    const riskless = Math.max(bestChoice(terms, dividendsLeft(terms.exdiv, terms.maturity), terms.spot).value, 0);
    const miss = riskless - priced.p[set];
    if (miss < -priced.error[set]) brackets.push({ set, low: 0, high: Infinity, last: 0, miss, next: terms.sigma });
  }
  for (let round = 0; round < MOST_ROUNDS && brackets.length > 0; round++) {
    const sigma = Float64Array.from(brackets, ({ next }) => next);
    const chosen = withoutShocks(
      selectSets(
        sets,
        brackets.map(({ set }) => set),
      ),
    );
    const tried = await reprice(
      { ...chosen, sigma },
      Float64Array.from(brackets, ({ set }) => tolerances[set] / 2),
    );
    addTotals(priced, tried);
    brackets = brackets.filter((bracket, k) => {
      const { set, last, next } = bracket;
      const miss = tried.p[k] - priced.p[set];
      bracket[miss < 0 ? 'low' : 'high'] = next;
      const { low, high } = bracket;
      const secant = next - (miss * (next - last)) / (miss - bracket.miss);
      const guess = secant >= low && secant <= Math.min(high, 3 * next) ? secant : Math.min((low + high) / 2, 3 * next);
      Object.assign(bracket, { last: next, miss, next: guess });
      const isClose =
        Math.abs(miss) <= (tolerances[set] * sets.strike[set]) / 2 && Math.abs(guess - next) <= 1e-3 * next;
      if (isClose || high - low <= 1e-6 * high) column[set] = guess;
      return Number.isNaN(column[set]) && !Number.isNaN(miss);
    });
  }
}

export async function addAmericanColumns(
  solvers: Solvers,
  sets: SetColumns,
  request: Request,
  priced: Priced,
  reprice: Reprice,
): Promise<void> {
  const { premium, black_scholes: plain, implied_vol: implied, boundary, boundary_q: frozenBoundary } = priced.extras;
  const tolerances = Float64Array.from(sets.spot, (_, set) => toleranceOf(request, set));
  const fill = async (
    column: Float64Array,
    others: SetColumns,
    share: number,
    value: (p: number, other: number) => number,
  ) => {
    const other = await reprice(
      others,
      tolerances.map((tolerance) => share * tolerance),
    );
    addTotals(priced, other);
    for (let set = 0; set < sets.count; set++) {
      if (priced.state[set] > INACCURATE) continue;
      column[set] = value(priced.p[set], other.p[set]);
      priced.state[set] = Math.max(priced.state[set], Math.min(other.state[set], INACCURATE));
    }
  };
  await Promise.all([
    premium &&
      fill(premium, { ...sets, exercise: undefined }, request.own ? 1 : 0.25, (p, other) => Math.max(p - other, 0)),
    plain && fill(plain, withoutShocks(sets), 1, (_p, other) => other),
    implied && impliedVolatilities(sets, tolerances, priced, reprice),
    boundary && findBoundaries(solvers, sets, 0, priced),
    frozenBoundary && findBoundaries(solvers, sets, 1, priced),
  ]);
}
