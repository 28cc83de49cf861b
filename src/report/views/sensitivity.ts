import * as Plot from '@observablehq/plot';
import type { Chart, Point } from '../charts/chart.js';
import { INK, SERIES } from '../charts/colour.js';
import { numberScale, rankScale } from '../charts/scale.js';
import { isFlagged, numberOf, type ReportData, type Row } from '../data.js';
import { formatCount, symbolOf, titleOf } from '../labels.js';
import type { Picker } from './picker.js';

interface Family {
  readonly title: string;
  readonly unit: string;
  /** Each index's column, and what it is called. Its interval's half-width is in the column that adds `_conf`. */
  readonly indices: Readonly<Record<string, string>>;
}

const SHARE = 'share of the output’s variance';
const FAMILIES: readonly Family[] = [
  { title: 'Sobol indices', unit: SHARE, indices: { S1: 'S1, first order', ST: 'ST, total' } },
  { title: 'Interactions', unit: SHARE, indices: { S2: 'S2, second order' } },
  {
    title: 'Morris effects',
    unit: 'change in the output over a parameter’s range',
    indices: { mu_star: 'μ*, mean size', sigma: 'σ, scatter' },
  },
];

function nameOf({ parameter }: Row): string {
  return String(parameter).replace(/\w+/g, symbolOf).replace(':', ' × ');
}

function remarks({ samples, enough_samples, status }: Row): string {
  if (status === 'flat') return 'This output hardly varies, so it has no indices.';
  const basis = typeof samples === 'number' ? ` from ${formatCount(samples, 'sample')}` : '';
  return `Whiskers are 95% bootstrap intervals${basis}.${enough_samples === 'no' ? ' These are too few for sure indices.' : ''}`;
}

function indexChart(all: readonly Row[], { title, unit, indices }: Family): Chart[] {
  const columns = Object.keys(indices);
  const size = (row: Row) => Math.max(...columns.map((column) => numberOf(row[column])));
  const fits = (row: Row) => columns[0] in row && String(row.parameter).includes(':') === (columns[0] === 'S2');
  const rows = all.filter(fits).sort((a, b) => size(b) - size(a));
  if (rows.length === 0) return [];
  const y = rankScale('parameter', rows.map(nameOf));
  const bars = columns.map((column, i) =>
    rows.map((row, rank) => ({
      x: numberOf(row[column]),
      y: rank + 0.34 * (i - (columns.length - 1) / 2),
      conf: numberOf(row[`${column}_conf`]),
      row,
    })),
  );
  const points = bars.flat();
  const ends = points.flatMap(({ x, conf }) => [x, x - conf, x + conf]);
  const x = numberScale(unit, [0, ...ends], 'linear', 0.02);
  const band = { x1: 0, x2: 'x', y1: (bar: Point) => bar.y - 0.16, y2: (bar: Point) => bar.y + 0.16 };
  const marks = [
    ...bars.map((bar, i) => Plot.rect(bar, { ...band, fill: SERIES[i] })),
    Plot.ruleX([0], { stroke: INK }),
    Plot.ruleY(points, {
      y: 'y',
      x1: (bar) => bar.x - bar.conf,
      x2: (bar) => bar.x + bar.conf,
      stroke: INK,
      strokeWidth: 1.3,
      marker: 'tick',
    }),
  ];
  return [
    {
      title: `${title} of ${titleOf(String(rows[0].output))}`,
      subtitle: remarks(rows[0]),
      ...{ x, y, marks, points, form: 'list' },
      legend: { kind: 'keys', keys: Object.values(indices).map((label, i) => ({ label, colour: SERIES[i] })) },
      hover: ['parameter', ...columns.flatMap((column) => [column, `${column}_conf`])],
      flagged: points.filter(({ row }) => isFlagged(row)).map((point) => ({ ...point, x: point.x || 0 })),
    },
  ];
}

/** Bars with their intervals, for every output or for one. */
export function sensitivityView({ rows }: ReportData, pick: Picker): Chart[] {
  const shown = pick.outputs(rows);
  return FAMILIES.flatMap((family) =>
    shown.flatMap((output) =>
      indexChart(
        rows.filter((row) => row.output === output),
        family,
      ),
    ),
  );
}
