// Delimited text in its dialects.
import Papa from 'papaparse';
import { type Block, type Bookmark, type Grid, type GridOptions, LineFault, RowBlock, reportBroken } from './block.js';
import { type Bytes, CHUNK_BYTES } from './bytes.js';
import { LIMITS, pastLimit } from './limits.js';
import { plainBlock } from './plain-csv.js';

/** In order of preference: a comma is the likeliest to be there for another reason. */
const DELIMITERS = ['\t', ';', '|', ','];
/** Stands for the delimiter of a table that has none. */
const ONE_COLUMN = '\x1f';
const PREVIEW_ROWS = 100;
const PREVIEW_BYTES = 100_000;
/** After a broken line, others are likely, so less is parsed at a time. */
const CAUTIOUS_BYTES = 1024;

/** Picks the delimiter that shows the most of the caller's column names, and then the most regular table. */
function guessDelimiter(text: string, isColumnName: (cell: string) => boolean): string {
  const isName = (cell: string) => !/[,;\t|]/.test(cell) && isColumnName(cell);
  const guesses = DELIMITERS.map((delimiter) => {
    const { data } = Papa.parse<string[]>(text, { delimiter, newline: '\n', preview: PREVIEW_ROWS });
    const names = data.map((cells) => cells.filter((cell) => isName(cell.trim())).length);
    const mostNames = Math.max(0, ...names);
    const isSplit = data.some((cells, row) => names[row] === mostNames && cells.length > 1);
    const widths = data.map((cells) => cells.length).filter((width) => width > 1);
    const alike = Math.max(0, ...widths.map((width) => widths.filter((other) => other === width).length));
    return { delimiter: isSplit ? delimiter : ONE_COLUMN, score: mostNames * 3 * PREVIEW_ROWS + widths.length + alike };
  });
  return guesses.reduce((best, guess) => (guess.score > best.score ? guess : best)).delimiter;
}

/** The parser takes a cell for quoted only if the quotation mark comes straight after the delimiter. */
function closeUpQuotes(text: string, delimiter: string): string {
  if (delimiter === ' ' || !text.includes(' "')) return text;
  const start = `^|\\u{${delimiter.charCodeAt(0).toString(16)}}`;
  return text.replace(new RegExp(`(${start}) *("[^"]*(?:""[^"]*)*")`, 'gmu'), '$1$2');
}

/** Parses whole lines up to the first row at fault, if there is one. `line` is the one after the last that was taken. */
function quotedBlock(bytes: Buffer, delimiter: string, start: Bookmark, verbatim?: boolean) {
  const text = verbatim ? bytes.toString() : closeUpQuotes(bytes.toString().replaceAll('\r\n', '\n'), delimiter);
  const [rows, lines]: [string[][], number[]] = [[], []];
  let { line } = start;
  let lineEnd = text.indexOf('\n');
  let fault: Papa.ParseError | undefined;
  // The parser would drop a byte-order mark without counting it.
  Papa.parse<string[]>(text.replace(/^\ufeff/, ' '), {
    delimiter,
    newline: '\n',
    fastMode: false,
    step({ data, errors, meta }, parser) {
      fault ??= errors[0];
      if (fault) return parser.abort();
      rows.push(verbatim ? data : data.map((cell) => cell.trim()));
      lines.push(line);
      for (; lineEnd >= 0 && lineEnd < meta.cursor; line++) lineEnd = text.indexOf('\n', lineEnd + 1);
    },
  });
  return { block: new RowBlock(start, lines, rows), line, fault };
}

/** The bytes that the first `count` lines take. */
function lengthOfLines(bytes: Buffer, count: number): number {
  let end = 0;
  for (let line = 0; line < count; line++) end = bytes.indexOf('\n', end) + 1 || bytes.length;
  return end;
}

function* blocksOf(bytes: Bytes, delimiter: string, from: Bookmark, options: GridOptions): Generator<Block> {
  let start = from;
  for (let length = CHUNK_BYTES; start.offset < bytes.size; ) {
    const chunk = bytes.read(start.offset, length);
    const isLast = start.offset + chunk.length >= bytes.size;
    const whole = isLast ? chunk : chunk.subarray(0, chunk.lastIndexOf('\n') + 1);
    const plain = delimiter < '\x80' && plainBlock(whole, delimiter.charCodeAt(0), start, !options.verbatim);
    const { block, line, fault } = plain
      ? { block: plain, line: start.line + plain.length, fault: undefined }
      : quotedBlock(whole, delimiter, start, options.verbatim);
    yield block;
    const taken = fault ? lengthOfLines(whole, line - start.line) : whole.length;
    const mayGoOn = whole.length === 0 || (fault?.code === 'MissingQuotes' && !isLast);
    if (taken > 0 || (mayGoOn && length < LIMITS.rowBytes)) {
      start = { offset: start.offset + taken, line };
      length = Math.min(2 * length, taken > 0 ? CHUNK_BYTES : LIMITS.rowBytes);
    } else if (fault) {
      reportBroken(new LineFault(line, 'a quotation mark is not closed, or text follows it'), options);
      start = { offset: start.offset + lengthOfLines(whole, 1), line: line + 1 };
      length = CAUTIOUS_BYTES;
    } else throw pastLimit(`line ${line} holds`, LIMITS.rowBytes, 'bytes');
  }
}

export function csvGrid(bytes: Bytes, options: GridOptions): Grid {
  const preview = bytes.read(0, PREVIEW_BYTES).toString();
  const declared = /^"?sep=(.)"?[,;\t ]*\r?\n/i.exec(preview);
  const delimiter = declared?.[1] ?? guessDelimiter(preview, options.isColumnName);
  const first = declared ? { offset: Buffer.byteLength(declared[0]), line: 2 } : { offset: 0, line: 1 };
  return {
    format: 'csv',
    unit: 'line',
    mayGroupByPoints: delimiter !== ',' && delimiter !== ONE_COLUMN,
    blocks: (from = first) => blocksOf(bytes, delimiter, from, options),
  };
}
