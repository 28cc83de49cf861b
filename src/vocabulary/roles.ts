/**
 * The usual names of each kind of column, best first, in lower case with only letters and digits left. A name may
 * stand under several kinds, and then the cells decide. The empty name is what remains of `Calls` or `Puts`.
 * Look-alikes are left out on purpose: `lastTradeDate`, `time` and `creation_timestamp` are not when a quote was taken.
 *
 * Some kinds are kept apart because a chain and a book trust them differently. A chain's `volatility` and `gamma` are
 * its broker's figures, `time` and `yield` are too vague for it, and `direction` is that of a trade.
 */
export const NAMES = {
  bid: /(?:best)?(?:bid|buy(?=p))(?:price|pric|prc|px|px00|1|1price|price1)?|(?:close|closing|eod|px|cf)bid|bid(?:close|eod)|bid1545|geld(?:kurs)?|bp/,
  ask: /(?:best)?(?:ask|offer|sell(?=p))(?:price|pric|prc|px|px00|1|1price|price1)?|(?:close|closing|eod|px|cf)(?:ask|offer)|(?:ask|offer)(?:close|eod)|ask1545|brief(?:kurs)?|ap/,
  price:
    /(?:option|market)?(?:price|premium)|mid(?:price|point)?|mark(?:price)?|settle(?:ment)?(?:price|pr)?|sttlmpric|clos(?:e|ing)(?:price)?|clspric|last(?:price|sale|tradedprice)?|ltp|p|(?:)/,
  strike: /(?:option|opt)?strikes?(?:price|prc|pr|px)?|strkpric|exerciseprice|basispreis|k/,
  type: /payoff|opt(?:ion|n)?(?:type|typ|tp|right|kind|side)|calls?(?:or)?puts?(?:flag|indicator|ind)?|(?:opt)?puts?(?:or)?calls?(?:flag|indicator|ind)?|(?:cp|pc)(?:flag)?|right|(?:contract|instrument|payoff|product)?type?|kind|side|flag|option|class/,
  isCall: /iscall(?:option)?|callflag|call/,
  isPut: /isput(?:option)?|putflag|put/,
  contract:
    /(?:contract|option|instrument|inst|occ|osi|local|trading)(?:symbol|name|ticker|code|root|id)?|symbol|ticker|financialinstrument|fininstrmnm|(?:security)?description|identifier|security|name|code|(?:)/,
  expiry:
    /(?:option|opt|contract)?exp(?:iry|iration|ire|ires|ir)?(?:date|dt|day|datetime)?|exdate|xprydt|lasttradedateorcontractmonth|lasttradingday|maturity(?:date)?|exp(?:iry|iration|ire)(?:timestamp|unix|unixtime|ts|time|utc|ms)|falligkeit|verfall(?:stag)?|exercisedate|enddate|(?:)/,
  date: /(?:quote|data|pricing|valuation|snapshot|observation|business|asof|effective|trading|download|fetch)(?:date|day)|asof|(?:val|value|eval|evaluation|calc|calculation|current|price|cob|report)date|date|today|(?:bid|ask)date|tradedate|traddt|tdate|quote(?:unixtime|datetime|readtime|timestamp|timeinlong|time)|snapshot(?:time|timestamp)?|datetime|timestamp/,
  traded: /lasttrade(?:date|time|datetime)?|lastdaytraded/,
  years:
    /maturity(?:in)?years?|(?:years|yrs)(?:to(?:maturity|exp|expiry|expiration))?|(?:t|ttm|tte|tenor|expiry|timeto(?:maturity|expiry|expiration))(?:in)?(?:years?|yrs)|yte|yearfrac(?:tion)?|(?:time|term|tau|expiration)(?:in)?(?:years?|yrs)|(?:t|time|maturity|expiry)yr?/,
  days: /dte|dtm|days(?:(?:to|until)(?:maturity|exp|expiry|expiration|expire)|left)?|(?:t|ttm|tte|maturity|tenor|expiry|timeto(?:maturity|expiry|expiration))(?:in)?days|(?:time|term|expiration)(?:in)?days|(?:calendar|remaining)days|daysremaining/,
  weeks:
    /weeks(?:to(?:maturity|exp|expiry|expiration))?|(?:t|ttm|tte|time|term|maturity|tenor|expiry|expiration|timeto(?:maturity|expiry|expiration))(?:in)?weeks/,
  months:
    /months(?:to(?:maturity|exp|expiry|expiration))?|(?:t|ttm|tte|time|term|maturity|tenor|expiry|expiration|timeto(?:maturity|expiry|expiration))(?:in)?months/,
  term: /maturity|timeto(?:maturity|exp|expiry|expiration)|ttm|tte|tau|t|tenor|term|expiry|expiration|texp|t2m|restlaufzeit|laufzeit/,
  time: /time|exp|mat|horizon|timeleft|remainingtime/,
  spot: /spot(?:price|px|ref|rate)?|underlyingspot|index(?:price|level|value)|(?:stock|stk|share)(?:price|px|close|last)|currentprice|(?:current|initial)(?:stock|spot|asset|underlying)(?:price)?|(?:asset|equity|initial)price|s0?/,
  level:
    /(?:underlying|underlyingasset|underlier|und|undl|optundl|undrlyg|ul|base)(?:last|lastprice|price|pric|px|close|value|mid|mark)?|(?:priceof|last)underlying(?:price)?|activeunderlyingprice(?:1545)?|pricetilde/,
  asset: /stock|asset|share|equity|stockvalue|assetvalue/,
  levelBid: /underlyingbid(?:eod)?|underlyingbid1545/,
  levelAsk: /underlyingask(?:eod)?|underlyingask1545/,
  forward: /(?:forward|fwd)(?:price|px)?|futures?(?:price|px)|f/,
  discount: /discount(?:factor)?|df/,
  rate: /(?:interest|riskfree)?rate|riskfree|rf|r|riskfreeinterest(?:rate)?|(?:rf|int|zero|riskless|discount|domestic)rate|rfr|interest|ir|zins(?:satz)?/,
  domestic: /rd|rdom(?:estic)?|domrate/,
  dividend: /div(?:idend)?(?:yield|rate)|dividend|div(?:idend)?yld|divs?|dividends|dividende(?:nrendite)?/,
  yield: /yield|q|dy|foreignrate|rfor(?:eign)?|forrate/,
  root: /(?:option)?root(?:symbol)?|tradingclass/,
  underlying:
    /underlying(?:symbol|ticker|name|asset|assetticker)?|(?:act|base|stock)symbol|ticker|symbol|tckrsymb|basecurrency|secid/,
  sigma: /sigma/,
  volatility:
    /vol(?:atility|atilitat|a)?|(?:implied|impl|imp|i|bs|black|mid|mark|annual|annualized|annualised)vol(?:atility)?|(?:mid|mark)?iv|ivm|ivmid|(?:implied|imp)sigma|sig|(?:historical|hist|realized|realised)vol(?:atility)?/,
  gamma: /gamma/,
  aversion: /(?:absolute)?riskaversion(?:coefficient)?|aversion|cara/,
  nu01: /(?:nu|lambda)01/,
  nu10: /(?:nu|lambda)10/,
  mu: /mu|drift(?:rate)?|expectedreturn/,
  side: /side/,
  direction: /buy(?:or)?sell(?:flag|indicator)?|long(?:or)?short|direction|action|position(?:type|side)?|bs|ls/,
  quantity:
    /quantity|qty|(?:(?:num|no|n|number)(?:of)?)?contracts|lots|position(?:size)?|pos|size|units|holdings?|anzahl/,
  exercise:
    /exercise|(?:exercise|exer|ex)(?:style|type|typ)|style|am(?:er|erican)?(?:or)?eu(?:r|ro|ropean)?|eu(?:r|ro|ropean)?(?:or)?am(?:er|erican)?/,
  isAmerican: /(?:is)?american|earlyexercise/,
  isEuropean: /(?:is)?european/,
  isLong: /is(?:long|buy|buyer)|long/,
  isShort: /is(?:short|sell|writer)|short/,
  exdiv: /exdiv|(?:cash|discrete)div(?:idend)?s?|dividendschedule/,
};

export type Role = keyof typeof NAMES;
