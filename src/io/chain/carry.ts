// The spot, forward, rate and dividends that a file states for each option: by flag, in its row, or in a heading.
import { InputError } from '../../errors.js';
import { DAYS_A_YEAR } from '../../vocabulary/values.js';
import { localNumber } from '../numbers.js';
import type { Cells } from './cells.js';
import type { ChainFile } from './chain-file.js';
import type { Pass } from './entries.js';
import { dividendsFrom } from './exdiv.js';
import { type Figure, type FigureKind, statedFigures } from './figures.js';
import { LARGEST_YIELD, sizeOf } from './layout.js';
import type { Timed } from './maturities.js';
import type { Role } from './names.js';
import type { Quote } from './quote.js';
import { statedSpot } from './remarks.js';

type Ratio = 'rate' | 'dividend';

const IMPOSSIBLE_RATE = 1;
/** From here a rate may be in per cent, if the file's volatilities are. */
const HIGH_RATE = 0.1;

/** A price of the underlying. Some exporters write 0 for none. */
function positive(cells: Cells, role: Role): number {
  const value = cells.number(role);
  if (value < 0) throw cells.fault(`${cells.name(role)} must be above 0, not ${value}`);
  return value || Number.NaN;
}

function hasVolatilitiesInPerCent({ side, layout }: Cells): boolean {
  const sample = layout.samples[side.columns.volatility?.[0].index ?? -1] ?? [];
  return sample.filter((cell) => sizeOf(cell) > 5).length > sample.length / 2;
}

export class Carry {
  /** The figures that the file states once, or always alike, which hold wherever no heading does. */
  private readonly general: Partial<Record<FigureKind, Figure>> = {};
  /** The lines of the forwards that stand over rows of several expiries. */
  private readonly spanning = new Set<number>();
  private readonly used = new Map<FigureKind, Map<number, number>>();
  private readonly doubted = new Set<string>();
  private readonly dividends = new Map<string, string>();

  private constructor(private readonly file: ChainFile) {}

  static async of(file: ChainFile, entries: Pass<Timed>): Promise<Carry> {
    const carry = new Carry(file);
    const figures = statedFigures(file.remarks);
    carry.general.spot = statedSpot(file.remarks);
    for (const figure of figures) {
      if (figures.every(({ kind, text }) => kind !== figure.kind || text === figure.text)) {
        carry.general[figure.kind] ??= figure;
      }
    }
    if (!figures.some(({ kind }) => kind === 'forward')) return carry;
    const expiries = new Map<number, number>();
    await entries(({ section, expiry, maturity }) => {
      const own = section.figures?.forward;
      const line = own?.line ?? (carry.general.forward && -carry.general.forward.line);
      const day = expiry?.day ?? Math.round(maturity * DAYS_A_YEAR);
      if (line && (expiries.get(line) ?? day) !== day) carry.spanning.add(line);
      if (line) expiries.set(line, day);
    });
    // A forward is that of the rows beneath it. Only one in a footer has none, and is then that of the rows above.
    if ([...expiries.keys()].some((line) => line > 0)) carry.general.forward = undefined;
    return carry;
  }

  read(entry: Timed): Pick<Quote, 'spot' | 'level' | 'forward' | 'discount' | Ratio | 'exdiv'> {
    const { cells } = entry;
    const { options } = this.file;
    const hasSpot = cells.name('spot') !== undefined;
    const level = positive(cells, 'level');
    const mid = (positive(cells, 'levelBid') + positive(cells, 'levelAsk')) / 2;
    const own = hasSpot ? positive(cells, 'spot') : level;
    const stated = () => (hasSpot || cells.name('level') ? Number.NaN : this.figure(entry, 'spot'));
    return {
      spot: options.spot ?? (own || mid || stated()),
      level: hasSpot ? Number.NaN : level,
      forward: positive(cells, forwardRole(cells)) || this.figure(entry, 'forward'),
      discount: options.rate === undefined ? positive(cells, 'discount') : Number.NaN,
      rate: options.rate ?? this.ratio(entry, 'rate'),
      dividend: options.dividend ?? this.ratio(entry, 'dividend'),
      exdiv: this.exdiv(entry),
    };
  }

