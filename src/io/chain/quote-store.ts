// A chain's quotes, held by column. They take a fifth of the memory that objects would, and a field that none has takes none.
import type { Quote } from './quote.js';

const PAGE = 4096;
const MOST_SHARED = 10_000;

/** A piece of a long text keeps the whole of it alive, and a copy does not. */
export function detached(text: string): string {
  return Buffer.from(text).toString();
}

type Page = { -readonly [Name in keyof Quote]?: Quote[Name] extends number ? Float64Array : Quote[Name][] };

export class QuoteStore {
  length = 0;
  private readonly pages: Page[] = [];
  private readonly shared = new Map<string, string>();

  push(quote: Partial<Quote>): void {
    if (this.length % PAGE === 0) this.pages.push({});
    this.update(this.length++, quote);
  }

  update(index: number, changes: Partial<Quote>): void {
    const page: Record<string, Record<number, unknown> | undefined> = this.pages[Math.floor(index / PAGE)];
    for (const name in changes) {
      const value = changes[name as keyof Quote];
      let column = page[name];
      if (!column && (value === undefined || Number.isNaN(value))) continue;
      if (!column) {
        column = typeof value === 'number' ? new Float64Array(PAGE).fill(Number.NaN) : new Array(PAGE);
        page[name] = column;
      }
      if (column[index % PAGE] !== value) column[index % PAGE] = typeof value === 'string' ? this.share(value) : value;
    }
  }

  /** The fields are spelled out because one literal is many times quicker to make than an object filled in a loop. */
  at(index: number): Quote {
    const page = this.pages[Math.floor(index / PAGE)];
    const row = index % PAGE;
    const number = (column?: Float64Array) => (column ? column[row] : Number.NaN);
    return {
      line: number(page.line),
      strike: number(page.strike),
      maturity: number(page.maturity),
      time: number(page.time),
      bid: number(page.bid),
      ask: number(page.ask),
      price: number(page.price),
      spot: number(page.spot),
      level: number(page.level),
      forward: number(page.forward),
      discount: number(page.discount),
      rate: number(page.rate),
      dividend: number(page.dividend),
      sigma: number(page.sigma),
      nu01: number(page.nu01),
      nu10: number(page.nu10),
      mu: number(page.mu),
      payoff: page.payoff?.[row] ?? '',
      isUnreadable: page.isUnreadable?.[row],
      contract: page.contract?.[row],
      underlying: page.underlying?.[row],
      root: page.root?.[row],
      date: page.date?.[row],
      expiry: page.expiry?.[row],
      exercise: page.exercise?.[row],
      exdiv: page.exdiv?.[row],
      side: page.side?.[row],
    };
  }

  /** Whether any quote has been given the field. */
  has(name: keyof Quote): boolean {
    return this.pages.some((page) => name in page);
  }

  private share(text: string): string {
    const known = this.shared.get(text);
    if (known !== undefined) return known;
    if (this.shared.size >= MOST_SHARED) this.shared.clear();
    const copy = detached(text);
    this.shared.set(copy, copy);
    return copy;
  }
}
