import { createReadStream } from 'node:fs';
import { plainNumber } from '../numbers.js';
import type { Column, Encoder } from '../table.js';
import { LineEncoder } from './lines.js';

/** Leading apostrophes count, so that adding one can be undone. */
const FORMULA = /^'*[=+\-@\t\r]/;

/** Puts an apostrophe before text that a spreadsheet would run as a formula. A signed number is left alone. */
function guardFormula(text: string): string {
  return FORMULA.test(text) && Number.isNaN(plainNumber(text.replace(/^'+/, ''))) ? `'${text}` : text;
}

/** Takes off the apostrophe that keeps a formula as text. */
export function unguardFormula(text: string): string {
  return text.startsWith("'") && guardFormula(text.slice(1)) === text ? text.slice(1) : text;
}

/** Semicolons and tabs are quoted too, since some spreadsheets would start a new cell there. */
function quote(text: string): string {
  const guarded = guardFormula(text);
  return /[",;\t\r\n]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

export function encoder(columns: readonly Column[], separator = ','): Encoder {
  return new LineEncoder(columns, {
    header: `${columns.map(({ name }) => quote(name)).join(separator)}\n`,
    prefixes: columns.map((_, column) => (column === 0 ? '' : separator)),
    lineEnd: '\n',
    missing: '',
    quote,
  });
}

/** The position after the last line feed that is outside quotation marks. */
function endOfRecords(text: string): number {
  let end = 0;
  let offset = 0;
  text.split('"').forEach((piece, i) => {
    if (i % 2 === 0 && piece.includes('\n')) end = offset + piece.lastIndexOf('\n') + 1;
    offset += piece.length + 1;
  });
  return end;
}

/** Reads the rows of one of our own files, the header first, a block at a time. */
export async function* readCsvRows(path: string): AsyncGenerator<string[][]> {
  const { default: Papa } = await import('papaparse');
  const parse = (text: string) => Papa.parse<string[]>(text, { delimiter: ',', skipEmptyLines: true }).data;
  let rest = '';
  for await (const block of createReadStream(path, { encoding: 'utf8', highWaterMark: 1 << 18 })) {
    rest += block;
    const end = endOfRecords(rest);
    if (end > 0) yield parse(rest.slice(0, end));
    rest = rest.slice(end);
  }
  if (rest !== '') yield parse(rest);
}
