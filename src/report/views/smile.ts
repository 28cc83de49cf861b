// What a chain implies: σ and γ against moneyness and against maturity, and the forwards.
import * as Plot from '@observablehq/plot';
import { type Chart, type Point, place } from '../charts/chart.js';
import { DASHES, inputColours, SERIES } from '../charts/colour.js';
import { extent, inputScale, numberScale, type Scale, valueScale } from '../charts/scale.js';
import { type Cell, isFlagged, numberOf, type Row } from '../data.js';
import { labelOf, titleOf } from '../labels.js';
import { column, crosses, expiryNames, QUOTE_HOVER, typesIn } from './quotes.js';

/** The same for the quotes that share a forward. One date can have two such series, as SPX and SPXW are. */
const seriesOf = (row: Row) => `${row.underlying} ${row.maturity} ${row.forward}`;

function bySeries(rows: readonly Row[]): Row[][] {
  const groups = new Map<string, Row[]>();
  for (const row of rows) groups.get(seriesOf(row))?.push(row) ?? groups.set(seriesOf(row), [row]);
  return [...groups.values()];
}

/** Adds each quote's moneyness, plain and in standard deviations at the money. */
export function withMoneyness(quotes: readonly Row[]): Row[] {
  return bySeries(quotes).flatMap((group) => {
    const rows = group.map((row) => ({ ...row, moneyness: numberOf(row.strike) / numberOf(row.forward) }));
    const sigmas = rows
      .filter((row: Row) => row.sigma !== null)
      .sort((a, b) => Math.abs(a.moneyness - 1) - Math.abs(b.moneyness - 1));
    const deviation = numberOf((sigmas[0] as Row | undefined)?.sigma) * Math.sqrt(numberOf(group[0].maturity));
    return rows.map((row) => ({ ...row, deviations: Math.log(row.moneyness) / deviation }));
  });
}

/** Whether the strikes of the usual expiry would take up only a sliver of an axis that holds those of all. */
export function hasUnevenStrikes(rows: readonly Row[]): boolean {
  const span = (some: readonly Row[]) => {
    const [low, high] = extent(column(some, 'moneyness').map(numberOf));
    return high - low;
  };
  const spans = bySeries(rows)
    .map(span)
    .sort((a, b) => a - b);
  return spans[spans.length >> 1] < span(rows) / 5;
}

/** A line for each expiry's calls, and a dashed one for its puts. Those of the maturity `bold` stand out. */
export function byMoneyness(rows: readonly Row[], value: string, across: string, bold?: Cell): Chart {
  const x = numberScale(labelOf(across), column(rows, across).map(numberOf), 'linear', 0.02);
  const y = valueScale(value, column(rows, value).map(numberOf));
  const { input, name } = expiryNames(rows);
  const colours = inputColours(input, column(rows, 'maturity'), name);
  const points = place(rows, x, across, y, value).sort((a, b) => a.x - b.x);
  const drawn = points.filter((point) => !Number.isNaN(point.y));
  const colour = ({ row }: Point) => colours.of(row.maturity);
  const types = typesIn(rows);
  const marks = types.flatMap(({ payoff }) => {
    const own = drawn.filter(({ row }) => row.payoff === payoff);
    const isCall = payoff === 'call';
    const line = { z: ({ row }: Point) => seriesOf(row), strokeDasharray: isCall ? DASHES.line : '4 3' };
    return [
      Plot.line(own, { x: 'x', y: 'y', ...line, stroke: colour, strokeWidth: rows.length > 600 ? 1.1 : 1.6 }),
      rows.length > 120
        ? null
        : Plot.dot(own, { x: 'x', y: 'y', r: 2.5, stroke: colour, fill: isCall ? colour : 'none' }),
    ];
  });
  const highlights = types.map(({ payoff, shape }) => {
    const own = drawn.filter(({ row }) => row.payoff === payoff && row.maturity === bold);
    const z = ({ row }: Point) => seriesOf(row);
    return Plot.line(own, { x: 'x', y: 'y', z, stroke: SERIES[1], strokeWidth: 3, strokeDasharray: DASHES[shape] });
  });
  const chosen =
    bold === undefined ? [] : [{ label: `${input.name} ${name(bold)}`, colour: SERIES[1], shape: 'line' } as const];
  return {
    title: `${titleOf(value)}, against moneyness`,
    ...{ x, y, marks: [...marks, ...highlights], points, keys: [...types, ...chosen] },
    legend: colours.legend,
    flagged: crosses(points),
    hover: [...QUOTE_HOVER, across],
  };
}

