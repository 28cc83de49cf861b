// Small files in the layouts of real downloads. Most hold the same four quotes.
import { describe, expect, test } from 'vitest';
import { read } from './support.js';

const brief = ({ quotes }) =>
  quotes
    .map((q) => `${q.payoff} ${q.strike} ${Number((q.maturity * 365).toFixed(6))} ${q.bid} ${q.ask} ${q.spot}`)
    .sort();

/** Quoted on 3 March 2026 for 20 March, with the spot at 5010.5. */
const FOUR = ['call 5000 17 90.1 91.3', 'call 5100 17 44.2 45', 'put 5000 17 70.4 71.5', 'put 5100 17 124 125.6'];
const STACKED = [
  ['C', 5000, '90.1', '91.3'],
  ['C', 5100, '44.2', '45'],
  ['P', 5000, '70.4', '71.5'],
  ['P', 5100, '124', '125.6'],
];
const WIDE = [
  [5000, '90.1', '91.3', '70.4', '71.5'],
  [5100, '44.2', '45', '124', '125.6'],
];
const stacked = (header, row, footer = '') =>
  `${header}\n${STACKED.map((cells) => row(...cells)).join('\n')}\n${footer}`;
const wide = (header, row, footer = '') => `${header}\n${WIDE.map((cells) => row(...cells)).join('\n')}\n${footer}`;
const word = (type) => (type === 'C' ? 'Call' : 'Put');
const [date, expiry, spot] = ['2026-03-03', '2026-03-20', 5010.5];

