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
