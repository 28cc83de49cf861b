import * as Plot from '@observablehq/plot';
import { type Chart, type Point, place } from '../charts/chart.js';
import { INK, type Key, SERIES } from '../charts/colour.js';
import { dotMap } from '../charts/maps.js';
import { inputScale, numberScale } from '../charts/scale.js';
import { dotStyle, series } from '../charts/series.js';
import { isFlagged, levelsOf, numberOf, type ReportData, type Row } from '../data.js';
import { formatCell, formatCount, titleOf } from '../labels.js';
import { landscape } from './landscape.js';
import type { Picker } from './picker.js';

const [STRIKE, MATURITY] = [{ name: 'strike' }, { name: 'maturity' }];
const SIDES = ['bid', 'ask'];
const hover = ['payoff', 'strike', 'expiry', 'maturity', 'bid', 'ask', 'model_bid', 'model_ask', 'sigma', 'gamma'];

const column = (rows: readonly Row[], name: string) => rows.map((row) => row[name]);

/** A fit misses most quotes a little. Its residuals show that better than a cross on each would. */
const crosses = (points: readonly Point[]) => points.filter(({ row }) => isFlagged(row) && row.status !== 'misfit');

function byStrike(rows: readonly Row[], value: string): Chart {
  const chart = series({ rows, across: STRIKE, value, by: MATURITY, split: 'payoff', join: true });
  return { ...chart, title: `${titleOf(value)}, by strike and expiry`, hover };
}

function byExpiry(rows: readonly Row[], value: string): Chart {
  return { ...series({ rows, across: MATURITY, value, join: true }), title: `${titleOf(value)}, by expiry`, hover };
}

function marketAndModel(quotes: readonly Row[]): Chart {
  const rows = quotes.toSorted((a, b) => numberOf(a.strike) - numberOf(b.strike));
  const x = inputScale(STRIKE, column(rows, 'strike'));
  const prices = SIDES.flatMap((side) => [...column(rows, side), ...column(rows, `model_${side}`)]);
  const y = numberScale('price (money per contract)', prices.map(numberOf), 'linear');
  const at = (name: string) => place(rows, x, 'strike', y, name);
  const marks = SIDES.flatMap((side, i) => [
    Plot.line(at(`model_${side}`), { x: 'x', y: 'y', z: ({ row }) => row.payoff, stroke: SERIES[i], strokeWidth: 1.4 }),
    Plot.dot(at(side), { x: 'x', y: 'y', fill: SERIES[i], r: rows.length > 60 ? 2 : 3.2 }),
  ]);
  const keys = SIDES.flatMap((side, i): Key[] => [
    { label: `market ${side}`, colour: SERIES[i] },
    { label: `model ${side}`, colour: SERIES[i], shape: 'line' },
  ]);
  const { expiry, maturity } = rows[0];
  return {
    title: 'Market against model',
    subtitle: `${expiry ? `expiry ${expiry}, ` : ''}maturity = ${formatCell(maturity)}`,
    x,
    y,
    marks,
    legend: { kind: 'keys', keys },
    points: SIDES.flatMap(at),
    flagged: crosses(at('bid')),
    hover,
  };
}

function withResidual(row: Row, side: string): Row {
  const [bid, ask, market, model] = ['bid', 'ask', side, `model_${side}`].map((name) => numberOf(row[name]));
  return { ...row, residual: row[`residual_${side}`] ?? (ask > bid ? (model - market) / (ask - bid) : null) };
}

function residuals(rows: readonly Row[]): Chart {
  const sides = SIDES.map((side) => rows.map((row) => withResidual(row, side)));
  const x = inputScale(STRIKE, column(rows, 'strike'));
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

/** The implied γ and σ, or a fit's loss landscape, and how well the model gives the quotes back. */
export function calibrationView(data: ReportData, pick: Picker): Chart[] {
  const all = [...data.rows, ...data.strays];
  const types = levelsOf(column(all, 'payoff'));
  const type = pick.level('payoff', types.length > 1 ? ['all', ...types] : types);
  const rows = all.filter((row) => type === 'all' || row.payoff === type);
  const solved = rows.filter((row) => row.gamma !== null);
  const [maturities, live] = [rows, solved].map((some) => levelsOf(column(some, 'maturity')));
  const maturity = pick.level('maturity', maturities, Math.max(maturities.indexOf(live[live.length >> 1]), 0));
  const quotes = [marketAndModel(rows.filter((row) => row.maturity === maturity)), residuals(rows)];

  const distinct = (name: string) => new Set(column(solved, name)).size;
  if (data.fits.length > 0) {
    const gap = (fit: { maturity?: number }) => Math.abs((fit.maturity ?? 0) - numberOf(maturity));
    const fit = data.fits.reduce((a, b) => (gap(b) < gap(a) ? b : a));
    const varied = fit.parameters.filter(({ name }) => distinct(name) > 1);
    return [landscape(fit, pick), ...quotes, ...varied.map(({ name }) => byExpiry(solved, name))];
  }
  const implied = ['gamma', 'sigma'].filter((name) => distinct(name) > 1 || solved.length === 1);
  const maps = implied.map((value) => ({ ...dotMap(rows, STRIKE, MATURITY, value), hover }));
  return [...implied.map((value) => byStrike(rows, value)), ...(live.length > 1 ? maps : []), ...quotes];
}
