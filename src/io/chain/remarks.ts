// What a file says outside its table: in titles, in headings between groups of rows, and in footers.
import { DATE_ORDERS, findDate, type Readings } from '../../vocabulary/dates.js';
import type { OptionType } from '../../vocabulary/values.js';
import type { Row } from '../tables/block.js';
import { type Figure, type Figures, statedFigures } from './figures.js';
import { isNumber } from './layout.js';

/** A date and where it was read. */
export interface Stated {
  readonly readings: Readings;
  readonly text: string;
  readonly line: number;
}

/** What the headings so far say of the rows below them. */
export interface Section {
  readonly type?: OptionType;
  readonly expiry?: Stated;
  /** Days to expiry. */
  readonly days?: number;
  readonly figures?: Figures;
  /** The latest headings that have a quote date or a spot, in a file of several downloads. */
  readonly date?: Stated;
  readonly spot?: Figure;
}

const EXPIRY_LABEL = /\b(?:exp|expiry|expiration|expires?|expiring|maturity)\b(?:\s*(?:date|on))?[\s:.=,-]*/i;
const WEEKDAY = /^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*)?[\s,.]*$/i;
const LEVEL =
  '(?:spot|underlying|last|S0?(?=\\s*(?:[:=]|$))|(?:index|stock|share|current)(?= (?:price|value|level)))(?: (?:price|value|index|level|last|trade))?';
const LEVEL_LABEL = new RegExp(String.raw`^${LEVEL}\s*[:=]?$`, 'i');
const LEVEL_IN_TEXT = new RegExp(
  String.raw`\b(?:${LEVEL}\s*[:=]|spot(?: price)?)\s*(?:[A-Z]+ )?\p{Sc}?(\d(?:[\d,.]*\d)?)(?![\d,.]*\d|[-/:]\d| [a-z]{3} \d{4})`,
  'iu',
);

function textOf({ cells }: Row): string {
  return cells.filter(Boolean).join(', ').slice(0, 500);
}

/** A labelled expiry, a date with its days as in `20-Mar-26 (6d)`, or a line that starts with a bare date. */
function expiryHeading(row: Row): Section | undefined {
  const text = textOf(row);
  const label = EXPIRY_LABEL.exec(text);
  const date = findDate(label ? text.slice(label.index + label[0].length) : text);
  const monthly = !date && /^[a-z]{3,9}[ '-]*\d{2,4} *\((\d+)d\)/i.exec(text);
  if (monthly) return { expiry: undefined, days: Number(monthly[1]) };
  const days = date && /^\s*\((\d+)(?:\s*(d|days?|dte))?\)/i.exec(date.after);
  if (!date || !(WEEKDAY.test(date.before) || days?.[2]) || (!label && /\d:\d\d/.test(date.after))) return undefined;
  return {
    expiry: { readings: date.readings, text, line: row.line },
    days: days ? Number(days[1]) : undefined,
  };
}

function afterRemark(section: Section, remark: Row): Section {
  const [calls, puts] = [/\bcall(?:s\b| options|$)/i, /\bput(?:s\b| options|$)/i].map((word) =>
    word.test(textOf(remark)),
  );
  const type = calls === puts ? (calls ? undefined : section.type) : calls ? 'call' : 'put';
  return { ...section, ...expiryHeading(remark), type };
}

/** The section that holds after the remarks between two groups of rows. Figures last until the expiry changes. */
export function sectionAfter(section: Section, remarks: readonly Row[]): Section {
  const next = remarks.reduce(afterRemark, section);
  const isSameExpiry =
    next.days === section.days &&
    DATE_ORDERS.every((order) => next.expiry?.readings[order]?.day === section.expiry?.readings[order]?.day);
  const date = statedDate(remarks);
  return {
    ...next,
    figures: {
      ...(isSameExpiry && section.figures),
      ...Object.fromEntries(statedFigures(remarks).map((figure) => [figure.kind, figure])),
    },
    date: date?.sure ? date : section.date,
    spot: statedSpot(remarks) ?? section.spot,
  };
}

/** The first date that is not an expiry. One with a label such as `as of`, or with a time, goes before others. */
export function statedDate(remarks: readonly Row[]): (Stated & { sure: boolean }) | undefined {
  const dates = remarks.flatMap((row) => {
    const text = textOf(row);
    const label = EXPIRY_LABEL.exec(text);
    const afterExpiry = label && findDate(text.slice(label.index))?.after;
    const date = label ? (findDate(text.slice(0, label.index)) ?? findDate(afterExpiry ?? '')) : findDate(text);
    if (
      !date ||
      (!label && expiryHeading(row)) ||
      /trade|dividend|earnings/i.test(date.before.slice(-20).replace(/trade date/i, ''))
    )
      return [];
    const sure = /\b(?:date|as of|as on|on)\b/i.test(date.before) || /^\D{0,6}\d+:\d\d/.test(date.after);
    return { readings: date.readings, text, line: row.line, sure };
  });
  return dates.find(({ sure }) => sure) ?? dates[0];
}

/** The text of the underlying's price: after a label, beneath one, or after the name in CBOE's `IBM (...),185.08,-0.27`. */
function levelText(row: Row, next?: Row): string | undefined {
  const { cells } = row;
  for (const [index, cell] of cells.entries()) {
    const beneath = next?.line === row.line + 1 ? next.cells[index] : undefined;
    const beside = LEVEL_LABEL.test(cell)
      ? [cells[index + 1], beneath].find((text) => text && isNumber(text))
      : undefined;
    const text = beside ?? LEVEL_IN_TEXT.exec(cell.slice(0, 500))?.[1];
    if (!text) continue;
    // An unquoted 6,632.19 has been split at its comma.
    const whole = `${text},${cells[index + 1]}`;
    return beside ? text : (/^\d{1,3},\d{3}(?:\.\d+)?\b/.exec(whole)?.[0] ?? text);
  }
  return /^\S+ \(.+\)$/.test(cells[0]) && cells.length > 2 && cells.slice(1, 3).every(isNumber) ? cells[1] : undefined;
}

export function statedSpot(remarks: readonly Row[]): Figure | undefined {
  for (const [index, row] of remarks.entries()) {
    const text = levelText(row, remarks[index + 1]);
    if (text && /^[^-]*[1-9]/.test(text)) return { kind: 'spot', label: 'spot', text, line: row.line };
  }
  return undefined;
}

/** An expiry that a download's name marks as one: `option-chain-ED-NIFTY-04-Aug-2026`, `spy-options-exp-2026-03-20`. */
export function expiryInName(name: string): Readings | undefined {
  const marked =
    /(?:^option-chain-[A-Z]{2}-.+?-(?=\d\d-[a-z]{3}-\d{4})|(?<![a-z])exp(?:iry|iration)?[-_ ]?)(\d.*)/i.exec(name);
  const date = marked && findDate(marked[1]);
  return date?.before === '' ? date.readings : undefined;
}
