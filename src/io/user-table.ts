// The one reader of users' tables. It knows nothing of headers: callers find theirs among the rows.
import Papa from 'papaparse';
import { InputError } from '../errors.js';
import { type DecimalMark, localNumber } from './numbers.js';
import { type DecodingOptions, readTextFile } from './text-file.js';

const MAX_TABLE_MEGABYTES = 500;
/** In order of preference: a comma is the likeliest to be there for another reason. */
const DELIMITERS = ['\t', ';', '|', ','];
/** Stands for the delimiter of a table that has none. */
const ONE_COLUMN = '\x1f';
const PREVIEW_ROWS = 100;
/** Once a decimal mark has shown itself, only this many lines are searched for the other. */
const EVIDENCE_LINES = 10_000;

/** Most numbers: plain, and not of the form 1.234. */
const UNMISTAKABLE = /^-?(?:0\.\d+|\d{1,20}(?:\.\d\d?|\.\d{4,})?)$/;

export interface TableOptions extends DecodingOptions {
  /** Settles numbers such as 1,234 and 1.234 where nothing else in the file does. */
  readonly decimal?: DecimalMark;
}

/** A row that is not blank. Its cells are trimmed, and there may be more or fewer than in other rows. */
export interface Row {
  /** The line of the file on which the row starts, from 1. */
  readonly line: number;
  readonly cells: readonly string[];
}

/** Picks the delimiter that shows the most of the caller's column names, and then the most regular table. */
function guessDelimiter(text: string, isColumnName: (cell: string) => boolean): string {
  const guesses = DELIMITERS.map((delimiter) => {
    const { data } = Papa.parse<string[]>(text.slice(0, 100_000), { delimiter, newline: '\n', preview: PREVIEW_ROWS });
    const names = data.map((cells) => cells.filter((cell) => isColumnName(cell.trim())).length);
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

/** A delimited text file. Importing this module loads the CSV parser, so do it only when there is a file to read. */
export class UserTable {
  private readonly text: string;
  private readonly delimiter: string;

  /** `isColumnName`, if given, recognises cells of the header, which helps to tell the delimiter. */
  constructor(
    readonly path: string,
    private readonly options: TableOptions = {},
    isColumnName: (cell: string) => boolean = () => false,
  ) {
    const text = readTextFile(path, MAX_TABLE_MEGABYTES, options);
    const declared = /^"?sep=(.)"?[,;\t ]*(?=\n)/i.exec(text);
    this.delimiter = declared?.[1] ?? guessDelimiter(text, isColumnName);
    this.text = closeUpQuotes(text.slice(declared?.[0].length), this.delimiter);
  }

  /** Visits the rows in order without keeping them, until `visit` returns false. */
  eachRow(visit: (row: Row) => unknown): void {
    let line = 1;
    let lineEnd = this.text.indexOf('\n');
    Papa.parse<string[]>(this.text, {
      delimiter: this.delimiter,
      newline: '\n',
      fastMode: false,
      step: ({ data, errors, meta }, parser) => {
        if (errors.length > 0) throw this.fault(line, 'a quotation mark is not closed, or text follows it');
        const cells = data.map((cell) => cell.trim());
        if (cells.some((cell) => cell !== '') && visit({ line, cells }) === false) parser.abort();
        for (; lineEnd >= 0 && lineEnd < meta.cursor; line++) lineEnd = this.text.indexOf('\n', lineEnd + 1);
      },
    });
  }

  rows(): Row[] {
    const rows: Row[] = [];
    this.eachRow((row) => rows.push(row));
    return rows;
  }

  /**
   * Makes a reader for the numeric `columns` of the rows below `header`. It gives NaN for a cell that is blank, absent
   * or not a number. Where 1,234 or 1.234 could be read two ways, the other cells of those columns decide, and if they
   * cannot, it throws an InputError.
   */
  numberReader(header: Row, columns: readonly number[]): (row: Row, column: number) => number {
    let evidence: { mark?: DecimalMark } | undefined;
    return ({ line, cells }, column) => {
      const text = cells[column] ?? '';
      if (this.options.decimal) return localNumber(text, this.options.decimal);
      if (UNMISTAKABLE.test(text)) return Number(text);
      const point = localNumber(text, 'point');
      const comma = localNumber(text, 'comma');
      if (Number.isNaN(comma) || point === comma) return point;
      if (Number.isNaN(point)) return comma;
      evidence ??= { mark: this.evidentMark(header, columns) };
      if (evidence.mark) return evidence.mark === 'point' ? point : comma;
      if ([',', ONE_COLUMN].includes(this.delimiter) && !text.includes(',')) return point;
      throw this.fault(line, `"${text}" could be ${point} or ${comma}; give --decimal point or --decimal comma`);
    };
  }

  /** An error that names the file and the line. */
  fault(line: number, message: string): InputError {
    return new InputError(`${this.path}, line ${line}: ${message}`);
  }

  private evidentMark(header: Row, columns: readonly number[]): DecimalMark | undefined {
    const marks = new Set<DecimalMark>();
    this.eachRow(({ line, cells }) => {
      for (const column of line > header.line ? columns : []) {
        const isPoint = !Number.isNaN(localNumber(cells[column] ?? '', 'point'));
        const isComma = !Number.isNaN(localNumber(cells[column] ?? '', 'comma'));
        if (isPoint !== isComma) marks.add(isPoint ? 'point' : 'comma');
      }
      return marks.size < 2 && (marks.size === 0 || line < header.line + EVIDENCE_LINES);
    });
    return marks.size === 1 ? [...marks][0] : undefined;
  }
}
