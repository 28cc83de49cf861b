import { isFlagged, type ReportData, type Row } from '../data.js';
import { DERIVED } from '../effects.js';
import { formatCell, formatCount, labelOf } from '../labels.js';
import { element } from './dom.js';

const PAGE_ROWS = 12;

/** Rows under their columns' own names, a page at a time. Inputs that never change are left to the summary. */
export function rowTable(
  title: string,
  { fields }: ReportData,
  rows: readonly Row[],
  onPick?: (row: Row) => void,
): HTMLElement {
  const shown = fields.filter(({ name, role, varies }) => (varies || role === 'value') && !DERIVED.includes(name));
  const align = (numeric: boolean) => (numeric ? 'number' : '');
  const head = shown.map(({ name, numeric }) =>
    element('th', { className: align(numeric), title: labelOf(name) }, name),
  );
  const line = (row: Row) =>
    element(
      'tr',
      {
        className: isFlagged(row) ? 'flagged' : '',
        ...(onPick && { title: 'Show this row’s slice', onclick: () => onPick(row) }),
      },
      ...shown.map(({ name, numeric }) =>
        element('td', { className: align(numeric) }, formatCell(row[name], name === 'error' ? 2 : 7)),
      ),
    );

  let first = 0;
  const body = element('tbody', {});
  const range = element('span', {});
  const back = element('button', { onclick: () => turn(-PAGE_ROWS) }, 'Previous');
  const next = element('button', { onclick: () => turn(PAGE_ROWS) }, 'Next');
  function turn(by: number): void {
    first += by;
    const end = Math.min(first + PAGE_ROWS, rows.length);
    body.replaceChildren(...rows.slice(first, end).map(line));
    range.textContent = `${formatCount(first + 1)} to ${formatCount(end)} of ${formatCount(rows.length)}`;
    back.disabled = first === 0;
    next.disabled = end === rows.length;
  }
  turn(0);

  const table = element('table', {}, element('thead', {}, element('tr', {}, ...head)), body);
  const pager = rows.length > PAGE_ROWS && element('nav', {}, range, back, next);
  const bar = element('div', { className: 'bar' }, element('h2', {}, title), pager);
  return element('section', { className: 'card rows' }, bar, element('div', { className: 'scroll' }, table));
}
