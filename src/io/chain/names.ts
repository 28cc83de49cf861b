import type { OptionType } from '../../vocabulary/values.js';

/**
 * The usual names of each kind of column, best first, in lower case with only letters and digits left. A name may
 * stand under several kinds, and then the cells decide. Look-alikes are left out on purpose: `gamma` is the Greek, and
 * `lastTradeDate`, `time` and `creation_timestamp` are not when the quote was taken.
 */
const NAMES = {
  bid: /(?:best)?(?:bid|buy(?=p))(?:price|pric|prc|px|px00|1|1price|price1)?|(?:close|closing|eod|px|cf)bid|bid(?:close|eod)|bid1545|geld(?:kurs)?|bp/,
  ask: /(?:best)?(?:ask|offer|sell(?=p))(?:price|pric|prc|px|px00|1|1price|price1)?|(?:close|closing|eod|px|cf)(?:ask|offer)|(?:ask|offer)(?:close|eod)|ask1545|brief(?:kurs)?|ap/,
  price:
    /(?:option|market)?(?:price|premium)|mid(?:price|point)?|mark(?:price)?|settle(?:ment)?(?:price|pr)?|sttlmpric|clos(?:e|ing)(?:price)?|clspric|last(?:price|sale|tradedprice)?|ltp|p|(?:)/,
  strike: /(?:option|opt)?strikes?(?:price|prc|pr|px)?|strkpric|exerciseprice|basispreis|k/,
  type: /payoff|opt(?:ion|n)?(?:type|typ|tp|right|kind|side)|calls?(?:or)?puts?(?:flag|indicator|ind)?|(?:opt)?puts?(?:or)?calls?(?:flag|indicator|ind)?|(?:cp|pc)(?:flag)?|right|(?:contract|instrument)?type?|kind|side|flag|option|class/,
  contract:
    /(?:contract|option|instrument|inst|occ|osi|local|trading)(?:symbol|name|ticker|code|root|id)?|symbol|ticker|financialinstrument|fininstrmnm|(?:security)?description|identifier|security|name|code|(?:)/,
  expiry:
    /(?:option|opt|contract)?exp(?:iry|iration|ire|ires|ir)?(?:date|dt|day|datetime)?|exdate|xprydt|lasttradedateorcontractmonth|lasttradingday|maturity(?:date)?|exp(?:iry|iration|ire)(?:timestamp|unix|unixtime|ts|time|utc|ms)|falligkeit|verfall(?:stag)?|(?:)/,
  date: /(?:quote|data|pricing|valuation|snapshot|observation|business|asof|effective|trading|download|fetch)(?:date|day)|asof|date|(?:bid|ask)date|tradedate|traddt|tdate|quote(?:unixtime|datetime|readtime|timestamp|time)|snapshot(?:time|timestamp)?|datetime|timestamp/,
  traded: /lasttrade(?:date|time|datetime)?|lastdaytraded/,
  years:
    /maturity(?:in)?years?|(?:years|yrs)(?:to(?:maturity|exp|expiry|expiration))?|(?:t|ttm|tte|tenor|expiry|timeto(?:maturity|expiry|expiration))(?:in)?(?:years?|yrs)|yte|yearfraction/,
  days: /dte|dtm|days(?:(?:to|until)(?:maturity|exp|expiry|expiration|expire)|left)?|(?:t|ttm|tte|maturity|tenor|expiry|timeto(?:maturity|expiry|expiration))(?:in)?days/,
  term: /maturity|timeto(?:maturity|exp|expiry|expiration)|ttm|tte|tau|t|tenor|term|expiry|expiration/,
  spot: /spot(?:price|px|ref|rate)?|underlyingspot|index(?:price|level|value)|(?:stock|stk|share)(?:price|px|close|last)|currentprice|s0?/,
  level:
    /(?:underlying|underlyingasset|underlier|und|undl|optundl|undrlyg|ul|base)(?:last|lastprice|price|pric|px|close|value|mid|mark)?|(?:priceof|last)underlying(?:price)?|activeunderlyingprice(?:1545)?|pricetilde/,
  levelBid: /underlyingbid(?:eod)?|underlyingbid1545/,
  levelAsk: /underlyingask(?:eod)?|underlyingask1545/,
  forward: /(?:forward|fwd)(?:price|px)?|futures?(?:price|px)|f/,
  discount: /discount(?:factor)?|df/,
  rate: /(?:interest|riskfree)?rate|riskfree|rf|r/,
  dividend: /div(?:idend)?(?:yield|rate)|dividend/,
  root: /(?:option)?root(?:symbol)?|tradingclass/,
  underlying:
    /underlying(?:symbol|ticker|name|asset|assetticker)?|(?:act|base|stock)symbol|ticker|symbol|tckrsymb|basecurrency|secid/,
  sigma: /sigma/,
  nu01: /nu01/,
  nu10: /nu10/,
  mu: /mu/,
  side: /side/,
};

