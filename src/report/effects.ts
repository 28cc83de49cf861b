// The columns that a report adds to prices, because p alone hides what liquidity does to it.
import { InputError } from '../errors.js';
import { blackPrice } from '../model/black-scholes.js';
import { contractOf } from '../model/contract.js';
import { parseDividends } from '../model/dividends.js';
import { payoffValue } from '../model/payoff.js';
import { type Cell, numberOf, type Row } from './data.js';

export const EFFECT = 'p-black_scholes';
export const GAP = 'p-q';
export const DERIVED = [EFFECT, GAP];

type Formula = (cells: readonly Cell[]) => number;

const NEEDED = ['sigma', 'strike', 'maturity', 'spot', 'rate', 'dividend'];

/** The price with no shocks, from a row's parameters. There is a closed form for European contracts only. */
function closedForm(names: readonly string[]): Formula | undefined {
  // A column that follows the prices was carried through, whatever it is called.
  const parameters = names.slice(0, names.indexOf('p'));
  const numbers = NEEDED.map((name) => parameters.indexOf(name));
  const [payoff, time, exercise, exdiv] = ['payoff', 'time', 'exercise', 'exdiv'].map((name) =>
    parameters.indexOf(name),
  );
  if ([...numbers, payoff].includes(-1)) return undefined;
  return (cells) => {
    if (cells[exercise] === 'american') return Number.NaN;
    const [sigma, strike, maturity, spot, rate, dividend] = numbers.map((at) => numberOf(cells[at]));
    const now = time < 0 ? 0 : numberOf(cells[time]);
    const [left, carry] = [maturity - now, rate - dividend];
    try {
      const { legs, struck, scale = strike } = contractOf(String(cells[payoff]));
      const owed = parseDividends(String(cells[exdiv] ?? '')).filter(
        (each) => each.time >= now && each.time <= maturity,
      );
      const escrow = owed.reduce((sum, each) => sum + each.amount * Math.exp(carry * (now - each.time)), 0);
      const forward = ((spot - escrow) * Math.exp(carry * left)) / (struck ? strike : 1);
      const deviation = sigma * Math.sqrt(left);
      const price = deviation === 0 ? payoffValue(legs, forward) : blackPrice(legs, forward, deviation);
      return scale * Math.exp(-rate * left) * price;
    } catch (error) {
      if (error instanceof InputError) return Number.NaN;
      throw error;
    }
  };
}

/** p less Black-Scholes and p − q, as far as a result with these columns has what they need. */
export function effectColumns(names: readonly string[]): { name: string; of: Formula }[] {
  const stored = (name: string): Formula | undefined => {
    const at = names.indexOf(name);
    return at < 0 ? undefined : (cells) => numberOf(cells[at]);
  };
  const p = stored('p');
  const others = { [EFFECT]: stored('black_scholes') ?? closedForm(names), [GAP]: stored('q') };
  return Object.entries(others).flatMap(([name, other]) =>
    p && other && !names.includes(name) ? [{ name, of: (cells: readonly Cell[]) => p(cells) - other(cells) }] : [],
  );
}

/** Whether there are American prices without the price that they would have with no shocks. */
export function lacksEffect(rows: readonly Row[]): boolean {
  return rows.some((row) => row.exercise === 'american' && row.status === 'ok' && row[EFFECT] === null);
}
