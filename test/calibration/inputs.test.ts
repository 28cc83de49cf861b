// Chains as users bring them: each gives its true values, or says what stands in the way.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import writeWorkbook from 'write-excel-file/node';
import { BINARY, parseCsv } from '../support/cli.js';
import { fixture, fixturePath } from '../support/engine.js';
import { read, solve } from './support.js';

const TRUTH = fixture('chains/chain.csv');
const bytesOf = (name) => readFileSync(fixturePath(`chains/${name}`));
const textOf = (name) => bytesOf(name).toString();
const CHAIN = textOf('chain.csv');

function expectTruth(rows, count) {
  expect(rows.map(({ status }) => status)).toEqual(Array(count).fill('ok'));
  for (const { payoff, strike, maturity, sigma, gamma, forward } of rows) {
    const expiry = maturity < 0.3 ? '2026-06-01' : '2026-08-31';
    const truth = TRUTH.find((row) => row.type === payoff && row.strike === strike && row.expiry === expiry);
    expect(Math.abs(sigma - truth.true_sigma)).toBeLessThan(1e-4);
    expect(Math.abs(gamma / truth.true_gamma - 1)).toBeLessThan(0.01);
    expect(Math.abs(forward / truth.true_forward - 1)).toBeLessThan(1e-5);
  }
}

test.each(readdirSync(fixturePath('chains')).filter((name) => name.startsWith('chain')))(
  '%s gives its true values',
  async (name) => {
    const statesRate = /prefixed|group/.test(name);
    const { rows, summary } = await solve(bytesOf(name), statesRate ? {} : { rate: 0.04 }, name);
    const hasBadRow = name.includes('bad-row');
    expectTruth(rows.slice(0, 12), statesRate ? 6 : 12);
    expect(rows.slice(12)).toMatchObject(hasBadRow ? [{ status: 'unreadable', line: 14, strike: 110 }] : []);
    expect(summary.warnings).toEqual(hasBadRow ? [expect.stringMatching(/line 14: maturity is empty/)] : []);
  },
);

test('the command reads a sheet of a workbook from standard input, and an unreadable row does not fail it', async () => {
  const data = textOf('chain-one-bad-row.csv')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const input = await writeWorkbook([
    { sheet: 'Old', data: data.slice(0, 3) },
    { sheet: 'New', data },
  ]).toBuffer();
  const run = (...flags) =>
    spawnSync(process.execPath, [BINARY, 'calibrate', '-', '--rate', '4%', '--backend', 'cpu', ...flags], { input });
  expect(`${run().stderr}`).toMatch(/standard input.*"Old", "New"; give --sheet/);
  const { status, stdout, stderr } = run('--sheet', 'new');
  expect(status).toBe(0);
  expectTruth(parseCsv(`${stdout}`).slice(0, 12), 12);
  expect(`${stderr}`).toMatch(/sheet "New", row 14.*12 ok, 1 unreadable/s);
});

describe('codes of single contracts do not divide a chain', () => {
  const coded = (name, code, hasSpot = true) =>
    [
      `${name},type,strike,date,expiry,bid,ask${hasSpot ? ',spot' : ''}`,
      ...TRUTH.map((q, i) =>
        [code(q, i), q.type, q.strike, q.date, q.expiry, q.bid, q.ask, ...(hasSpot ? [100] : [])].join(),
      ),
    ].join('\n');
  const occ = (q) =>
    `XYZ${q.expiry.slice(2).replaceAll('-', '')}${q.type[0].toUpperCase()}${`${q.strike}000`.padStart(8, '0')}`;
  test.each([
    ['optionroot', occ, true],
    ['symbol', (_, i) => `XYZ-${7001 + i}`, true],
    ['ticker', (_, i) => `XQ${String.fromCharCode(65 + i)}`, false],
    ['root', (_, i) => `${5500 + i}`, false],
    ['secid', (_, i) => `${5500 + i}`, true],
  ])('in %s', async (name, code, hasSpot) => {
    expect((await read(coded(name, code, hasSpot))).series.map(({ length }) => length)).toEqual([6, 6]);
  });

  test('nor do times to expiry that were worked out row by row', async () => {
    const rows = TRUTH.slice(0, 6).map((q, i) => [q.type, q.strike, 0.2493 - i * 1e-7, q.bid, q.ask].join());
    expect((await read(['type,strike,T,bid,ask', ...rows].join('\n'))).series).toHaveLength(1);
  });

  test('but the names of stocks do, and whatever else parts calls from puts is told of', async () => {
    const stocks = await read('ticker,type,strike,dte,bid,ask,spot\n7203,C,100,30,4,5,101\nB7,P,100,30,9,10,93');
    expect(stocks.series).toHaveLength(2);
    const parted = await read(coded('root', (q) => q.type.toUpperCase()));
    expect(parted.said).toMatch(/warning: put-call parity is not used.*--columns root=/);
    expect(
      (
        await read(
          coded('root', (q) => q.type.toUpperCase()),
          { columns: { root: '' } },
        )
      ).series,
    ).toHaveLength(2);
  });
});

