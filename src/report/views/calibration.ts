import * as Plot from '@observablehq/plot';
import { type Chart, place } from '../charts/chart.js';
import { type Key, SERIES } from '../charts/colour.js';
import { inputScale, numberScale } from '../charts/scale.js';
import { dotStyle, series } from '../charts/series.js';
import { isFlagged, levelsOf, numberOf, type ReportData, type Row } from '../data.js';
import { formatCell, symbolOf, titleOf } from '../labels.js';
import { dotMap } from './cloud.js';
import type { Picker } from './picker.js';

const [STRIKE, MATURITY] = [{ name: 'strike' }, { name: 'maturity' }];
const HOVER = [
  'contract',
  'payoff',
  'strike',
  'expiry',
  'maturity',
  'bid',
  'ask',
  'price',
  'model_bid',
  'model_ask',
  'model_price',
  'sigma',
  'gamma',
];

/** The market's columns that hold a price, each of which has a `model_` column beside it. */
function quotedSides(rows: readonly Row[]): string[] {
  const sides = ['bid', 'ask', 'price'].filter((side) => rows.some((row) => typeof row[`model_${side}`] === 'number'));
  return sides.length > 0 ? sides : ['bid', 'ask'];
}

function byStrike(rows: readonly Row[], value: string): Chart {
  const chart = series({ rows, across: STRIKE, value, by: MATURITY, split: 'payoff', join: true });
  return { ...chart, title: `${titleOf(value)}, by strike and expiry`, hover: HOVER };
}

function marketAndModel(rows: readonly Row[], sides: readonly string[]): Chart {
  const x = inputScale(
    STRIKE,
    rows.map((row) => row.strike),
  );
  const prices = sides.flatMap((side) => rows.flatMap((row) => [numberOf(row[side]), numberOf(row[`model_${side}`])]));
  const y = numberScale('price (money per contract)', prices, 'linear');
  const sorted = rows.toSorted((a, b) => numberOf(a.strike) - numberOf(b.strike));
  const keys = sides.flatMap((side, i): Key[] => [
    { label: `market ${side}`, colour: SERIES[i] },
    { label: `model ${side}`, colour: SERIES[i], shape: 'line' },
  ]);
  const at = (column: string) => place(sorted, x, 'strike', y, column);
  const marks = sides.flatMap((side, i) => [
    Plot.line(at(`model_${side}`), { x: 'x', y: 'y', z: ({ row }) => row.payoff, stroke: SERIES[i], strokeWidth: 1.4 }),
    Plot.dot(at(side), { x: 'x', y: 'y', fill: SERIES[i], r: rows.length > 60 ? 2 : 3.2 }),
  ]);
  const points = at(sides[0]);
  return {
    title: 'Market against model',
    subtitle: `${rows[0].expiry ? `expiry ${rows[0].expiry}, ` : ''}maturity ${formatCell(rows[0].maturity)} years`,
    ...{ x, y, marks, points, hover: HOVER },
    legend: { kind: 'keys', keys },
    flagged: points.filter(({ row }) => isFlagged(row)),
  };
}

function residuals(rows: readonly Row[], sides: readonly string[]): Chart {
  const inSpreads = !sides.includes('price');
  const missed = (side: string) =>
    rows.map((row) => {
      const unit = inSpreads ? numberOf(row.ask) - numberOf(row.bid) : 1;
      return {
        ...row,
        residual: unit > 0 ? (numberOf(row[`model_${side}`]) - numberOf(row[side])) / unit : Number.NaN,
      };
    });
  const groups = sides.map(missed);
  const x = inputScale(
    STRIKE,
    rows.map((row) => row.strike),
  );
  const label = `model less market (${inSpreads ? 'bid-ask spreads' : 'money per contract'})`;
  const y = numberScale(label, [0, ...groups.flat().map(({ residual }) => residual)], 'linear');
  const points = groups.map((group) => place(group, x, 'strike', y, 'residual'));
  const dots = points.map((side, i) =>
    Plot.dot(side, { x: 'x', y: 'y', fill: SERIES[i], ...dotStyle(2 * rows.length) }),
  );
  return {
    title: 'Residuals, over all expiries',
    ...{ x, y, marks: [Plot.ruleY([0]), ...dots], points: points.flat(), hover: [...HOVER, 'residual'] },
    legend: { kind: 'keys', keys: sides.map((side, i) => ({ label: side, colour: SERIES[i] })) },
    flagged: points[0].filter(({ row }) => isFlagged(row)),
  };
}

/** The implied γ and σ, where they differ from quote to quote, and how well the model gives the quotes back. */
export function calibrationView(data: ReportData, pick: Picker): Chart[] {
  const all = [...data.rows, ...data.strays];
  const types = levelsOf(all.map((row) => row.payoff));
  const type = pick.level('payoff', types.length > 1 ? ['all', ...types] : types);
  const rows = all.filter((row) => type === 'all' || row.payoff === type);

  const solved = rows.filter((row) => !isFlagged(row));
  const maturities = levelsOf(rows.map((row) => row.maturity));
  const live = levelsOf(solved.map((row) => row.maturity));
  const maturity = pick.level('maturity', maturities, Math.max(maturities.indexOf(live[live.length >> 1]), 0));
  const sides = quotedSides(rows);
  const fit = [
    residuals(rows, sides),
    marketAndModel(
      rows.filter((row) => row.maturity === maturity),
      sides,
    ),
  ];

  const distinct = (name: string) => new Set(solved.map((row) => row[name])).size;
  const perQuote = ['gamma', 'sigma'].filter((name) => distinct(name) > live.length || solved.length === 1);
  const perExpiry = ['gamma', 'sigma'].filter((name) => !perQuote.includes(name) && distinct(name) > 1);
  const byExpiry = (value: string): Chart => ({
    ...series({ rows: solved, across: MATURITY, value, join: true }),
    title: `${symbolOf(value)} by expiry`,
    hover: HOVER,
  });
  const maps =
    live.length > 1 ? perQuote.map((value) => ({ ...dotMap(rows, STRIKE, MATURITY, value), hover: HOVER })) : [];
  return [...perQuote.map((value) => byStrike(rows, value)), ...maps, ...fit, ...perExpiry.map(byExpiry)];
}
