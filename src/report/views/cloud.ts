import * as Plot from '@observablehq/plot';
import { type Chart, type Point, place } from '../charts/chart.js';
import { valueColours } from '../charts/colour.js';
import { inputScale, valueScale } from '../charts/scale.js';
import { dotStyle, series } from '../charts/series.js';
import { type Field, type Input, isFlagged, numberOf, type ReportData, type Row } from '../data.js';
import { symbolOf, titleOf } from '../labels.js';
import { caption, hoverColumns, inputFields, valueFields } from './common.js';
import type { Picker } from './picker.js';

/** Below this many rows, each gets a place of its own on the axis when it has a name. */
const FEW_ROWS = 24;

/** A dot for each row over two inputs, coloured by the value. */
export function dotMap(rows: readonly Row[], across: Input, up: Input, value: string) {
  const column = (name: string) => rows.map((row) => row[name]);
  const [x, y] = [across, up].map((input) => inputScale(input, column(input.name)));
  const colours = valueColours(valueScale(value, column(value).map(numberOf), 0));
  const points = place(rows, x, across.name, y, up.name);
  const r = 1.7 * dotStyle(rows.length).r;
  return {
    title: `${titleOf(value)}, over ${symbolOf(across.name)} and ${symbolOf(up.name)}`,
    x,
    y,
    marks: [Plot.dot(points, { x: 'x', y: 'y', r, fill: ({ row }: Point) => colours.of(row[value]) })],
    legend: colours.legend,
    points,
    flagged: points.filter(({ row }) => isFlagged(row)),
  };
}

/** The inputs in the order in which they make good axes. */
function rankedInputs(data: ReportData): Field[] {
  const variety = ({ name }: Field) => new Set(data.rows.map((row) => row[name])).size;
  const namesRows = (field: Field) => !field.numeric && data.total <= FEW_ROWS && variety(field) === data.total;
  const merit = (field: Field) => (namesRows(field) ? FEW_ROWS : field.numeric ? Math.min(variety(field), 12) : 0);
  const ranked = inputFields(data).map((field) => ({ field, merit: merit(field) }));
  const index = data.fields.filter(({ name }) => name === 'index');
  return [...ranked.sort((a, b) => b.merit - a.merit).map(({ field }) => field), ...index];
}

/** Scatter plots, for sets that were sampled or listed one by one. */
export function cloudView(data: ReportData, pick: Picker): Chart[] {
  const rows = [...data.rows, ...data.strays];
  const value = pick.column('value', 'Value', valueFields(data)).name;
  const inputs = rankedInputs(data);
  const across = pick.column('x', 'Across', inputs);
  const varied = inputFields(data);
  const shared = { subtitle: caption(rows[0], varied), hover: hoverColumns(data, value) };
  const against = (input: Input, by?: Input): Chart => ({
    ...series({ rows, across: input, value, by, join: varied.length === 1 && input.name !== 'index' }),
    ...shared,
    title: `${symbolOf(value)} against ${symbolOf(input.name)}`,
  });
  const rest = inputs.filter(({ name }) => name !== across.name && name !== 'index');
  if (rest.length === 0) return [against(across)];
  const up = pick.column('y', 'Second input', rest);
  return [against(across, up), against(up, across), { ...dotMap(rows, across, up, value), ...shared }];
}