const LAYOUTS = {
  'a plain table with dates': [
    stacked(
      'date,expiry,type,strike,bid,ask,spot',
      (t, k, b, a) => `${date},${expiry},${word(t)},${k},${b},${a},${spot}`,
    ),
  ],
  'a German spreadsheet': [
    stacked(
      'Date;Expiry;Type;Strike;Bid;Ask;Spot',
      (t, k, b, a) => `03.03.2026;20.03.2026;${t};${[k, b, a, '5010.5'].join(';').replaceAll('.', ',')}`,
    ),
  ],
  'spreadsheet serial dates': [
    stacked('date,maturity,cp,k,bid,offer,s', (t, k, b, a) => `46084,46101,${t},${k},${b},${a},${spot}`),
  ],
  CBOE: [
    wide(
      '\nXYZ INDEX,Last: 5010.5,Change:  -4.1\n"Date: March 3, 2026 at 4:15 PM EST",Bid: 5009,Ask: 5012\nExpiration Date,Calls,Last Sale,Bid,Ask,Gamma,Strike,Puts,Last Sale,Bid,Ask,Gamma',
      (k, cb, ca, pb, pa) =>
        `Fri Mar 20 2026,XYZW260320C0${k}000,1,${cb},${ca},0.002,${k}.00,XYZW260320P0${k}000,2,${pb},${pa},0.002`,
    ),
  ],
  'old CBOE': [
    wide(
      'XYZ (XYZ 500 INDEX),5010.5,+2.17,\nMar 03 2026 @ 11:12 ET,Bid,5009,Ask,5012,Size,1x1,Vol,0,\nCalls,Last Sale,Net,Bid,Ask,Vol,Open Int,Puts,Last Sale,Net,Bid,Ask,Vol,Open Int,',
      (k, cb, ca, pb, pa) =>
        `26 Mar ${k}.00 (XYZ2620C${k}-E),0.0,0.0,${cb},${ca},0,0,26 Mar ${k}.00 (XYZ2620O${k}-E),0.0,pc,${pb},${pa},0,0,`,
    ),
  ],
  'CBOE DataShop': [
    stacked(
      'underlying_symbol,quote_date,root,expiration,strike,option_type,close,bid_size_1545,bid_1545,ask_1545,underlying_bid_1545,underlying_ask_1545,bid_eod,ask_eod,underlying_bid_eod,underlying_ask_eod',
      (t, k, b, a) => `^XYZ,${date},XYZW,${expiry},${k},${t},3,10,1,2,4000,4001,${b},${a},5010,5011`,
    ),
  ],
  Nasdaq: [
    wide(
      'Exp. Date,Last,Change,Bid,Ask,Volume,Strike,Last,Change,Bid,Ask,Volume\n"March 20, 2026",,,,,,,,,,,',
      (k, cb, ca, pb, pa) => `Mar 20,--,--,${cb},${ca},--,${k}.00,--,--,${pb},${pa},--`,
    ),
    { date, spot },
  ],
  "Nasdaq's API, with no year": [
    wide(
      'expiryDate,c_Last,c_Bid,c_Ask,strike,p_Last,p_Bid,p_Ask',
      (k, cb, ca, pb, pa) => `Mar 20,--,${cb},${ca},${k},--,${pb},${pa}`,
    ),
    { date, spot },
  ],
  'Barchart, stacked': [
    stacked(
      'Strike,Moneyness,Bid,Mid,Ask,Last,"Open Int",IV,Type,Time',
      (t, k, b, a) => `"5,${`${k}`.slice(1)}.00",+1.2%,${b},1,${a},2,"1,024",18.2%,${word(t)},02/27/26`,
      '"Downloaded from Barchart.com as of 03-03-2026 07:59am CST"',
    ),
    { spot },
    'xyz-options-exp-2026-03-20-monthly-stacked-03-03-2026.csv',
  ],
  'Barchart, side by side': [
    wide(
      'Type,Last,Bid,Ask,Strike,Type,Last,Bid,Ask',
      (k, cb, ca, pb, pa) => `Call,1,${cb},${ca},${k},Put,1,${pb},${pa}`,
    ),
    { date, expiry, spot },
  ],
  "Barchart's screener": [
    stacked(
      'Symbol,Price~,Type,Strike,"Exp Date",DTE,Bid,Ask',
      (t, k, b, a) => `XYZ,${spot},${word(t)},${k},03/20/26,17,${b},${a}`,
    ),
  ],
  thinkorswim: [
    wide(
      'Stock quote and option quote for XYZ on 3/3/26 10:02:20\n\nUNDERLYING\nLAST,LX,Net Chng,BID,BX,ASK,AX,Size\n"5,010.5",Q,0,5009,P,5012,Q,1 x 1\n\nUNDERLYING EXTRA INFO\nYield,PE,Div,Ex Div.Date\n1.2%,N/A,1.5,12/19/25\n\n20 MAR 26  (17)  100 (Weeklys)\n,,LAST,LX,BID,BX,ASK,AX,Exp,Strike,BID,BX,ASK,AX,LAST,LX,,',
      (k, cb, ca, pb, pa) => `,,<empty>,C,${cb},C,${ca},C,20 MAR 26,${k},${pb},C,${pa},C,<empty>,C,,`,
    ),
  ],
  Schwab: [
    stacked('Symbol,Bid,Ask,Last,underlyingPrice', (t, k, b, a) => `XYZ 03/20/2026 ${k}.00 ${t},$${b},$${a},1,${spot}`),
    { date },
  ],
  'Interactive Brokers': [
    stacked(
      'conId,symbol,secType,lastTradeDateOrContractMonth,strike,right,bidSize,bid,ask,undPrice',
      (t, k, b, a) => `1,XYZ,OPT,20260320,${k}.0,${t},5,${b},${a},${spot}`,
    ),
    { date },
  ],
  OptionMetrics: [
    stacked(
      'secid,date,symbol,exdate,last_date,cp_flag,strike_price,best_bid,best_offer,gamma,forward_price',
      (t, k, b, a) => `108,20260303,XYZ 260320${t}${k}000,20260320,20260227,${t},${k}000,${b},${a},0.002,`,
    ),
    { spot },
  ],
  OptionsDX: [
    wide(
      '[QUOTE_UNIXTIME], [QUOTE_READTIME], [QUOTE_DATE], [UNDERLYING_LAST], [EXPIRE_DATE], [EXPIRE_UNIX], [DTE], [C_GAMMA], [C_LAST], [C_SIZE], [C_BID], [C_ASK], [STRIKE], [P_BID], [P_ASK], [STRIKE_DISTANCE]',
      (k, cb, ca, pb, pa) =>
        `1772571600, 2026-03-03 16:00, 2026-03-03, 5010.500000, 2026-03-20, 1774040400, 17.000000, 0.002, 1, 7 x 7, ${cb}, ${ca}, ${k}.000000, ${pb}, ${pa}, 10`,
    ),
  ],
  ORATS: [
    wide(
      'ticker,stkPx,expirDate,strike,cBidPx,cValue,cAskPx,pBidPx,pAskPx,trade_date',
      (k, cb, ca, pb, pa) => `XYZ,${spot},3/20/2026,${k},${cb},1,${ca},${pb},${pa},3/3/2026`,
    ),
  ],
  NSE: [
    wide(
      'CALLS,,PUTS\r\n,OI,LTP,BID QTY,BID,ASK,ASK QTY,STRIKE,BID QTY,BID,ASK,ASK QTY,LTP,OI,',
      (k, cb, ca, pb, pa) => `,"1,07,458",-,65,${cb},${ca},65,"5,${`${k}`.slice(1)}.00",65,${pb},${pa},65,-,-,`,
    ),
    { date, spot },
    'option-chain-ED-XYZ-20-Mar-2026.csv',
  ],
  yfinance: [
    stacked(
      ',contractSymbol,lastTradeDate,strike,lastPrice,bid,ask,ticker,spotPrice,timetoMaturity',
      (t, k, b, a) => `0,XYZ260320${t}0${k}000,2026-02-20 18:02:03+00:00,${k}.0,3.5,${b},${a},^XYZ,${spot},17`,
    ),
    { maturityUnit: 'days' },
  ],
  'calls above puts, under headings': [
    `Spot,5010.5\nAs of,2026-03-03\nExpiry: 20 March 2026\nCalls\nStrike,Bid,Ask\n5000,90.1,91.3\n5100,44.2,45\nPuts\nStrike,Ask,Bid\n5000,71.5,70.4\n5100,125.6,124\nTotal,197.1,194.4`,
  ],
  'puts on the left, with the names that pandas gives': [
    wide('Bid,Ask,Strike,Bid.1,Ask.1', (k, cb, ca, pb, pa) => `${pb},${pa},${k},${cb},${ca}`),
    { date, expiry, spot },
  ],
  'flattened JSON': [
    stacked(
      'day.close,details.contract_type,details.expiration_date,details.strike_price,last_quote.ask,last_quote.ask_size,last_quote.bid,underlying_asset.price',
      (t, k, b, a) => `2,${word(t)},${expiry},${k},${a},3,${b},${spot}`,
    ),
    { date },
  ],
  'Tradier, whose trade_date is that of the last trade': [
    stacked(
      'type,bid,ask,strike,trade_date,bid_date,ask_date,expiration_date,option_type',
      (t, k, b, a) =>
        `option,${b},${a},${k},1771971600000,${t === 'C' ? 0 : 1772571600000},1772571600000,${expiry},${word(t)}`,
    ),
    { spot },
  ],
  "Bloomberg's fields": [
    stacked(
      'OPT_PUT_CALL,OPT_STRIKE_PX,OPT_EXPIRE_DT,PX_BID,PX_ASK,OPT_UNDL_PX',
      (t, k, b, a) => `${word(t)},${k},3/20/2026,${b},${a},${spot}`,
    ),
    { date },
  ],
  'a header of two rows': [
    wide('My chain\nStrike,Puts,,Calls,\n,Bid,Ask,Bid,Ask', (k, cb, ca, pb, pa) => `${k},${pb},${pa},${cb},${ca}`),
    { date, expiry, spot },
  ],
  'a pivot table': [
    wide(',bid,bid,ask,ask\ntype,call,put,call,put\nstrike,,,,', (k, cb, ca, pb, pa) => `${k},${cb},${pb},${ca},${pa}`),
    { date, expiry, spot },
  ],
  'calls and puts merged by pandas': [
    wide('strike,bid_x,ask_x,bid_y,ask_y', (...cells) => cells.join()),
    { date, expiry, spot },
  ],
  'names that --columns explains, and a rival that it hides': [
    stacked('Sens;Exercice;Jours;Achat;Vente;Bid', (t, k, b, a) => `${t};${k};17;${b};${a};1`),
    { spot, columns: { type: 'sens', strike: 'Exercice', days: 'Jours', bid: 'Achat', ask: 'Vente' } },
  ],
  'types after the names': [
    wide('strike,bid.p,ask.p,bid.c,ask.c,days', (k, cb, ca, pb, pa) => `${k},${pb},${pa},${cb},${ca},17`),
    { spot },
  ],
};

