// The options in a chain's rows, and the passes over them.
import { remembering } from '../../groups.js';
import { type Contract, readContract } from '../../vocabulary/contracts.js';
import { type OptionType, readOptionType } from '../../vocabulary/values.js';
import { paced } from '../pause.js';
import { type Cells, RowFault } from './cells.js';
import { type ChainFile, type OptionRow, PRICES } from './chain-file.js';
import { truthIn, typeIn } from './layout.js';
import type { Section } from './remarks.js';

export interface Entry {
  readonly cells: Cells;
  readonly section: Section;
  readonly contract?: Contract & { readonly symbol: string };
  readonly payoff: OptionType;
  /** True where only the option `payoff` gives the type. */
  readonly isTypedByFlag: boolean;
  readonly strike: number;
}

/** What a pass is told of the rows that give it no entry. */
export interface Bystander {
  onFault?(fault: RowFault, entry?: Entry): void;
  onOther?(line: number): void;
}

/** Goes through the file's entries. A RowFault from `visit`, or from an earlier stage, costs that entry alone. */
export type Pass<Item> = (visit: (item: Item) => void, bystander?: Bystander) => Promise<void>;

/** A pass over what `stage` makes of each item. Those of which it makes nothing are left out. */
export function staged<From, To>(pass: Pass<From>, stage: (item: From) => To | undefined): Pass<To> {
  return (visit, bystander) =>
    pass((item) => {
      const next = stage(item);
      if (next !== undefined) visit(next);
    }, bystander);
}

const NOT_AN_OPTION = /^(?:xx|ff|fut\w*|stk|stock|equity|index|ind|perp\w*|spot|underlying)$/i;

const typeOf = remembering(typeIn);

function contractOf(symbol: string): Entry['contract'] {
  const meaning = readContract(symbol);
  return meaning && Object.assign(meaning, { symbol });
}

/** The type that a true/false column gives. */
function markedType(cells: Cells): OptionType | undefined {
  for (const [role, marked, other] of [
    ['isCall', 'call', 'put'],
    ['isPut', 'put', 'call'],
  ] as const) {
    const [text] = cells.texts(role);
    if (text === undefined) continue;
    const truth = truthIn(text);
    if (truth === undefined) throw cells.fault(`${cells.name(role)} must be true or false, not "${text}"`);
    return truth ? marked : other;
  }
  return undefined;
}

/** The type that the row itself gives. */
function ownType(cells: Cells, contract: Contract | undefined): OptionType | undefined {
  const [written] = cells.texts('type');
  const named = cells.texts('type').map(typeOf).find(Boolean);
  if (written && !named) throw cells.fault(`${cells.name('type')} must be call or put, not "${written}"`);
  const column = named ?? markedType(cells);
  if (column && contract?.type && column !== contract.type) {
    throw cells.fault(`${typeColumn(cells)} says ${column}, but the symbol is that of a ${contract.type}`);
  }
  return column ?? contract?.type ?? readOptionType(cells.texts('strike')[0]?.slice(-1) ?? '');
}

export function typeColumn(cells: Cells): string | undefined {
  return cells.name('type') ?? cells.name('isCall') ?? cells.name('isPut');
}

/** The option in some cells. There is none in the row of a future or a stock, or in an empty half of a row. */
function entryOf(cells: Cells, section: Section, flag?: OptionType): Entry | undefined {
  const contract = cells.texts('contract').map(contractOf).find(Boolean);
  if (cells.texts('type').some((text) => NOT_AN_OPTION.test(text))) return undefined;
  const column = cells.number('strike');
  const strike = Number.isNaN(column) ? contract?.strike : column;
  const isPlaced = cells.side.type && PRICES.some((role) => cells.texts(role).length > 0);
  const isTyped = cells.texts('type').some(typeOf) || markedType(cells);
  if (!strike && !contract && !isPlaced && !isTyped) return undefined;
  if (strike === undefined) throw cells.fault('there is no strike');
  if (!(strike > 0)) throw cells.fault(`the strike must be above 0, not ${strike}`);
  // Beside a column of types, the P of `PBid` stands for a price.
  const placed = typeColumn(cells) && cells.layout.sides.length === 1 ? undefined : cells.side.type;
  const stated = ownType(cells, contract) ?? placed ?? section.type;
  const payoff = stated ?? flag;
  if (payoff) return { cells, section, contract, strike, payoff, isTypedByFlag: !stated };
  const name = typeColumn(cells);
  throw name ? cells.fault(`${name} is empty`) : cells.fault('nothing tells calls from puts', ['type']);
}

export function entriesOf(file: ChainFile): Pass<Entry> {
  const { payoff, signal } = file.options;
  return (visit, { onFault, onOther } = {}) => {
    /** Says whether the cells were meant to hold an option. */
    const visitSide = (cells: Cells, section: Section): boolean => {
      let entry: Entry | undefined;
      try {
        entry = entryOf(cells, section, payoff);
        if (entry) visit(entry);
        return entry !== undefined;
      } catch (error) {
        if (!(error instanceof RowFault)) throw error;
        onFault?.(error, entry);
        return true;
      }
    };
    const visitRow = (row: OptionRow | RowFault) => {
      if (row instanceof RowFault) return onFault?.(row);
      if (!row.sides.map((cells) => visitSide(cells, row.section)).includes(true)) onOther?.(row.sides[0].row.line);
    };
    return paced(file.optionRows(), visitRow, signal);
  };
}
