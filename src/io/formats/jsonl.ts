import type { Column, Encoder } from '../table.js';
import { type Dialect, LineEncoder } from './lines.js';

/** Each row as a JSON record, between `start` and `lineEnd`, which hold its braces. */
export function recordDialect(columns: readonly Column[], start: string, lineEnd: string): Dialect {
  const prefixes = columns.map(({ name }, column) => `${column === 0 ? start : ','}${JSON.stringify(name)}:`);
  return { header: '', prefixes, lineEnd, missing: 'null', quote: JSON.stringify };
}

export function encoder(columns: readonly Column[]): Encoder {
  return new LineEncoder(columns, recordDialect(columns, '{', '}\n'));
}
