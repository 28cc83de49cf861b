import * as Plot from '@observablehq/plot';
import { type Chart, place } from '../charts/chart.js';
import { INK, type Key, SERIES } from '../charts/colour.js';
import { numberScale, type Scale } from '../charts/scale.js';
import { isFlagged, levelsOf, numberOf, type ReportData, type Row } from '../data.js';
import { labelOf, symbolOf, unitOf } from '../labels.js';
import { caption } from './common.js';
import type { Picker } from './picker.js';

/** One output's rows, from the coarsest mesh to the finest. */
interface Ladder {
  readonly output: string;
  readonly colour: string;
  readonly rows: readonly Row[];
}

const hover = ['output', 'cells', 'steps', 'value', 'published', 'difference', 'ratio', 'order'];

const column = (ladders: readonly Ladder[], name: string) =>
  ladders.flatMap(({ rows }) => rows.map((row) => numberOf(row[name])));

/** A line for each ladder: its `value` against the work, on the meshes that have one or are flagged. */
function againstWork(ladders: readonly Ladder[], value: string, y: Scale, label: (ladder: Ladder) => string) {
  const shown = ladders.map(({ rows }) => rows.filter((row) => row[value] !== null || isFlagged(row)));
  const work = shown.flat().map((row) => numberOf(row.node_steps));
  const x = numberScale(labelOf('node_steps'), work, 'log');
  const lines = shown.map((rows) => place(rows, x, 'node_steps', y, value));
  // Every other line is dashed, since p and q often lie on top of each other.
  const marks = lines.flatMap((line, i): Plot.Markish[] => [
    Plot.line(line, {
      x: 'x',
      y: 'y',
      stroke: ladders[i].colour,
      strokeWidth: 2,
      strokeDasharray: i % 2 ? '6 4' : 'none',
    }),
    Plot.dot(line, { x: 'x', y: 'y', fill: ladders[i].colour, r: i % 2 ? 2.6 : 4.2 }),
  ]);
  const keys = ladders.map(
    (ladder, i): Key => ({ label: label(ladder), colour: ladder.colour, shape: i % 2 ? 'dashes' : 'line' }),
  );
  const points = lines.flat();
  const flagged = points.filter(({ row }) => isFlagged(row));
  return { x, y, marks, legend: { kind: 'keys', keys } as const, points, flagged, hover };
}

const nameOf = ({ output }: Ladder) => symbolOf(output);

function errorChart(ladders: readonly Ladder[], subtitle: string): Chart {
  const units = new Set(ladders.map(({ output }) => unitOf(output)));
  const unit = units.size === 1 ? [...units][0] : 'each output’s unit';
  const y = numberScale(`error (${unit})`, column(ladders, 'change'), 'log', 0.08);
  const withOrder = (ladder: Ladder) => {
    const order = numberOf(ladder.rows.at(-1)?.order);
    return Number.isNaN(order) ? nameOf(ladder) : `${nameOf(ladder)}, order ${order.toFixed(2)}`;
  };
  const chart = againstWork(ladders, 'change', y, withOrder);
  return { ...chart, title: 'Error against work', subtitle: `The change from the mesh before; ${subtitle}` };
}

function orderChart(ladders: readonly Ladder[]): Chart[] {
  const orders = column(ladders, 'order').filter(Number.isFinite);
  if (orders.length === 0) return [];
  const y = numberScale('order (log₂ of the ratio of differences)', [0, 2.2, ...orders], 'linear');
  return [{ ...againstWork(ladders, 'order', y, nameOf), title: 'Observed order' }];
}

function valueChart(ladder: Ladder): Chart {
  const values = ['value', 'published'].flatMap((name) => column([ladder], name));
  const y = numberScale(labelOf(ladder.output), values, 'linear', 0.08);
  const chart = againstWork([ladder], 'value', y, () => 'computed');
  const published = place(ladder.rows, chart.x, 'node_steps', y, 'published').filter((point) => !Number.isNaN(point.y));
  const title = `${nameOf(ladder)} on each mesh`;
  if (published.length === 0) return { ...chart, title, legend: undefined };
  return {
    ...chart,
    title,
    subtitle: ladder.rows.some((row) => row.reproduced === 'no') ? 'The published values are not reproduced.' : '',
    marks: [...chart.marks, Plot.dot(published, { x: 'x', y: 'y', r: 7, stroke: INK, strokeWidth: 1.2 })],
    legend: { kind: 'keys', keys: [...chart.legend.keys, { label: 'published', colour: INK, shape: 'ring' }] },
  };
}

/** Error against work, the order that it shows, and the values themselves. Of the paper's tables, one at a time. */
export function convergenceView(data: ReportData, pick: Picker): Chart[] {
  const tables = levelsOf(data.rows.map((row) => row.table ?? null));
  const options = tables.map((table) => ({ id: String(table), label: `Table ${table}` }));
  const table = tables[pick.choose({ key: 'at table', label: 'The paper’s table', form: 'menu', options })];
  const rows = data.rows
    .filter((row) => (row.table ?? null) === table)
    .map((row): Row => ({ ...row, change: row.difference === null ? null : Math.abs(numberOf(row.difference)) }))
    .sort((a, b) => numberOf(a.node_steps) - numberOf(b.node_steps));
  const ladders = pick.outputs(rows).map((output, i) => ({
    output: String(output),
    colour: SERIES[i % SERIES.length],
    rows: rows.filter((row) => row.output === output),
  }));
  const subject = [table && `Table ${table}`, rows[0].scheme && `scheme ${rows[0].scheme}`, caption(data.settings, [])];
  return [errorChart(ladders, subject.filter(Boolean).join(', ')), ...orderChart(ladders), ...ladders.map(valueChart)];
}