test.each(Object.entries(LAYOUTS))('reads %s', async (_, [text, options, name]) => {
  const chain = await read(text, options, name);
  expect(brief(chain)).toEqual(FOUR.map((quote) => `${quote} ${spot}`));
  expect(chain.inCoin).toBe(false);
});

test('--columns refuses a name that it does not know, or that the file lacks', async () => {
  const [text] = LAYOUTS['a plain table with dates'];
  await expect(read(text, { columns: { bdi: 'bid' } })).rejects.toThrow(/knows no "bdi"/);
  await expect(read(text, { columns: { ask: 'ask', bid: 'Kauf' } })).rejects.toThrow(
    /"kauf", which is not in the file/,
  );
});

describe('units', async () => {
  test('a dte that holds years is found out by the expiries, or else refused', async () => {
    const lines = ['type,strike,bid,ask,expiry,dte', 'C,100,1,2,2026-03-20,0.2', 'C,100,3,4,2026-06-01,0.4'];
    expect((await read(lines.join('\n'))).quotes.map(({ maturity }) => maturity)).toEqual([0.2, 0.4]);
    await expect(read(lines.slice(0, 2).join('\n'))).rejects.toThrow(/dte 0.2 could be years or days/);
  });

  const COIN = 'instrument_name,creation_timestamp,expiration_timestamp,best_bid_price,best_ask_price,underlying_price';
  const coinRows = [
    'BTC-20MAR26-60000-C,1771910221000,1773993600000,0.11,0.115,66000',
    'BTC-20MAR26-60000-P,1771910221000,1773993600000,0.02,0.021,66000',
  ];

  test('prices in coin are recognised, their underlying is a forward, and a listing time is no quote date', async () => {
    const text = [COIN, ...coinRows].join('\n');
    await expect(read(text)).rejects.toThrow(/no quote date.*--date/);
    const { inCoin, quotes } = await read(text, { date: '2026-03-03T20:00Z' });
    expect(inCoin).toBe(true);
    expect(quotes[0]).toMatchObject({ forward: 66000, strike: 60000, maturity: expect.closeTo(16.5 / 365, 10) });
    expect((await read([COIN, coinRows[1]].join('\n'), { date })).inCoin).toBe(true);
  });

  test('options on a coin that are priced in dollars, and cheap options on a stock, are in money', async () => {
    expect((await read('symbol,bid,ask,index_price\nBTC-260320-60000-P,1320,1390,66000', { date })).inCoin).toBe(false);
    expect(
      (await read('type,strike,maturity,spot,bid,ask\ncall,1.8,0.1,2,0.21,0.22\nput,1.8,0.1,2,0.01,0.02')).inCoin,
    ).toBe(false);
  });

  test('strikes in thousandths are found from parity when there is no spot', async () => {
    const { quotes, said } = await read(LAYOUTS.OptionMetrics[0]);
    expect(quotes.map((quote) => quote.strike)).toEqual([5000, 5100, 5000, 5100]);
    expect(said).toMatch(/divided by 1000/);
  });

  const termed = (name, ...rows) =>
    `type,strike,spot,bid,ask,${name}\n${rows.map((row) => `call,100,100,2,3,${row}`).join('\n')}`;
  test.each([
    ['maturity', ['2', '1'], 730],
    ['ttm', ['0.2'], 73],
    ['ttm', ['7', '35'], 7],
    ['Maturity (days)', ['7'], 7],
    ['timetoMaturity,expiry', ['7,2026-03-20', '14,2026-03-27'], 7],
    ['maturity,expiry', ['7,2026-03-20', '14,2026-03-27'], 7],
    ['T,expiry', ['1,2027-03-03', '2,2028-03-03'], 365],
    ['expiry', ['0.2'], 73],
  ])('the unit of %s %j', async (name, rows, days) => {
    expect((await read(termed(name, ...rows))).quotes[0].maturity).toBeCloseTo(days / 365, 12);
  });

  test.each([
    ['ttm', '7'],
    ['maturity', '30'],
  ])('%s %s could be years or days', async (name, value) => {
    await expect(read(termed(name, value))).rejects.toThrow(/line 2.*--maturity-unit/);
  });
});

