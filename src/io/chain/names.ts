// The vocabulary as a chain uses it: a name may also say whether its column is the calls' or the puts'.
import { remembering } from '../../groups.js';
import { bareName, exactMeanings, type Meaning, meaningsOf, type Role } from '../../vocabulary/names.js';
import type { OptionType } from '../../vocabulary/values.js';

export type { Role };

export interface Column extends Meaning {
  readonly index: number;
  readonly name: string;
  /** Set where the name says so, as `C_BID`, `bid.p` and `Puts` do. */
  readonly type?: OptionType;
}

/** The kinds that calls and puts can each have their own column of. */
const PAIRED: readonly Role[] = ['bid', 'ask', 'price', 'strike', 'contract', 'expiry', 'level'];
/** In a chain these are a broker's figures or a trade's, or too vague. */
const UNUSED: readonly Role[] = ['gamma', 'aversion', 'quantity', 'direction', 'time'];
const MARKS = { call: ['calls', 'call', 'ce', 'c'], put: ['puts', 'put', 'pe', 'p'] };

/** The objects that hold a quote's fields in JSON, whose names lead those of the columns once it is flattened. */
const WRAPPERS = /^(?:(?:details|(?:last|latest)?_?quotes?|results?|data|market_?data|options?|meta(?:data)?)\.)+/i;

/** What brokers' APIs call these, and no book does. Any name of the vocabulary is better. */
const IN_APIS: Partial<Record<Role, RegExp>> = {
  bid: /^topbid(?:price)?$/,
  ask: /^topask(?:price)?$/,
  date: /^(?:(?:last)?update(?:d|dat|time)|(?:quote|trade)dt|latestquotet|(?:underlying)?regularmarkettime)$/,
  level: /^(?:(?:underlying)?regularmarketprice|underlyingspotprice)$/,
};

function apiMeanings(bare: string): Meaning[] {
  const roles = (Object.keys(IN_APIS) as Role[]).filter((role) => IN_APIS[role]?.test(bare));
  return roles.map((role) => ({ role, rank: 500, divisor: 1 }));
}

/** What the name means with a mark of a call or put taken off its front or its end. */
function markedMeanings(bare: string): (Meaning & { type: OptionType })[] {
  return (['call', 'put'] as const).flatMap((type) =>
    MARKS[type].flatMap((mark) => {
      if (bare === mark && mark.length < 3) return [];
      const front = bare.startsWith(mark) ? [bare.slice(mark.length)] : [];
      const end = bare.endsWith(mark) ? [bare.slice(0, -mark.length)] : [];
      return [...front, ...end]
        .flatMap((rest) => (rest === '' ? exactMeanings(rest) : rest.length > 1 ? meaningsOf(rest) : []))
        .flatMap((meaning) => (PAIRED.includes(meaning.role) ? { ...meaning, type } : []));
    }),
  );
}

const meaningsInChain = remembering((name) => {
  const forms = [...new Set([name, name.replace(WRAPPERS, '')])].filter((form) => /^.{1,40}$/.test(bareName(form)));
  const all = forms.flatMap((form) => [
    ...meaningsOf(form),
    ...markedMeanings(bareName(form)),
    ...apiMeanings(bareName(form)),
  ]);
  return all.filter(({ role }, i) => !UNUSED.includes(role) && all.findIndex((other) => other.role === role) === i);
});

/** Every kind that each cell of a header could name. */
export function namedColumns(header: readonly string[]): Column[] {
  return header.flatMap((name, index) =>
    name.length > 200 || !/\p{L}/u.test(name)
      ? []
      : meaningsInChain(name).map((meaning) => ({ ...meaning, index, name })),
  );
}
