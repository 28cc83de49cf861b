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

/** The dividends that are paid from `now` up to `maturity`, with their times counted from `now`. */
export function dividendsLeft(text: string | undefined, maturity: number, now = 0): Dividend[] {
  if (!text || text === 'none') return [];
  if (text !== latest.text) latest = { text, dividends: parseDividends(text) };
  // A date that misses `now` by rounding alone is now.
  return latest.dividends
    .filter(({ amount, time }) => amount > 0 && time <= maturity && time >= now * (1 - 1e-12))
    .map(({ amount, time }) => ({ amount, time: Math.max(time - now, 0) }));
}

/** What dividends take off the spot, where `carry` is the rate less the dividend yield. */
export function worthOf(dividends: readonly Dividend[], carry: number): number {
  let worth = 0;
  for (const { amount, time } of dividends) worth += amount * Math.exp(-carry * time);
  return worth;
}

/** How fast that falls as `carry` rises. */
export function durationOf(dividends: readonly Dividend[], carry: number): number {
  return dividends.reduce((sum, { amount, time }) => sum + amount * time * Math.exp(-carry * time), 0);
}

/** What the dividends up to `maturity` take off the spot. */
export function dividendsNow(text: string, maturity: number, carry: number): number {
  return worthOf(dividendsLeft(text, maturity), carry);
}
