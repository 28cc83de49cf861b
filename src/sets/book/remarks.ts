// What the user is told of how a book was read.
import { PARAMETER_DEFAULTS, PARAMETER_NAMES, type ParameterName } from '../../model/parameters.js';
import { isRatio } from '../../vocabulary/parameters.js';
import { describeUnlikely, isUnlikely } from '../slips.js';
import { choosing, type Source } from './candidate.js';
import type { ParameterColumn } from './gathering.js';
import type { Layout } from './layout.js';

/** One line on what was read as what, and on the parameters that are not among those `given`. */
export function describeLayout(
  { sources, passedOver }: Layout,
  given: readonly ParameterName[],
  signs?: string,
): string {
  const read = [...sources]
    .filter(([name, { column, how }]) => column.exact !== name || how)
    .sort(([, a], [, b]) => a.column.index - b.column.index)
    .map(([name, { column, how }]) => `${column.name} as ${name}${how ? ` (${how})` : ''}`);
  const defaults = PARAMETER_NAMES.filter((name) => !given.includes(name)).map((name) =>
    name === 'spot' ? 'spot at the strike' : `${name} ${PARAMETER_DEFAULTS[name]}`,
  );
  const parts = [
    read.length > 0 && `read ${read.join(', ')}`,
    signs,
    passedOver.length > 0 && `a flag or key overrides ${passedOver.join(', ')}`,
    defaults.length > 0 && `by default ${defaults.join(', ')}`,
  ];
  return parts.filter(Boolean).join('; ');
}

/** A cell that was probably not meant. */
export function slipInColumn(name: ParameterName, { column }: Source, values: ParameterColumn) {
  const { least, greatest, blanks } = values;
  if (blanks.count > 0) {
    const others = blanks.count > 1 ? `, here and in ${blanks.count - 1} more of the rows` : '';
    return { row: blanks.row, message: `the spot is blank${others}, so it is taken to be the strike` };
  }
  const odd = [greatest, least].find(({ value }) => Number.isFinite(value) && isUnlikely(name, value));
  if (!odd) return undefined;
  const remedy = isRatio(name)
    ? `in per cent, give ${choosing(name, column, '%')}`
    : `in days, give ${choosing('days', column)}`;
  const hasUnit = column.texts.length > column.numbers.length || column.texts.some((text) => text.includes('%'));
  return { row: odd.row, message: describeUnlikely(name, odd.value) + (hasUnit ? '' : `; if the column is ${remedy}`) };
}