  /** Says which figures were taken from outside the table. */
  tell(): void {
    for (const [kind, lines] of this.used) {
      const [[line, value]] = lines;
      const more = lines.size > 1 ? `, and others from ${lines.size - 1} more of the headings` : '';
      this.file.options.onNote?.(`${kind}: ${value}, from line ${line}${more}`);
    }
  }

  private doubt(key: string, warning: string): void {
    if (!this.doubted.has(key)) this.file.options.onWarning?.(warning);
    this.doubted.add(key);
  }

  private ratio(entry: Timed, role: Ratio): number {
    const { cells } = entry;
    const value = cells.number(role);
    if (Number.isNaN(value)) return this.figure(entry, role);
    const size = Math.abs(value);
    if (size < HIGH_RATE) return value;
    const [{ name, divisor }] = cells.side.columns[role] ?? [];
    const remedy = `if it is in per cent give --columns "${role}=${this.file.options.columns?.[role] ?? name}%", or override it with --${role}`;
    if (size >= IMPOSSIBLE_RATE) {
      throw cells.fault(`${name} must be a share a year, such as 0.04 for 4%, not ${value}; ${remedy}`);
    }
    const isSure = divisor !== 1 || cells.texts(role)[0].includes('%') || this.doubted.has(role);
    if (!isSure && (size >= LARGEST_YIELD || hasVolatilitiesInPerCent(cells))) {
      const percent = Number((100 * value).toPrecision(6));
      this.doubt(
        role,
        `column "${name}" holds ${value} on line ${cells.row.line}, which is read as ${percent}%; ${remedy}`,
      );
    }
    return value;
  }

  private figure({ cells, section }: Timed, kind: FigureKind): number {
    const own = kind === 'spot' ? section.spot : section.figures?.[kind];
    const figure = own ?? this.general[kind];
    if (!figure) return Number.NaN;
    const { label, text, line, mark, divisor = 1 } = figure;
    if (kind === 'forward' && this.spanning.has(own ? line : -line)) {
      this.doubt(kind, `the forward on line ${line} is not used, since it stands over rows of several expiries`);
      return Number.NaN;
    }
    let value = (mark ? localNumber(text, mark) : cells.layout.read({ line, cells: [text] }, 0)) / divisor;
    const isBare = divisor === 1 && !text.includes('%');
    if ((kind === 'rate' || kind === 'dividend') && isBare && Math.abs(value) >= LARGEST_YIELD) {
      const isCash = kind === 'dividend' && !/yield|yld|rate|^q$/i.test(label);
      const reading = isCash ? 'is not used, since it may be cash, which --exdiv takes' : 'is read as per cent';
      this.doubt(kind, `"${label} ${text}" on line ${line} ${reading}; --${kind} overrides it`);
      value = isCash ? Number.NaN : value / 100;
    }
    if (!(kind === 'rate' || kind === 'dividend' ? Math.abs(value) < IMPOSSIBLE_RATE : value > 0)) return Number.NaN;
    const rounded = Number(value.toPrecision(15));
    this.used.set(kind, (this.used.get(kind) ?? new Map()).set(line, rounded));
    return rounded;
  }

  private exdiv({ cells, date, expiry, maturity }: Timed): string | undefined {
    const { exdiv: flag } = this.file.options;
    const text = flag ?? cells.texts('exdiv')[0];
    if (text === undefined) return undefined;
    const today = date?.day ?? (expiry && Math.round(expiry.day - maturity * DAYS_A_YEAR));
    const key = `${today} ${text}`;
    try {
      if (!this.dividends.has(key)) this.dividends.set(key, dividendsFrom(text, today));
    } catch (error) {
      throw flag === undefined && error instanceof InputError ? cells.fault(error.message) : error;
    }
    return this.dividends.get(key);
  }
}

/** Beside a spot that differs from it, the "underlying" of each contract is its forward. */
export function forwardRole(cells: Cells): Role {
  const isLevel = cells.name('spot') && !cells.name('forward') && cells.number('level') !== cells.number('spot');
  return isLevel ? 'level' : 'forward';
}
