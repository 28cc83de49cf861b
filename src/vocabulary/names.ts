// What a column, a flag or a key may be called.
import { NAMES, type Role } from './roles.js';

export type { Role };

export interface Meaning {
  readonly role: Role;
  /** Lower for a better name. */
  readonly rank: number;
  /** What the name says that its numbers must be divided by: 100 for `IV (%)`, 10,000 for `rate_bp`, else 1. */
  readonly divisor: number;
}

const LONGEST_NAME = 60;
/** Added to the rank of a name that needed a prefix or a remark taken off. */
const TRIMMED = 100;
const GREEK: Record<string, string> = { σ: 'sigma', γ: 'gamma', μ: 'mu', ν: 'nu', τ: 'tau' };

/** Words that vendors put before a name, and the marks of a type that can be told whatever the letter case. */
const PREFIX = /^(?:option|opt|contract|trade|position|pos|leg|input|market|mkt|bsm?|dbl|str|i(?=rate|div))(?=.{3})/;
/** The other marks of a type, as in `fStrike` and `n_qty`. */
const TYPE_MARK = /^(?:[bfins]|d(?!_)|int|num|flt|dec|sz)(?:_|(?=[A-Z][a-z]))/;
const REMARK = /(?<=.)(?:annual(?:i[sz]ed)?|perannum|peryear|pa|decimal|dec|continuous|cont|cc|used)$/;
const RATIOS: readonly Role[] = ['sigma', 'volatility', 'rate', 'dividend', 'yield', 'mu'];
const UNITS: readonly [RegExp, number][] = [
  [/(?:in)?[\s_([]*(?:%|pct|perc|per ?cent(?:age)?)(?: ?p\.?a\.?)?[\s)\]]*$/i, 100],
  [/(?:in)?[\s_([]*(?:bps?|basis ?points)[\s)\]]*$/i, 10_000],
];

const whole = (source: string) => new RegExp(`^(?:${source})$`);
let patterns: { role: Role; any: RegExp; names?: RegExp[] }[] | undefined;

/** The kinds that a name from `bareName` stands under, with nothing taken off it. */
export function exactMeanings(bare: string): Meaning[] {
  patterns ??= Object.entries(NAMES).map(([role, { source }]) => ({ role: role as Role, any: whole(source) }));
  return patterns
    .filter(({ any }) => any.test(bare))
    .map((pattern) => {
      // The alternatives at the top level, each on its own.
      pattern.names ??= NAMES[pattern.role].source.match(/(?:\((?:[^()]|\([^()]*\))*\)|[^|])+/g)?.map(whole) ?? [];
      return { role: pattern.role, rank: pattern.names.findIndex((name) => name.test(bare)), divisor: 1 };
    });
}

/**
 * Lower-case letters and digits. Drops the `.1` or `_x` that pandas adds to a repeated name, and a currency.
 * Barchart's `Price~` is the underlying's.
 */
export function bareName(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[σγμντ]/g, (letter) => GREEK[letter])
    .replace(/\.+\d$|_[xy]$|[([ _](?:usd[ct]?|eur|gbp|inr|jpy|btc|eth)[)\]]?$/, '')
    .replace(/^price~$/, 'pricetilde')
    .replace(/[^a-z\d]/g, '');
}

/** The name without a vendor's prefix or a remark. In `dtTrade` the prefix says that it is a date. */
function trimmedNames(name: string): string[] {
  const bare = bareName(name);
  const forms = [bare.replace(PREFIX, ''), bareName(name.replace(TYPE_MARK, '')), bare.replace(/^dt(.{3,})/, '$1date')];
  return [...forms, ...forms.map((form) => form.replace(REMARK, ''))].filter((form) => form !== bare && form !== '');
}

function spelledMeanings(name: string): Meaning[] {
  const bare = bareName(name);
  const exact = bare === '' ? [] : exactMeanings(bare);
  if (exact.length > 0) return exact;
  // `Strike price (K)` says the same thing twice.
  const [, words, symbol] = /^(.+)[([](.+)[)\]]\s*$/.exec(name) ?? [];
  const repeated = words ? exactMeanings(bareName(symbol)).map(({ role }) => family(role)) : [];
  return [
    ...(repeated.length > 0 ? spelledMeanings(words).filter(({ role }) => repeated.includes(family(role))) : []),
    ...trimmedNames(name).flatMap(exactMeanings),
  ].map((meaning) => ({ ...meaning, rank: meaning.rank + TRIMMED }));
}

/** Kinds that a symbol in brackets does not tell apart. */
function family(role: Role): Role {
  const alike: Partial<Record<Role, Role>> = { volatility: 'sigma', level: 'spot', yield: 'dividend', time: 'term' };
  return role === 'aversion' ? 'gamma' : (alike[role] ?? role);
}

/** Every kind of column that the name could stand for, in any case and spacing, and with a vendor's prefix or a unit. */
export function meaningsOf(name: string): Meaning[] {
  if (name.length > LONGEST_NAME) return [];
  const [unit, divisor = 1] = UNITS.find(([pattern]) => name.search(pattern) > 0) ?? [];
  const found = unit
    ? spelledMeanings(name.replace(unit, '')).flatMap((meaning) =>
        RATIOS.includes(meaning.role) ? { ...meaning, divisor } : [],
      )
    : spelledMeanings(name);
  return found.filter(({ role }, i) => found.findIndex((other) => other.role === role) === i);
}
