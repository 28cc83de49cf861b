// Rates, yields and forwards that a file states outside its table, as in `01-Jun-26 (91d); R 4.00; IFwd 100.625`.
import { meaningsOf, type Role } from '../../vocabulary/names.js';
import { DECIMAL_MARKS, type DecimalMark, localNumber } from '../numbers.js';
import type { Row } from '../tables/block.js';
import { isNumber } from './layout.js';

export type FigureKind = 'rate' | 'dividend' | 'forward' | 'spot';

/** A number with its label. It stays text until the table's decimal mark is known. */
export interface Figure {
  readonly kind: FigureKind;
  readonly label: string;
  readonly text: string;
  readonly line: number;
  /** What the label, or the layout of the line, says that the number must be divided by. */
  readonly divisor?: number;
  /** The decimal mark of the line's other numbers, which need not be the table's. */
  readonly mark?: DecimalMark;
}

export type Figures = Partial<Record<FigureKind, Figure>>;

const KINDS: Partial<Record<Role, FigureKind>> = {
  rate: 'rate',
  dividend: 'dividend',
  yield: 'dividend',
  forward: 'forward',
};
const LABELLED =
  /([a-z][a-z _.()%-]*?)[\s:=,]*\p{Sc}?(?<![a-z_-])(-?(?:\d[\d.,]*)?[.,]?\d+(?: ?%)?)(?![\d/:a-z]|[.,-]\w)/giu;
/** Bloomberg's monitor gives its rates in per cent, and does not say so. */
const MONITOR = /\bCSize\b|\bIFwd\b|\bIDiv\b|\(\d+d\)\s*[;,]/;
/** Words after which a rate or a yield is another one. */
const OTHER = /^(?:open|exchange|fx|borrow|repo|funding|fill|hit|win|ex|p|of)$/i;

/** The longest run of the last words that is a known name. */
function meaningOf(words: readonly string[]) {
  for (let start = Math.max(words.length - 5, 0); start < words.length; start++) {
    const label = words.slice(start).join(' ');
    const meaning = meaningsOf(label.replace(/^(?:implied |I(?=Fwd))/i, '')).find(({ role }) => KINDS[role]);
    if (!meaning) continue;
    const isAside = OTHER.test(words[start - 1] ?? '') || (start > 0 && label.length === 1);
    return isAside ? undefined : { kind: KINDS[meaning.role] as FigureKind, label, divisor: meaning.divisor };
  }
  return undefined;
}

/** Each label with the number after it, in its cell or the next, or beneath it. */
function labelledNumbers({ cells, line }: Row, next?: Row): [label: string, text: string][] {
  const beneath = next?.line === line + 1 && !cells.some(isNumber) ? next.cells : [];
  const text = cells.filter(Boolean).join(', ').slice(0, 500);
  return [
    ...Array.from(text.matchAll(LABELLED), ([, label, number]): [string, string] => [label, number]),
    ...cells.flatMap((cell, i): [string, string][] => (cell && isNumber(beneath[i] ?? '') ? [[cell, beneath[i]]] : [])),
  ];
}

export function statedFigures(remarks: readonly Row[]): Figure[] {
  return remarks.flatMap((row, index) => {
    const found = labelledNumbers(row, remarks[index + 1]);
    const marks = DECIMAL_MARKS.filter((mark) => found.every(([, text]) => !Number.isNaN(localNumber(text, mark))));
    const isMonitor = MONITOR.test(row.cells.join(',').slice(0, 500));
    return found.flatMap(([words, text]) => {
      const meaning = meaningOf(words.split(/[\s_]+/).filter(Boolean));
      if (!meaning) return [];
      const divisor = isMonitor && meaning.kind !== 'forward' ? 100 : meaning.divisor;
      const mark = marks.length === 1 ? marks[0] : undefined;
      return { ...meaning, text, line: row.line, mark, divisor: text.includes('%') ? 1 : divisor };
    });
  });
}
