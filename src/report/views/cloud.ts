import { PARAMETER_NAMES } from '../../model/parameters.js';
import type { Chart } from '../charts/chart.js';
import { dotMap } from '../charts/maps.js';
import { series } from '../charts/series.js';
import type { Field, Input, ReportData } from '../data.js';
import { symbolOf } from '../labels.js';
import { caption, effectNames, hoverColumns, inputFields, valueFields } from './common.js';
import { overview } from './overview.js';
import type { Picker } from './picker.js';

/** Below this many rows, each gets a place of its own on the axis when it has a name. */
const FEW_ROWS = 24;
/** The means of an overview need this many rows. */
const ROWS_FOR_MEANS = 120;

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
  const against = (input: Input, by?: Input, shown = value): Chart => ({
    ...series({ rows, across: input, value: shown, by, join: varied.length === 1 && input.name !== 'index' }),
    ...shared,
    hover: hoverColumns(data, shown),
    title: `${symbolOf(shown)} against ${symbolOf(input.name)}`,
  });
  const rest = inputs.filter(({ name }) => name !== across.name && name !== 'index');
  const effects = effectNames(data).filter((name) => name !== value);
  if (rest.length === 0) return [value, ...effects].map((name) => against(across, undefined, name));
  const up = pick.column('y', 'Second input', rest);
  const parameters = varied.filter(({ name }) => (PARAMETER_NAMES as readonly string[]).includes(name));
  return [
    ...(data.rows.length >= ROWS_FOR_MEANS ? overview(data.rows, parameters, value) : []),
    against(across, up),
    against(up, across),
    { ...dotMap(rows, across, up, value), ...shared },
    ...effects.map((name) => against(across, up, name)),
  ];
}