export type Role = keyof typeof NAMES;

export interface Column {
  readonly index: number;
  readonly name: string;
  readonly role: Role;
  /** Lower for a better name. */
  readonly rank: number;
  /** Set where the name says so, as `C_BID`, `bid.p` and `Puts` do. */
  readonly type?: OptionType;
}

/** The kinds that calls and puts can each have their own column of. */
const PAIRED: readonly Role[] = ['bid', 'ask', 'price', 'strike', 'contract', 'expiry', 'level'];

const PATTERNS = Object.entries(NAMES).map(([role, { source }]) => ({
  role: role as Role,
  // The alternatives at the top level, each on its own.
  names: source.match(/(?:\((?:[^()]|\([^()]*\))*\)|[^|])+/g)?.map((name) => new RegExp(`^${name}$`)) ?? [],
}));

/** Drops the `.1` or `_x` that pandas adds to a repeated name, and a currency. Barchart's `Price~` is the underlying's. */
function squash(name: string): string {
  return name
    .normalize('NFD')
    .toLowerCase()
    .replace(/\.+\d$|_[xy]$|[([ _](?:usd[ct]?|eur|gbp|inr|jpy|btc|eth)[)\]]?$/, '')
    .replace(/^price~$/, 'pricetilde')
    .replace(/[^a-z\d]/g, '');
}

/** The name as it stands, then with each mark of a call or put taken off its front or its end. */
function spellings(name: string): { rest: string; type?: OptionType }[] {
  const marks = { call: ['calls', 'call', 'ce', 'c'], put: ['puts', 'put', 'pe', 'p'] };
  const marked = (['call', 'put'] as const).flatMap((type) =>
    marks[type].flatMap((mark) => {
      if (name === mark && mark.length < 3) return [];
      const front = name.startsWith(mark) ? [name.slice(mark.length)] : [];
      const end = name.endsWith(mark) ? [name.slice(0, -mark.length)] : [];
      return [...front, ...end].filter((rest) => rest.length !== 1).map((rest) => ({ rest, type }));
    }),
  );
  return [{ rest: name }, ...marked];
}

/** The objects that hold a quote's fields in JSON, whose names lead those of the columns once it is flattened. */
const WRAPPERS = /^(?:(?:details|(?:last|latest)?_?quotes?|results?|data|market_?data|options?)\.)+/i;

/** Every kind that each cell of a header could name. */
export function namedColumns(header: readonly string[]): Column[] {
  return header.flatMap((name, index) => {
    const forms = [...new Set([name, name.replace(WRAPPERS, '')])].map(squash);
    const all = forms.filter((form) => form !== '' && form.length <= 40).flatMap(spellings);
    return PATTERNS.flatMap(({ role, names }) => {
      for (const { rest, type } of PAIRED.includes(role) ? all : all.filter(({ type }) => !type)) {
        const rank = names.findIndex((pattern) => pattern.test(rest));
        if (rank >= 0) return { index, name, role, rank, type };
      }
      return [];
    });
  });
}
