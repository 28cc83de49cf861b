// The values of formats that have types, as cells.
import type { Cell } from './block.js';

/** To the second, since a spreadsheet's 16:00 may be stored as 15:59:59.999. Midnight is a bare date. */
export function dateText(date: Date, isZoned = false): string {
  const rounded = new Date(Math.round(date.getTime() / 1000) * 1000);
  if (Number.isNaN(rounded.getTime())) return 'not a date';
  const text = rounded.toISOString().slice(0, -5);
  return text.endsWith('T00:00:00') ? text.slice(0, -9) : `${text}${isZoned ? 'Z' : ''}`;
}

export function cellOf(value: unknown, verbatim?: boolean): Cell {
  if (typeof value === 'number') return value;
  if (typeof value === 'string') return verbatim ? value : value.trim();
  if (value instanceof Date) return dateText(value);
  if (value === null || value === undefined) return '';
  return typeof value === 'object' ? JSON.stringify(value) : `${value}`;
}
