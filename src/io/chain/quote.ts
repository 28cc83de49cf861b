import type { ParameterSet } from '../../model/parameters.js';
import type { DateOrder } from '../../vocabulary/dates.js';
import type { OptionType } from '../../vocabulary/values.js';
import type { TableOptions } from '../user-table.js';

export const MATURITY_UNITS = ['years', 'days'] as const;
export const PRICE_UNITS = ['money', 'coin'] as const;

/** What a chain's file lacks or leaves in doubt. Each overrides the file. */
export interface ChainOptions extends TableOptions {
  /** The file's own names for columns that are not recognised, by their usual ones: `{ bid: 'Kauf' }`. */
  readonly columns?: Readonly<Record<string, string>>;
  /** The quote date, such as `2026-03-14`. In a file of several dates it chooses one. */
  readonly date?: string;
  /** In a file of several expiries it chooses one. */
  readonly expiry?: string;
  /** Chooses one underlying, or one root such as SPXW. */
  readonly underlying?: string;
  /** The type of every option, in a file that does not tell calls from puts. */
  readonly payoff?: OptionType;
  readonly spot?: number;
  readonly rate?: number;
  readonly dividend?: number;
  readonly dateOrder?: DateOrder;
  readonly maturityUnit?: (typeof MATURITY_UNITS)[number];
  /** `coin` where a price is a share of the underlying, as on Deribit. */
  readonly pricesIn?: (typeof PRICE_UNITS)[number];
  /** Is told what was inferred and from where. */
  readonly onNote?: (message: string) => void;
}

/** One contract's prices. NaN marks a number that neither the file nor the options give. */
export interface Quote {
  readonly line: number;
  readonly contract?: string;
  readonly underlying?: string;
  /** Quotes of one series share a root, a quote time and an expiry, and so a forward. */
  readonly series: string;
  readonly date?: string;
  readonly expiry?: string;
  readonly payoff: OptionType;
  readonly strike: number;
  /** In years. Not above 0 once the contract has expired. */
  readonly maturity: number;
  readonly bid: number;
  readonly ask: number;
  /** The one price of a file that has no bid and ask. */
  readonly price: number;
  readonly spot: number;
  readonly forward: number;
  readonly discount: number;
  readonly rate: number;
  readonly dividend: number;
  /** The model's parameters that the row has columns for. */
  readonly model: Partial<Pick<ParameterSet, 'sigma' | 'nu01' | 'nu10' | 'mu' | 'side'>>;
}

export interface Chain {
  readonly quotes: readonly Quote[];
  /** The name of the price's column, in a file that has one price a row and not a bid and an ask. */
  readonly priceColumn?: string;
  readonly inCoin: boolean;
}

/** The mid of a sound two-sided quote or a row's one price, else NaN. */
export function midOf({ bid, ask, price }: Quote): number {
  if (price > 0) return price;
  return bid > 0 && ask >= bid ? (bid + ask) / 2 : Number.NaN;
}

export function intrinsicValue(payoff: string, strike: number, forward: number): number {
  return Math.max(payoff === 'call' ? forward - strike : strike - forward, 0);
}

export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** The weighted median of the values that are numbers, or NaN where none is. */
export function median(values: readonly number[], weights?: readonly number[]): number {
  const order = [...values.keys()].filter((i) => !Number.isNaN(values[i])).sort((i, j) => values[i] - values[j]);
  let remaining = order.reduce((sum, i) => sum + (weights?.[i] ?? 1), 0) / 2;
  for (const i of order) {
    remaining -= weights?.[i] ?? 1;
    if (remaining <= 0) return values[i];
  }
  return Number.NaN;
}