describe('a stated rate, yield or forward', () => {
  const TABLE = 'type,strike,dte,bid,ask\ncall,100,91,4.86995,4.93921';
  test.each([
    [`Spot: 100; Rate: 4%; Dividend yield: 1.5%\n${TABLE}`, { spot: 100, rate: 0.04, dividend: 0.015 }],
    [`S,100\nr,0.04\nq,0.015\n${TABLE}`, { spot: 100, rate: 0.04, dividend: 0.015 }],
    [`Spot,Risk-free rate (%),Div yield (%)\n100,0.1,1.5\n${TABLE}`, { spot: 100, rate: 0.001, dividend: 0.015 }],
    [`${TABLE}\n# forward=100.625 rate=0.04`, { forward: 100.625, rate: 0.04 }],
    [
      `1-Jun-26 (91d); CSize 100; IDiv .52; R .16; FF 101.5\n${TABLE}`,
      { rate: 0.0016, dividend: 0.0052, forward: Number.NaN },
    ],
    [`"1-Jun-26 (91d); R 4,00; IFwd 100,625"\n${TABLE}`, { rate: 0.04, forward: 100.625 }],
    [`Open interest 5000, exchange rate 0.09, dividend 0.75\n${TABLE}`, { rate: Number.NaN, dividend: Number.NaN }],
    ['type,strike,dte,bid,ask,Rate (%),q\ncall,100,91,4,5,4,0.015', { rate: 0.04, dividend: 0.015 }],
    ['type,strike,dte,bid,ask,rate_bp,yield\ncall,100,91,4,5,400,1.5%', { rate: 0.04, dividend: 0.015 }],
  ])('is read from %j', async (text, stated) => {
    expect((await read(text)).quotes).toMatchObject([stated]);
  });

  test('holds for its own group of rows alone', async () => {
    const groups = textOf('chain-group-headers.csv').replace('; R 4.00; IFwd 101.254', '; R 4.10');
    expect((await read(groups)).quotes.map(({ rate, forward }) => `${rate} ${forward}`)).toEqual([
      ...Array(3).fill('0.04 100.625'),
      ...Array(3).fill('0.041 NaN'),
    ]);
    const unheaded = await read(groups.replace(/^31-Aug.*\n/m, '').replace('01-Jun', 'XYZ 01-Jun'));
    expect(unheaded.quotes.map(({ maturity }) => Math.round(365 * maturity))).toEqual([91, 91, 91, 182, 182, 182]);
    const { quotes, said } = await read(`Forward: 100.6\n${CHAIN}`);
    expect(quotes.filter(({ forward }) => forward > 0)).toEqual([]);
    expect(said).toMatch(/warning: the forward on line 1 is not used/);
  });

  test('in per cent is refused or doubted until --columns says so', async () => {
    const text = (rate) => `type,strike,dte,bid,ask,volatility,interestRate\ncall,100,91,4,5,24,${rate}`;
    await expect(read(text(4.25))).rejects.toThrow(/--columns "rate=interestRate%"/);
    expect((await read(text(0.1))).said).toMatch(/warning: .* read as 10%/);
    const { quotes, said } = await read(text(4.25), { columns: { rate: 'interestRate%' } });
    expect([quotes[0].rate, said]).toEqual([0.0425, expect.not.stringMatching(/warning/)]);
  });

  test('gives the forward, unless parity denies the yield', async () => {
    const yielding = (value) => CHAIN.trim().replace(/$/gm, `,${value}`).replace(`,${value}`, ',dividend_yield');
    const right = await solve(yielding(0.0151), { rate: 0.04 });
    expect(right.rows[0].forward).toBeCloseTo(100 * Math.exp((0.0249 * 91) / 365), 9);
    const wrong = await solve(yielding(0.05), { rate: 0.04 });
    expectTruth(wrong.rows, 12);
    expect(wrong.said).toMatch(/warning: .*dividend yield miss put-call parity.*--forwards spot/);
  });

  test('and each title, in downloads that were joined, holds for its own rows', async () => {
    const download = (day, spot) =>
      `XYZ,Last: ${spot}\nDate: 2026-03-${day} 16:00\ntype,strike,expiry,bid,ask\nC,100,2026-04-01,4,5\n`;
    const { quotes } = await read(download('02', 100) + download('03', 102));
    expect(quotes.map(({ date, spot }) => `${date} ${spot}`)).toEqual(['2026-03-02 100', '2026-03-03 102']);
  });
});

