import { InputError } from '../errors.js';
import { NUMBER } from './payoff.js';

export interface Dividend {
  /** In money, for one unit of the underlying. */
  readonly amount: number;
  /** In years from now. */
  readonly time: number;
}

export const MAX_DIVIDENDS = 64;

const DIVIDEND = new RegExp(String.raw`\s*(\+\s*)?(${NUMBER})\s*@\s*(${NUMBER})\s*`, 'iy');

/** Reads cash dividends such as `1.2@0.25+1.2@0.75`, and sorts them by time. `none` and blank text have none. */
export function parseDividends(text: string): Dividend[] {
  const dividends: Dividend[] = [];
  if (/^(?:none)?$/i.test(text.trim())) return dividends;
  DIVIDEND.lastIndex = 0;
  do {
    const [, plus, ...numbers] = DIVIDEND.exec(text) ?? [];
    const [amount, time] = numbers.map(Number);
    if (!Number.isFinite(amount + time) || (dividends.length > 0 && !plus)) {
      throw new InputError(
        `exdiv must be none, or cash dividends as amount@years from now, neither below 0, such as 1.2@0.25+1.2@0.75, not "${text}"`,
      );
    }
    if (dividends.push({ amount, time }) > MAX_DIVIDENDS) {
      throw new InputError(`exdiv has more than ${MAX_DIVIDENDS} dividends`);
    }
  } while (DIVIDEND.lastIndex < text.length);
  return dividends.sort((a, b) => a.time - b.time);
}

let latest = { text: '', dividends: [] as Dividend[] };

/** What the dividends up to `maturity` take off the spot, where `carry` is the rate less the dividend yield. */
export function dividendsNow(text: string, maturity: number, carry: number): number {
  if (text !== latest.text) latest = { text, dividends: parseDividends(text) };
  let worth = 0;
  for (const { amount, time } of latest.dividends) if (time <= maturity) worth += amount * Math.exp(-carry * time);
  return worth;
}
