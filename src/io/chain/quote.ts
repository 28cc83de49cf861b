import type { Exercise, Side } from '../../model/parameters.js';
import type { DateOrder } from '../../vocabulary/dates.js';
import type { OptionType } from '../../vocabulary/values.js';
import type { TableOptions } from '../tables/options.js';
import type { QuoteStore } from './quote-store.js';

export const MATURITY_UNITS = ['years', 'days'] as const;

/** What a chain's file lacks or leaves in doubt. Each overrides the file. */
export interface ChainOptions extends TableOptions {
  /**
   * The file's own names for columns that are not recognised, by their usual ones: `{ bid: 'Kauf' }`. A `%` after a
   * name says that the column is in per cent, and an empty name sets a column aside.
   */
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
  /** `european`, unless the file has a column that says otherwise. */
  readonly exercise?: Exercise;
  /** Cash dividends, each with its time from the quote date or its date: `0.25@0.2+0.25@2026-08-10`. */
  readonly exdiv?: string;
  readonly dateOrder?: DateOrder;
  readonly maturityUnit?: (typeof MATURITY_UNITS)[number];
  /** Is told what was inferred and from where. */
  readonly onNote?: (message: string) => void;
}

/** One contract's prices. NaN marks a number that neither the file nor the options give. */
export interface Quote {
  readonly line: number;
  readonly strike: number;
  /** In years. Not above 0 once the contract has expired. */
  readonly maturity: number;
  /** When the quote was taken, in days since 1970, where the file has a time of day. */
  readonly time: number;
  readonly bid: number;
  readonly ask: number;
  /** The one price of a file that has no bid and ask. */
  readonly price: number;
  readonly spot: number;
  /** The price of what the file calls the contract's underlying, which on some exchanges is a future. */
  readonly level: number;
  readonly forward: number;
  readonly discount: number;
  readonly rate: number;
  readonly dividend: number;
  /** These four, and `side`, are the model's parameters where the row has columns for them. */
  readonly sigma: number;
  readonly nu01: number;
  readonly nu10: number;
  readonly mu: number;
  /** Empty only in a row that cannot be read. */
  readonly payoff: OptionType | '';
  readonly isUnreadable?: true;
  readonly contract?: string;
  readonly underlying?: string;
  readonly root?: string;
  readonly date?: string;
  readonly expiry?: string;
  readonly exercise?: Exercise;
  readonly exdiv?: string;
  readonly side?: Side;
}

export interface Chain {
  /** The path, or `standard input`. */
  readonly name: string;
  /** In the file's order. */
  readonly quotes: QuoteStore;
  /** The name of the price's column, in a file that has one price a row and not a bid and an ask. */
  readonly priceColumn?: string;
  /** True where only their places, left and right, tell calls from puts. */
  readonly isTypedByPosition: boolean;
  /** The columns that were used, by their meanings. */
  readonly columns: Readonly<Record<string, string>>;
  /** A column that was not recognised, and could hold the spot. */
  readonly likelySpot?: string;
}