describe('dates', async () => {
  const expiring = (...dates) =>
    `type,strike,spot,bid,ask,expiry\n${dates.map((day) => `call,100,100,2,3,${day}`).join('\n')}`;

  test('an ambiguous one is refused until another date or a flag settles it', async () => {
    await expect(read(expiring('04/05/2026'), { date })).rejects.toThrow(
      /line 2.*2026-05-04 or 2026-04-05.*--date-order/,
    );
    expect((await read(expiring('04/05/2026', '19/06/2026'), { date })).quotes[0].expiry).toBe('2026-05-04');
    expect((await read(expiring('04/05/2026', '06/19/2026'), { date })).quotes[0].expiry).toBe('2026-04-05');
    expect((await read(expiring('04/05/2026'), { date, dateOrder: 'mdy' })).quotes[0].expiry).toBe('2026-04-05');
    expect((await read(expiring('04/05/2026'), { date, expiry: '2026-05-04' })).quotes[0].expiry).toBe('2026-05-04');
    await expect(read(expiring(expiry), { date: '03/04/2026' })).rejects.toThrow(/--date must be a date such as/);
    await expect(read(expiring('04/05/2026', '04/06/2026'), { date, expiry: '2026-06-04' })).resolves.toBeDefined();
  });

  test('what is missing is named by its flag', async () => {
    await expect(read(LAYOUTS.NSE[0])).rejects.toThrow(/--date YYYY-MM-DD and --expiry YYYY-MM-DD/);
    await expect(read(LAYOUTS.NSE[0], { date }, 'xyz-2026-03-20.csv')).rejects.toThrow(/--expiry/);
    await expect(
      read('contractSymbol,lastTradeDate,strike,bid,ask\nXYZ260320C05000000,2026-03-02,5000,1,2'),
    ).rejects.toThrow(/--date/);
  });

  test('a flag chooses among several dates, and overrides a single one aloud', async () => {
    expect((await read(expiring(expiry, '2026-04-17'), { date, expiry })).quotes).toHaveLength(1);
    await expect(read(expiring(expiry, '2026-04-17'), { date, expiry: '2026-05-15' })).rejects.toThrow(
      /none of the file's 2/,
    );
    const { quotes, said } = await read(LAYOUTS['a plain table with dates'][0], { date: '2026-03-10' });
    expect(quotes[0].maturity).toBe(10 / 365);
    expect(said).toMatch(/overrides the file's 2026-03-03/);
  });
});

test('a bhavcopy has one price a row, futures among its options, and many underlyings', async () => {
  const text = `INSTRUMENT,SYMBOL,EXPIRY_DT,STRIKE_PR,OPTION_TYP,OPEN,CLOSE,SETTLE_PR,CONTRACTS,TIMESTAMP,
FUTIDX,XYZ,20-Mar-2026,0,XX,5000,5020,5020,10,03-MAR-2026,
OPTIDX,XYZ,20-Mar-2026,5000,CE,80,90,90.5,10,03-MAR-2026,
OPTSTK,ABC,20-Mar-2026,50,PE,1,2,2.5,10,03-MAR-2026,`;
  const { quotes, priceColumn, said } = await read(text, { underlying: 'xyz' });
  expect(priceColumn).toBe('SETTLE_PR');
  expect(quotes).toMatchObject([{ payoff: 'call', strike: 5000, price: 90.5, maturity: 17 / 365, line: 3 }]);
  expect(said).toMatch(/left out: 1, the first on line 2/);
});

test('says what it inferred, and what looks stale', async () => {
  expect((await read(LAYOUTS.CBOE[0])).said).toMatch(/quote date: 2026-03-03, from line 3.*spot: 5010.5, from line 2/s);
  const { said } = await read(
    'symbol,lastTradeDate,bid,ask,spot,dte\nX260320C100,2026-03-09,2,3,100,17\nX260320C105,2026-03-02,4,5,100,17',
  );
  expect(said).toMatch(/line 2 has a trade on 2026-03-09, but its maturity counts from 2026-03-03/);
  expect(said).toMatch(/stale.*lines 2 and 3/);
});

const PLAIN = 'type,strike,maturity,spot,bid,ask\ncall,100,0.5,100,7.5,7.8\n';
test.each([
  ['', /is empty/],
  ['a,b\n1,2', /no column is named strike/],
  ['type,strike,maturity,spot,bid,ask', /no options below the header/],
  ['strike,maturity,spot,bid,ask\n100,0.5,100,7,8', /--payoff/],
  ['type,strike,maturity,spot,bid,ask,bid\ncall,100,0.5,100,7,8,6', /each look like the bid/],
  ['type,strike,maturity,spot,bid,ask,rate\ncall,100,0.5,100,7,8,4.5', /line 2: rate must be a share/],
  ['type,strike,maturity,spot,bid,ask\ncall,10000,0.5,100,7,8', /not in one unit/],
  ['type,symbol,dte,spot,bid,ask\nput,X260320C100,5,100,7,8', /says put, but the symbol/],
])('refuses %j', async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});

