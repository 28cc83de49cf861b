// Charts of a calibration's quotes.
import * as Plot from '@observablehq/plot';
import { impliedDeviation } from '../../model/black-scholes.js';
import { type Chart, type Point, place } from '../charts/chart.js';
import { INK, type Key, SERIES, valueColours } from '../charts/colour.js';
import { inputScale, numberScale, rankScale, type Scale, valueScale } from '../charts/scale.js';
import { dotStyle, series } from '../charts/series.js';
import { type Cell, isFlagged, levelsOf, numberOf, type Row } from '../data.js';
import { formatCell, formatCount, labelOf, titleOf } from '../labels.js';

const STRIKE = { name: 'strike' };
const SIDES = ['bid', 'ask'];
const hover = ['payoff', 'strike', 'expiry', 'maturity', 'bid', 'ask', 'model_bid', 'model_ask', 'sigma', 'gamma'];

export const column = (rows: readonly Row[], name: string) => rows.map((row) => row[name]);

/** A fit misses most quotes a little. Its residuals show that better than a cross on each would. */
const crosses = (points: readonly Point[]) => points.filter(({ row }) => isFlagged(row) && row.status !== 'misfit');

/** Exchanges list strikes densely near the money, so spacing them evenly gives room where the quotes are. */
function listedStrikes(rows: readonly Row[]): Scale {
  const scale = rankScale(`${labelOf('strike')}, listed strikes evenly spaced`, levelsOf(column(rows, 'strike')));
  return { ...scale, ticks: (count) => scale.ticks(count / 2 + 1) };
}

function listedExpiries(rows: readonly Row[]): Scale {
  const maturities = levelsOf(column(rows, 'maturity'));
  const dates = new Map(rows.map(({ maturity, expiry }) => [maturity, expiry]));
  if (![...dates.values()].every(Boolean) || new Set(dates.values()).size < dates.size) {
    return rankScale(labelOf('maturity'), maturities);
  }
  return rankScale('expiry', maturities, (maturity: Cell) => String(dates.get(maturity)));
}

function expiryOf([{ expiry, maturity }]: readonly Row[]): string {
  return `${expiry ? `expiry ${expiry}, ` : ''}maturity = ${formatCell(maturity)}`;
}

/** A cell for each strike and expiry. Of several quotes it shows a solved one, out of the money if it can. */
export function quoteGrid(rows: readonly Row[], value: string): Chart {
  const merit = (row: Row) =>
    2 * Number(row[value] !== null) + Number((row.payoff === 'call') === numberOf(row.strike) >= numberOf(row.forward));
  const bestLast = rows.toSorted((a, b) => merit(a) - merit(b));
  const shown = [...new Map(bestLast.map((row) => [`${row.strike} ${row.maturity}`, row])).values()];
  const [x, y] = [listedStrikes(shown), listedExpiries(shown)];
  const colours = valueColours(valueScale(value, column(shown, value).map(numberOf), 0));
  const points = place(shown, x, 'strike', y, 'maturity');
  const cells = Plot.rect(points, {
    x1: (point: Point) => point.x - 0.5,
    x2: (point: Point) => point.x + 0.5,
    y1: (point: Point) => point.y - 0.5,
    y2: (point: Point) => point.y + 0.5,
    fill: ({ row }: Point) => colours.of(row[value]),
    shapeRendering: 'crispEdges',
  });
  return {
    title: `${titleOf(value)}, by strike and expiry`,
    subtitle: shown.length < rows.length ? 'Of a call and a put, the one out of the money is shown.' : '',
    ...{ x, y, points, hover, form: 'map' },
    marks: [cells],
    legend: colours.legend,
    flagged: crosses(points),
  };
}

/** One expiry's calls and puts. */
export function byStrike(rows: readonly Row[], value: string): Chart {
  const byType = rows.toSorted((a, b) => String(a.payoff).localeCompare(String(b.payoff)));
  const chart = series({
    rows: byType,
    across: STRIKE,
    value,
    by: { name: 'payoff' },
    split: 'underlying',
    join: true,
  });
  return { ...chart, title: `${titleOf(value)}, by strike`, subtitle: expiryOf(rows), hover };
}

export function byExpiry(rows: readonly Row[], value: string): Chart {
  const chart = series({ rows, across: { name: 'maturity' }, value, join: true });
  return { ...chart, title: `${titleOf(value)}, by expiry`, hover };
}

/** One expiry's bids and asks, as `measure` restates them. */
function marketAndModel(quotes: readonly Row[], label: string, measure: (row: Row, price: number) => number) {
  const rows = quotes.toSorted((a, b) => numberOf(a.strike) - numberOf(b.strike));
  const x = inputScale(STRIKE, column(rows, 'strike'));
  const at = (name: string) => rows.map((row) => ({ x: x.at(row.strike), y: measure(row, numberOf(row[name])), row }));
  const [market, model] = ['', 'model_'].map((prefix) => SIDES.map((side) => at(prefix + side)));
  const heights = [...market, ...model].flat().map(({ y }) => y);
  const line = ({ row }: Point) => `${row.payoff} ${row.underlying}`;
  const marks = SIDES.flatMap((_, i) => [
    Plot.line(model[i], { x: 'x', y: 'y', z: line, stroke: SERIES[i], strokeWidth: 1.4 }),
    Plot.dot(market[i], { x: 'x', y: 'y', fill: SERIES[i], r: rows.length > 60 ? 2 : 3.2 }),
  ]);
  const keys = SIDES.flatMap((side, i): Key[] => [
    { label: `market ${side}`, colour: SERIES[i] },
    { label: `model ${side}`, colour: SERIES[i], shape: 'line' },
  ]);
  return {
    ...{ x, y: numberScale(label, heights, 'linear'), marks, hover },
    subtitle: expiryOf(rows),
    legend: { kind: 'keys', keys } as const,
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
    title: 'Market against model, as volatilities',
  };
}

function withResidual(row: Row, side: string): Row {
  const [bid, ask, market, model] = ['bid', 'ask', side, `model_${side}`].map((name) => numberOf(row[name]));
  return { ...row, residual: row[`residual_${side}`] ?? (ask > bid ? (model - market) / (ask - bid) : null) };
}

export function residuals(rows: readonly Row[]): Chart {
  const sides = SIDES.map((side) => rows.map((row) => withResidual(row, side)));
  const x = listedStrikes(rows);
  const y = numberScale(
    'model less market (spreads)',
    [0, ...column(sides.flat(), 'residual').map(numberOf)],
    'linear',
  );
  const points = sides.map((side) => place(side, x, 'strike', y, 'residual'));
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
    hover: [...hover, 'residual'],
  };
}
