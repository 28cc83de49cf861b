import { createReadStream } from 'node:fs';
import type { Column, Encoder } from '../table.js';
import { LineEncoder } from './lines.js';

export function encoder(columns: readonly Column[]): Encoder {
  return new LineEncoder(columns, {
    header: '',
    prefixes: columns.map(({ name }, column) => `${column === 0 ? '{' : ','}${JSON.stringify(name)}:`),
    lineEnd: '}\n',
    missing: 'null',
    quote: JSON.stringify,
  });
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
