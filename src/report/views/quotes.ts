// Charts of a calibration's quotes.
import * as Plot from '@observablehq/plot';
import { impliedDeviation } from '../../model/black-scholes.js';
import { type Chart, type Point, place } from '../charts/chart.js';
import { DASHES, INK, type Key, SERIES } from '../charts/colour.js';
import { inputScale, numberScale } from '../charts/scale.js';
import { dotStyle, series } from '../charts/series.js';
import { type Cell, type Input, isFlagged, numberOf, type Row } from '../data.js';
import { distinctFormat, formatCell, formatCount, labelOf, titleOf } from '../labels.js';

const STRIKE = { name: 'strike' };
const SIDES = ['bid', 'ask'];
export const QUOTE_HOVER = 'payoff strike expiry maturity bid ask model_bid model_ask sigma gamma'.split(' ');

const TYPES = [
  { payoff: 'call', label: 'calls', colour: INK, shape: 'line' },
  { payoff: 'put', label: 'puts', colour: INK, shape: 'dashes' },
] as const;

/** The keys that tell calls from puts, for those that the quotes have. */
export const typesIn = (rows: readonly Row[]) =>
  TYPES.filter(({ payoff }) => rows.some((row) => row.payoff === payoff));

export const column = (rows: readonly Row[], name: string) => rows.map((row) => row[name]);

/** A fit misses most quotes a little. Its residuals show that better than a cross on each would. */
export const crosses = (points: readonly Point[]) =>
  points.filter(({ row }) => isFlagged(row) && row.status !== 'misfit');

/** How to name the expiries: by their dates, where each has its own, and else by their maturities. */
export function expiryNames(rows: readonly Row[]): { input: Input; name(maturity: Cell): string } {
  const dates = new Map(rows.map(({ maturity, expiry }) => [maturity, expiry]));
  if ([...dates.values()].every(Boolean) && new Set(dates.values()).size === dates.size) {
    return { input: { name: 'expiry' }, name: (maturity) => String(dates.get(maturity)) };
  }
  return { input: { name: 'maturity' }, name: distinctFormat([...dates.keys()]) };
}

function expiryOf([{ expiry, maturity }]: readonly Row[]): string {
  return `${expiry ? `expiry ${expiry}, ` : ''}maturity = ${formatCell(maturity)}`;
}

export function byExpiry(rows: readonly Row[], value: string): Chart {
  const chart = series({ rows, across: { name: 'maturity' }, value, join: true });
  return { ...chart, title: `${titleOf(value)}, by expiry`, hover: QUOTE_HOVER };
}

/** One expiry's bids and asks, as `measure` restates them. */
function marketAndModel(quotes: readonly Row[], label: string, measure: (row: Row, price: number) => number) {
  const rows = quotes.toSorted((a, b) => numberOf(a.strike) - numberOf(b.strike));
  const x = inputScale(STRIKE, column(rows, 'strike'));
  const at = (name: string) => rows.map((row) => ({ x: x.at(row.strike), y: measure(row, numberOf(row[name])), row }));
  const [market, model] = ['', 'model_'].map((prefix) => SIDES.map((side) => at(prefix + side)));
  const heights = [...market, ...model].flat().map(({ y }) => y);
  const line = ({ row }: Point) => row.underlying;
  const types = typesIn(rows);
  const marks = SIDES.flatMap((_, i) => [
    ...types.map(({ payoff, shape }) =>
      Plot.line(
        model[i].filter(({ row }) => row.payoff === payoff),
        { x: 'x', y: 'y', z: line, stroke: SERIES[i], strokeWidth: 1.4, strokeDasharray: DASHES[shape] },
      ),
    ),
    Plot.dot(market[i], { x: 'x', y: 'y', fill: SERIES[i], r: rows.length > 60 ? 2 : 3.2 }),
  ]);
  const keys = SIDES.flatMap((side, i): Key[] => [
    { label: `market ${side}`, colour: SERIES[i] },
    { label: `model ${side}`, colour: SERIES[i], shape: 'line' },
  ]);
  return {
    ...{ x, y: numberScale(label, heights, 'linear'), marks },
    hover: QUOTE_HOVER,
    subtitle: expiryOf(rows),
    legend: { kind: 'keys', keys } as const,
    keys: types,
    points: market.flat(),
    flagged: crosses(market[0]),
  };
}

export function inPrices(rows: readonly Row[]): Chart {
  return { ...marketAndModel(rows, 'price (money per contract)', (_, price) => price), title: 'Market against model' };
}

/** Spreads and skew, which are lost in the size of the prices, show in their Black volatilities. */
export function inVolatilities(rows: readonly Row[]): Chart {
  const volatility = (row: Row, price: number) => {
    const [strike, forward, discount, maturity] = [row.strike, row.forward, row.discount, row.maturity].map(numberOf);
    const type = row.payoff === 'call' ? 'call' : 'put';
    return impliedDeviation(type, strike, forward, price / discount) / Math.sqrt(maturity);
  };
  return {
    ...marketAndModel(rows, labelOf('implied_vol'), volatility),
    title: `Market against model, as ${rows.some((row) => row.exercise === 'american') ? 'European ' : ''}volatilities`,
  };
}

function withResidual(row: Row, side: string): Row {
  const [bid, ask, market, model] = ['bid', 'ask', side, `model_${side}`].map((name) => numberOf(row[name]));
  return { ...row, residual: row[`residual_${side}`] ?? (ask > bid ? (model - market) / (ask - bid) : null) };
}

export function residuals(rows: readonly Row[]): Chart {
  const sides = SIDES.map((side) => rows.map((row) => withResidual(row, side)));
  const x = numberScale(labelOf('moneyness'), column(rows, 'moneyness').map(numberOf), 'linear');
  const y = numberScale(
    'model less market (spreads)',
    [0, ...column(sides.flat(), 'residual').map(numberOf)],
    'linear',
  );
  const points = sides.map((side) => place(side, x, 'moneyness', y, 'residual'));
  const dots = points.map((side, i) =>
    Plot.dot(side, { x: 'x', y: 'y', fill: SERIES[i], ...dotStyle(2 * rows.length) }),
  );
  const misfits = rows.filter((row) => row.status === 'misfit').length;
  return {
    title: 'Residuals',
    subtitle: `all expiries${misfits > 0 ? `; the fit misses ${formatCount(misfits)} of ${formatCount(rows.length, 'quote')}` : ''}`,
    x,
    y,
    marks: [Plot.ruleY([0], { stroke: INK }), ...dots],
    legend: { kind: 'keys', keys: SIDES.map((side, i) => ({ label: side, colour: SERIES[i] })) },
    points: points.flat(),
    flagged: crosses(points[0]),
    hover: [...QUOTE_HOVER, 'residual'],
  };
}
