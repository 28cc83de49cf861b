import { type Point, place } from '../charts/chart.js';
import type { Scale } from '../charts/scale.js';
import { type Field, numberOf, type ReportData, type Row } from '../data.js';
import { DERIVED, EFFECT, GAP, lacksEffect } from '../effects.js';
import { formatSetting, symbolOf } from '../labels.js';

/** The measures of the liquidity effect that the result has, in the order in which a report shows them. */
export function effectNames({ rows }: ReportData): string[] {
  const names = lacksEffect(rows) ? [GAP, 'spread'] : [EFFECT, GAP, 'spread'];
  return names.filter((name) => rows.some((row) => typeof row[name] === 'number'));
}

/** The values that can be drawn, led by the liquidity effect. */
export function valueFields(data: ReportData): Field[] {
  const values = data.fields.filter((field) => field.role === 'value' && field.numeric);
  const effects = effectNames(data).flatMap((effect) => values.filter(({ name }) => name === effect));
  return [...effects, ...values.filter((field) => !effects.includes(field) && !DERIVED.includes(field.name))];
}

/** The inputs that vary, without the set's number. */
export function inputFields({ fields }: ReportData): Field[] {
  return fields.filter((field) => field.role === 'input' && field.varies && field.name !== 'index');
}

/** What the pointer shows: the inputs that vary, the value drawn and the prices. */
export function hoverColumns(data: ReportData, value: string): string[] {
  const inputs = inputFields(data).map((field) => field.name);
  return [...inputs.slice(0, 14), value, 'p', 'q', 'error'];
}

export function settings(names: readonly string[], row: Row | undefined): string {
  return row ? names.map((name) => formatSetting(name, row[name])).join(', ') : '';
}

/** A caption that lets a chart stand alone: the model's inputs, but for those that the chart itself varies. */
export function caption(row: Row | undefined, axes: readonly { name: string; paired?: readonly string[] }[]): string {
  if (!row) return '';
  const drawn = axes.flatMap(({ name, paired = [] }) => [name, ...paired]);
  const links = axes.flatMap(({ name, paired = [] }) =>
    paired.map((other) => `${symbolOf(other)} moves with ${symbolOf(name)}`),
  );
  const usual: Row = { quantity: 1, rate: 0, dividend: 0, exdiv: 'none' };
  const held = (name: string) => row[name] !== undefined && !drawn.includes(name);
  const ownStrikes = held('payoff') && String(row.payoff).includes('@');
  const numbers = ['strike', 'maturity', 'spot', 'time', 'sigma', 'gamma', 'nu01', 'nu10', 'mu', ...Object.keys(usual)]
    .filter((name) => held(name) && row[name] !== usual[name])
    .filter((name) => name !== 'strike' || !ownStrikes);
  const words = ['exercise', 'payoff', 'side'].filter(held).map((name) => row[name]);
  return [...words, settings(numbers, row), ...links].filter(Boolean).join(', ');
}

/** Says so where a difference of prices is nowhere larger than their error, as with no shocks. */
export function noiseRemark(rows: readonly Row[], value: string): string {
  const isNoise = (row: Row) => !(Math.abs(numberOf(row[value])) > 2 * numberOf(row.error));
  return /^[pq]-/.test(value) && rows.some((row) => typeof row.error === 'number') && rows.every(isNoise)
    ? '. This is zero, to within the solver’s error.'
    : '';
}

/** Places rows on a chart, keeping one of those that would be drawn on top of each other. */
export function placeApart(rows: readonly Row[], x: Scale, across: string, y: Scale, up: string): Point[] {
  const spot = ({ type, domain }: Scale, position: number) => {
    const [low, high, at] = [...domain, position].map(type === 'log' ? Math.log : Number);
    return Math.round((80 * (at - low)) / (high - low));
  };
  const points = place(rows, x, across, y, up);
  return [...new Map(points.map((point) => [`${spot(x, point.x)} ${spot(y, point.y)}`, point])).values()];
}
