// What a contract's symbol or description says of it.
import { calendarDay, findDate, type Readings } from './dates.js';
import { type OptionType, readOptionType } from './values.js';

export interface Contract {
  readonly root?: string;
  readonly type?: OptionType;
  readonly strike?: number;
  readonly expiry?: Readings;
}

function onDay(day: number | undefined): Readings | undefined {
  return day === undefined ? undefined : { dmy: { day }, mdy: { day } };
}

/** Each form's groups: root, y, m, d, type and strike. */
const COMPACT_FORMS = [
  // The OCC's SPXW  260320C06600000, and brokers' .SPY260320C660 and O:SPY260320C00660000.
  /^(?:O:|[-.+$^])?(?<root>[A-Z][A-Z\d.]*?)\s*(?<y>\d\d)(?<m>\d\d)(?<d>\d\d)(?<type>[CP])(?<strike>\d+(?:\.\d+)?)$/i,
  // SPY_032026C660
  /^(?<root>[A-Z][A-Z\d.]*)_(?<m>\d\d)(?<d>\d\d)(?<y>\d\d)(?<type>[CP])(?<strike>\d+(?:\.\d+)?)$/i,
  // BTC-260327-60000-C and BTC-USD-260327-60000-C
  /^(?<root>[A-Z][\w-]*?)-(?<y>\d\d)(?<m>\d\d)(?<d>\d\d)-(?<strike>\d+(?:\.\d+)?)-(?<type>[CP])$/i,
];

function readCompact(text: string): Contract | undefined {
  const parts = COMPACT_FORMS.map((form) => form.exec(text)).find(Boolean)?.groups;
  const expiry = parts && onDay(calendarDay(Number(parts.y), parts.m, Number(parts.d)));
  if (!parts || !expiry) return undefined;
  const strike = Number(parts.strike) / (/^\d{8}$/.test(parts.strike) ? 1000 : 1);
  return { root: parts.root.toUpperCase(), type: readOptionType(parts.type), strike, expiry };
}

/**
 * CBOE's old `13 Dec 125.00 (IBM1327L125-E)`: the code has the year, the day, and a letter for the month, A to L for
 * calls and M to X for puts. Before 2010 it was `09 Jan 800.00 (SPX AT-E)`, and trading ended on the third Friday.
 */
function readOldCboe(text: string): Contract | undefined {
  const match = /^(?:20)?(\d\d) ([a-z]{3}) (?:\d\d? )?([\d.]+) \((.+?)(?:-\w+)?\)$/i.exec(text);
  if (!match) return undefined;
  const [, year, month, strike, code] = match;
  const dated = /^(.+?)\d\d(\d\d)([A-X])[\d.]+$/i.exec(code);
  const letter = dated?.[3] ?? /([A-X])[A-Z]$/i.exec(code)?.[1];
  const fifteenth = calendarDay(Number(year), month, 15);
  if (!letter || fifteenth === undefined) return undefined;
  // Day 1 of the count is a Friday.
  const day = dated ? calendarDay(Number(year), month, Number(dated[2])) : fifteenth + ((8 - (fifteenth % 7)) % 7);
  const type = letter.toUpperCase() <= 'L' ? 'call' : 'put';
  return { root: dated?.[1].toUpperCase(), type, strike: Number(strike), expiry: onDay(day) };
}

/** A root, a date, a strike and a type: `BTC-13MAR26-61000-C`, `SPY 03/20/2026 660.00 C`, `SPX Mar20'26 6600 CALL`. */
function readSpelledOut(text: string): Contract | undefined {
  const date = findDate(text);
  if (!date) return undefined;
  const root = /^[$^./]?([A-Z][\w&]*)/i.exec(date.before)?.[1];
  const rest = `${date.before.replace(root ?? '', '')} ${date.after}`
    .replace(/(\d),(?=\d{3})/g, '$1')
    .replace(/(\d)d(?=\d)/, '$1.');
  const strikes = rest.match(/\d+(?:\.\d+)?/g) ?? [];
  const types = (rest.match(/[a-z]+/gi) ?? []).flatMap((word) => readOptionType(word.replace(/^W(?=[CP]$)/, '')) ?? []);
  if (strikes.length !== 1 || types.length !== 1) return undefined;
  return { root: root?.toUpperCase(), type: types[0], strike: Number(strikes[0]), expiry: date.readings };
}

/** In `NIFTY26AUG24000CE` only the root and the type are certain: 26 is a year to some brokers and a day to others. */
function readIndian(text: string): Contract | undefined {
  const match = /^(?:\w+:)?([A-Z&]+)\d\w+\d([CP]E)$/i.exec(text);
  return match ? { root: match[1].toUpperCase(), type: readOptionType(match[2]) } : undefined;
}

const LONGEST_SYMBOL = 100;

export function readContract(cell: string): Contract | undefined {
  const text = cell.trim();
  if (text.length > LONGEST_SYMBOL) return undefined;
  return readCompact(text) ?? readOldCboe(text) ?? readSpelledOut(text) ?? readIndian(text);
}
