import { createReadStream } from 'node:fs';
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

/** Reads the records of one of our own files, a block at a time. */
export async function* readJsonRecords(path: string): AsyncGenerator<Record<string, unknown>[]> {
  const parse = (lines: string[]) => lines.filter((line) => line.trim() !== '').map((line) => JSON.parse(line));
  let rest = '';
  for await (const block of createReadStream(path, { encoding: 'utf8', highWaterMark: 1 << 18 })) {
    const lines = (rest + block).split('\n');
    rest = lines.pop() ?? '';
    if (lines.length > 0) yield parse(lines);
  }
  if (rest !== '') yield parse([rest]);
}