test.each([
  [`call,100,0.5,100,abc,7.8`, /line 3: bid must be a number, not "abc"/],
  [`call,1OO,0.5,100,7,7.8`, /line 3: strike must be a number/],
  [`call,,0.5,100,7,7.8`, /line 3: there is no strike/],
  [`call,-5,0.5,100,7,7.8`, /line 3: the strike must be above 0/],
  [`call,100,,100,7,7.8`, /line 3: maturity is empty/],
  [`straddle,100,0.5,100,7,7.8`, /line 3: type must be call or put/],
  [`call,1,000,0.5,100,7,7.8`, /line 3: there are 7 cells/],
  [`call,100,0.5,7,7.8`, /line 3: there are 5 cells/],
  ['call,100,0.5,100,"7,7.8', /line 3: a quotation mark is not closed/],
  ['#REF!,100,0.5,100,7,7.8', /line 3: type must be call or put/],
  ['call,100,0.5,100,#DIV/0!,7.8', /line 3: bid must be a number/],
  ['call,100,0.5,-100,7,7.8', /line 3: spot must be above 0/],
  ['xx1,yy,zz,ww,vv,uu', /line 3: it has no type, strike or price/],
])('the row %j is unreadable, and costs no other', async (row, message) => {
  const { quotes, said } = await read(`${PLAIN}${row}\nput,100,0.5,100,6.5,6.8\n`);
  expect(quotes.map(({ line, isUnreadable, bid }) => [line, isUnreadable ?? bid])).toEqual([
    [2, 7.5],
    [3, true],
    [4, 6.5],
  ]);
  expect(said).toMatch(message);
});