/** The value where the strike is the forward, between the nearest sound quotes on either side. NaN without both. */
function atTheMoney(rows: readonly Row[], value: string): number {
  const sound = rows
    .filter((row) => !isFlagged(row) && row[value] !== null)
    .sort((a, b) => numberOf(a.strike) - numberOf(b.strike));
  const below = sound.findLast((row) => numberOf(row.moneyness) <= 1);
  const above = sound.find((row) => numberOf(row.moneyness) >= 1);
  const [x0, x1, y0, y1] = [below?.moneyness, above?.moneyness, below?.[value], above?.[value]].map(numberOf);
  return x0 === x1 ? y0 : y0 + ((y1 - y0) * (1 - x0)) / (x1 - x0);
}

/** A value against maturity, with a colour for each underlying, and dashes for puts. */
function overMaturity(rows: readonly Row[], value: string, x: Scale) {
  const y = valueScale(value, column(rows, value).map(numberOf));
  const underlyings = column(rows, 'underlying');
  const colours = new Set(underlyings).size > 1 ? inputColours({ name: 'underlying' }, underlyings) : undefined;
  const colour = ({ row }: Point) => colours?.of(row.underlying) ?? SERIES[0];
  const points = place(rows, x, 'maturity', y, value).sort((a, b) => a.x - b.x);
  const marks = [false, true].flatMap((isPut) => {
    const own = points.filter(({ row }) => (row.payoff === 'put') === isPut);
    const at = { x: 'x', y: 'y', stroke: colour };
    return [
      Plot.line(own, {
        ...at,
        z: ({ row }: Point) => row.underlying,
        strokeDasharray: DASHES[isPut ? 'dashes' : 'line'],
      }),
      Plot.dot(own, { ...at, r: 2, fill: isPut ? 'none' : colour }),
    ];
  });
  return { x, y, marks, points, legend: colours?.legend };
}

/** Undefined where no expiry has quotes on both sides of its forward. */
export function termStructure(quotes: readonly Row[], value: string): Chart | undefined {
  const rows = typesIn(quotes).flatMap(({ payoff }) =>
    bySeries(quotes.filter((row) => row.payoff === payoff)).flatMap((group) => {
      const { maturity, expiry, underlying, forward } = group[0];
      const found = atTheMoney(group, value);
      return Number.isNaN(found) ? [] : [{ payoff, maturity, expiry, underlying, forward, [value]: found }];
    }),
  );
  if (rows.length === 0) return undefined;
  return {
    ...overMaturity(rows, value, inputScale({ name: 'maturity' }, column(rows, 'maturity'))),
    keys: typesIn(rows),
    title: `Term structure of ${titleOf(value)}`,
    subtitle: 'At the money: interpolated to where the strike is the forward.',
    hover: QUOTE_HOVER,
  };
}

export function forwards(quotes: readonly Row[]): Chart {
  const rows = bySeries(quotes).map(([{ maturity, expiry, underlying, forward, discount }]) => ({
    maturity,
    expiry,
    underlying,
    forward,
    discount,
  }));
  return {
    ...overMaturity(
      rows,
      'forward',
      numberScale(labelOf('maturity'), column(rows, 'maturity').map(numberOf), 'linear'),
    ),
    title: 'Forwards',
    subtitle: 'The forward on which each expiry was calibrated.',
    hover: ['underlying', 'expiry', 'maturity', 'forward', 'discount'],
  };
}