describe('advice is safe to follow', () => {
  const TRUE_FALSE = textOf('chain-is-call.csv');
  const refusal = (text, options) =>
    read(text, options).then(
      () => 'it was read',
      ({ message }) => message,
    );

  test.each([
    [CHAIN.replace('expiry', 'Echeance'), 'expiry', 'Echeance'],
    [CHAIN.replace('type', 'Sens'), 'type', 'Sens'],
    [TRUE_FALSE.replace('IsCall', 'Kauf'), 'is_call', 'Kauf'],
    [TRUE_FALSE.replace('IsCall', 'cp').replaceAll('True', '1').replaceAll('False', '0'), 'is_call', 'cp'],
    [CHAIN.replace('date', 'Stichtag'), 'date', 'Stichtag'],
  ])('it names the likely column, %#', async (text, usual, own) => {
    const message = await refusal(text);
    expect(message).toContain(`--columns ${usual}=${own}`);
    expect(message).not.toMatch(/--expiry|--payoff/);
    const brief = ({ quotes }) => quotes.map(({ payoff, strike, maturity }) => [payoff, strike, maturity]);
    expect(brief(await read(text, { columns: { [usual]: own } }))).toEqual(brief(await read(CHAIN)));
  });

  test.each([
    [
      CHAIN.replaceAll('2026-06-01', 'Jun26').replaceAll('2026-08-31', 'Aug26'),
      /"Jun26" could be a month and a day, or a month and a year/,
    ],
    [
      CHAIN.replaceAll('2026-06-01', '202606').replaceAll('2026-08-31', 'Aug 2026').replace('expiry', 'Serie'),
      /"Serie" holds "202606" and "Aug 2026"/,
    ],
    [CHAIN.replace(/,expiry|,2026-0[68]-\d\d/g, ''), /line 8 repeats a strike.*several expiries/],
    [CHAIN.replace(/^\w+,/gm, ''), /line 3 repeats a strike.*both calls and puts/],
  ])('it gives no flag where the rows differ, %#', async (text, cause) => {
    const message = await refusal(text);
    expect(message).toMatch(cause);
    expect(message).not.toMatch(/--expiry|--payoff/);
  });

  test('and a flag that flattens them all the same draws a warning', async () => {
    const expiries = await read(CHAIN.replace('expiry', 'Echeance'), { expiry: '2026-06-01' });
    expect(expiries.said).toMatch(/warning: --expiry is applied to every row.*expiry=Echeance/);
    const types = await read(TRUE_FALSE.replace('IsCall', 'Kauf'), { payoff: 'call' });
    expect(types.said).toMatch(/warning: --payoff is applied to every row.*is_call=Kauf/);
    const swapped = await read(TRUE_FALSE.replace('IsCall', 'IsPut'));
    expect(swapped.said).toMatch(/warning: calls and puts may be mislabelled/);
  });

  test('a header that is one cell short of its rows is refused', async () => {
    expect(await refusal('oi,bid,ask,strike,bid,ask,oi,\n,5,4,5,100,6,7,8,')).toMatch(/shifts every column/);
  });
});

test.each([
  ['tenor', '3m', 0.25],
  ['expiry', '73d', 0.2],
  ['Maturity (months)', '6', 0.5],
])('a %s of %s is %d years', async (name, value, years) => {
  expect((await read(`type,strike,bid,ask,${name}\nC,100,4,5,${value}`)).quotes[0].maturity).toBe(years);
});

describe("brokers' layouts", () => {
  const NOW = 1772481600;
  const [symbol, strike, bid, ask] = ['XYZ260601P00095000', 95, 2.37634, 2.42886];
  const option = { contractSymbol: symbol, strike, bid, ask, lastTradeDate: NOW - 1e6 };
  const quote = { bid: 99, ask: 101, regularMarketPrice: 100, regularMarketTime: NOW, dividendYield: 1.5 };
  test.each(
    Object.entries({
      Yahoo: { optionChain: { result: [{ quote, options: [{ calls: [], puts: [option] }] }], error: null } },
      Polygon: {
        results: [
          {
            day: { close: 1, last_updated: 1e9 * (NOW - 1e6) },
            details: { contract_type: 'put', expiration_date: '2026-06-01', strike_price: strike },
            last_quote: { bid, ask, last_updated: 1e9 * NOW },
          },
        ],
      },
      Alpaca: {
        snapshots: {
          [symbol]: {
            latestQuote: { ap: ask, bp: bid, t: '2026-03-02T20:00:00Z' },
            latestTrade: { p: 1, t: '2026-02-27T20:00:00Z' },
          },
        },
      },
      'columns beside a status': { s: 'ok', optionSymbol: [symbol], updated: [NOW], bid: [bid], ask: [ask] },
      'a sign for the type': [{ cp: -1, K: strike, dte: 91, bid, ask }],
      'a heading with a month and its days': `Puts\nStrike,Bid,Ask\nJun 26 (91d); CSize 100\n${[strike, bid, ask]}`,
    }),
  )('%s', async (_, content) => {
    const { quotes } = await read(typeof content === 'string' ? content : JSON.stringify(content));
    expect(quotes).toMatchObject([{ payoff: 'put', strike, bid, ask, maturity: 91 / 365, dividend: Number.NaN }]);
  });
});
