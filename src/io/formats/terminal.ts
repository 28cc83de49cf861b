// A table for people to read.
import { PARAMETER_DEFAULTS } from '../../model/parameters.js';
import type { Batch, Column, ColumnType } from '../table.js';
import { round } from './digits.js';

/** Each page has its own header and column widths. */
const PAGE_ROWS = 1000;
const CAPTION_WIDTH = 80;

function show(cell: number | string, type: ColumnType): string {
  if (typeof cell === 'string') return cell.replace(/\p{Cc}/gu, ' ');
  if (!Number.isFinite(cell)) return '';
  if (type === 'error') return cell === 0 ? '0' : round(cell, type).toExponential(1);
  if (type === 'value') return cell === 0 ? '0' : cell.toPrecision(7);
  return String(type === 'exact' ? Number(cell.toPrecision(7)) : cell);
}

/** Parameters that are the same in every row go above the table, to keep it narrow. */
function layOut(columns: readonly Column[], rows: readonly string[][]): string {
  const caption = [''];
  const lines = Array.from({ length: rows.length + 1 }, () => '');
  columns.forEach(({ name, type }, column) => {
    const cells = rows.map((row) => row[column]);
    if (Object.hasOwn(PARAMETER_DEFAULTS, name) && type !== 'value' && cells.every((cell) => cell === cells[0])) {
      const setting = `${name}=${cells[0]}  `;
      if (caption[caption.length - 1].length + setting.length > CAPTION_WIDTH) caption.push('');
      caption[caption.length - 1] += setting;
      return;
    }
    cells.unshift(show(name, 'text'));
    const width = Math.max(...cells.map((cell) => cell.length));
    cells.forEach((cell, line) => {
      lines[line] += `${type === 'text' ? cell.padEnd(width) : cell.padStart(width)}  `;
    });
  });
  const all = caption.join('') === '' ? lines : [...caption, '', ...lines];
  return `${all.map((line) => line.trimEnd()).join('\n')}\n`;
}

export async function* terminalPages(columns: readonly Column[], batches: Iterable<Batch> | AsyncIterable<Batch>) {
  let rows: string[][] = [];
  for await (const batch of batches) {
    for (let row = 0; row < batch[0].length; row++) {
      if (rows.length === PAGE_ROWS) {
        yield `${layOut(columns, rows)}\n`;
        rows = [];
      }
      rows.push(columns.map(({ type }, column) => show(batch[column][row], type)));
    }
  }
  if (rows.length > 0) yield layOut(columns, rows);
}
