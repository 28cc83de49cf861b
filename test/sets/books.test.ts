import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { sweep, writeSweep } from '../../src/index.js';
import { BINARY, parseCsv, ROOT, workspace } from '../support/cli.js';
import { openBook } from '../support/sets.js';

const FIXTURES = join(ROOT, 'test/fixtures/books');
const EXPECTED = parseCsv(readFileSync(join(FIXTURES, 'book.csv'), 'utf8'));
const date = '2026-01-02';

function expectPrices(rows) {
  expect(rows.map(({ status }) => status)).toEqual(['ok', 'ok', 'ok']);
  for (const [i, { expected_p, strike }] of EXPECTED.entries())
    expect(Math.abs(rows[i].p - expected_p) / strike).toBeLessThan(1e-5);
}

test.each(readdirSync(FIXTURES))('%s gives its prices', async (name) => {
  const rows = [];
  for await (const row of sweep({ sets: join(FIXTURES, name), backend: 'cpu', threads: 1 })) rows.push(row);
  expectPrices(rows);
});

test('the command reads standard input, carries aliases through, and says in one line how it read them', () => {
  const input = gzipSync(readFileSync(join(FIXTURES, 'book-usual-names.csv')));
  const command = [BINARY, 'sweep', '--sets', '-', '--backend', 'cpu'];
  const { stdout, stderr } = spawnSync(process.execPath, command, { input, encoding: 'utf8' });
  expectPrices(parseCsv(stdout));
  expect(parseCsv(stdout)[0]).toMatchObject({ type: 'put', underlying_price: 100, expiry: 0.5, vol: 0.2, qty: 1 });
  expect(stderr.split('\n')[0]).toBe(
    'standard input: read type as payoff, underlying_price as spot, expiry as maturity (in years), vol as sigma, qty as quantity; by default gamma 1, nu01 1, nu10 12, mu 0.06, side buyer, dividend 0, exercise european, exdiv none',
  );
});

describe('layouts', () => {
  const PUT = { payoff: 'put', spot: 100, strike: 90, maturity: 0.2, sigma: 0.25 };

  test.each([
    ['Option Type,Stock Price,Strike Price,Time to Maturity,Volatility\nPut,100,90,0.2,0.25'],
    ['IsCall,fSpot,dblStrike,DTE,IV (%)\nFALSE,100,90,73,25'],
    ['cp,stock,K,term,σ\n-1,$100,90,73d,25%\n1,100,90,1y,20%'],
    ['flag,S,X,T,v\np,100,90,0.2,0.25'],
    ['Optionsart;Kurs;Basispreis;Laufzeit;Vola\nPut;100;90;0,2;25 %', { columns: { spot: 'kurs' } }],
    ['right,underlying,strike,dtExpiry,dtTrade,iv\nP,100,90,16-Mar-2026,2026-01-02,0.25'],
    ['right,spot,strike,maturity,iv\nP,100,90,03/16/2026,0.25', { date }],
    ['right,spot,strike,expiry,iv\nP,100,90,46097,0.25', { date }],
    ['right,spot,strike,expiry,iv\nP,100,90,04/03/2026,0.25', { date: '2025-12-21', dateOrder: 'dmy' }],
    ['Positions as of 2 January 2026\n\nright,spot,strike,expiry,iv\nP,100,90,20260316,0.25'],
    ['Holding name,Und Price,Impl Vol\nXYZ   260316P00090000,100,0.25', { date }],
    ['type,spot,strike,T,vol,iv\nput,100,90,0.2,3,0.25\nput,100,90,0.2,12,0.3'],
    ['a,b,c,d,e\n0,100,90,73,25', { columns: { is_call: 'a', S: 'b', strike: 'c', days: 'd', sigma: 'e%' } }],
  ])('%j is the same put', async (text, options) => {
    expect((await openBook(text, options)).sets[0]).toMatchObject(PUT);
  });

  test.each([
    ['strike,qty\n90,-3', { side: 'writer', quantity: 3 }],
    ['strike,B/S,lots\n90,S,3', { side: 'writer', quantity: 3 }],
    ['strike,position\n90,short', { side: 'writer', quantity: 1 }],
    ['strike,product\n90,Short American Put', { side: 'writer', exercise: 'american', payoff: 'put' }],
    ['strike,type,cp\n90,American,P', { exercise: 'american', payoff: 'put' }],
    ['strike,type\n90,S', { side: 'buyer' }],
    ['strike,side\n90,-1\n90,1', { side: 'writer', payoff: 'call' }],
    ['strike,is_long,is_european\n90,0,0', { side: 'writer', exercise: 'american' }],
    ['strike,type,Amer/Eur\n90,Put,A', { exercise: 'american' }],
    ['strike,type\n90,cash-or-nothing put', { payoff: 'digital-put' }],
    ['strike,ticker\n90,P\n90,C', { payoff: 'call' }],
    ['strike,side\n90,put', { side: 'buyer', payoff: 'put' }],
    ['strike,r_d,r_f\n90,0.04,0.01', { rate: 0.04, dividend: 0.01 }],
    ['strike,rf,rate_bp\n90,0.04,400', { rate: 0.04, dividend: 0 }],
    ['strike,Maturity (weeks)\n90,73', { maturity: expect.closeTo(1.4, 12) }],
    ['strike,exdiv\n90,1@2025-12-01+1@2026-03-16+2@6m', { exdiv: '1@0.2+2@0.5' }],
    ['sigma,vol\n0.2,0.4', { sigma: 0.2 }],
    ['X,S,K\n1,100,90\n2,100,95', { strike: 90 }],
  ])('%j gives %j', async (text, expected) => {
    expect((await openBook(text, { date })).sets[0]).toMatchObject(expected);
  });

  test('a flag overrides an alias, aloud', async () => {
    const { sets, notes } = await openBook('strike,vol\n2,0.2', { sigma: 0.4 });
    expect([sets[0].sigma, notes]).toEqual([0.4, [expect.stringContaining('overrides vol for sigma')]]);
  });

  test('totals, comments and footnotes are left out aloud, and a company called Total is not', async () => {
    const text = 'id,flag,strike\n# the first, of two\nTotal,p,90\nb,c,95\nTotal,,185\nSource: the desk\n';
    const { sets, warnings } = await openBook(text);
    expect(sets.map(({ payoff, strike }) => `${payoff} ${strike}`)).toEqual(['put 90', 'call 95']);
    expect(warnings).toEqual([expect.stringMatching(/line 2: this row is left out .* with 2 more/)]);
  });
});

describe('doubts', () => {
  test.each([
    ['strike,r\n2,5', /"r" holds 5, .* 5% or 500%; give --columns rate=r% /],
    ['strike,vol\n2,3\n2,1', /--columns sigma= if it is a volume/],
    ['strike,IV (%)\n2,0.2', /could be 0.2% or 20%/],
    ['strike,expiry\n2,30', /years, months or days; give --columns years=expiry/],
    ['strike,expiry\n2,2026-03-20', /give the valuation date with --date/],
    ['strike,expiry\n2,Jun-26', /holds "Jun-26"; write dates as/],
    ['expiry,date\n03/04/2026,2026-01-02', /line 2: .* give --date-order/],
    ['expiry,date\n2025-12-19,2026-01-02', /line 2: the expiry 2025-12-19 is before the valuation date/],
    ['expiry,trade_date\n2026-06-19,2026-01-02\n2026-06-19,2026-01-05', /--columns date=trade_date/],
    ['strike,call_put\n2,0\n2,1', /--columns is_call=call_put or --columns is_put=call_put/],
    ['type,strike\nAsian put,2', /line 2: payoff must be/],
    ['type,strike\nput,2\nstock,', /line 3: payoff must be .* not "stock"/],
    ['strike,style\n2,American\n2,Bermudan', /line 3: exercise must be european or american, not "Bermudan"/],
    ['strike,side,qty\n2,buy,-1', /line 2: a quantity of -1 is a writer's/],
    ['strike,sigma\nJune puts\n2,0.2', /line 2: "June puts" is not a set/],
    ['payoff,exercise\nput,american\ndigital-put,american', /line 3: set 1: only a call or a put can be American/],
    ['strike,exdiv\n2,\n2,0.1@', /line 3: exdiv must be none, or cash dividends/],
    ['strike,exdiv\n2,none\n2,3@0.5', /line 3: set 1: exdiv 3@0.5 leaves no positive forward/],
  ])('%j is refused', async (text, message) => {
    await expect(openBook(text)).rejects.toThrow(message);
  });

  test.each([
    ['strike,vol\n2,1200\n2,0', /"vol" may be a volume/, { sigma: 0.3 }],
    ['strike,q\n2,1.3', /"q" may be a price/, { dividend: 0 }],
    ['strike,q\n2,0.02', /if it is a price, give --columns dividend=/, { dividend: 0.02 }],
    ['strike,div\n2,0.25', /if it is a cash amount/, { dividend: 0.25 }],
    ['K,delta,gamma\n2,0.5,0.02', /beside other Greeks/, { gamma: 1 }],
    ['K,gamma\n2,0.02', /if it is the Greek/, { gamma: 0.02 }],
    ['vol,iv\n0.2,0.3', /--columns sigma=iv reads the second/, { sigma: 0.2 }],
    ['strike,rate\n2,5', /line 2: rate 5 means 500% a year/, { rate: 5 }],
    ['strike,spot\n90,\n90,100', /line 2: the spot is blank/, { spot: 90 }],
    ['strike,spot\n90000,100', /both must be in the same money/, { strike: 90_000 }],
    ['spot\n100', /the strike is its default of 2/, { strike: 2 }],
    ['strike,vol_atm\n2,0.2', /--columns sigma=vol_atm/, { sigma: 0.3 }],
    ['strike,price\n90,100', /--columns spot=price/, { spot: 90 }],
    ['strike,CorP\n2,0\n2,1', /--columns is_call=CorP/, { payoff: 'call' }],
    ['strike,trading_days\n2,30', /--columns days=trading_days/, { maturity: 1 }],
    ['type,call_put\nput,C', /--columns payoff=type reads the second/, { payoff: 'call' }],
    ['strike,multiplier\n2,100', /multiply the quantity/, { quantity: 1 }],
    ['[{"K":2,"dividends":[{"amount":0.1,"time":0.25}]}]', /"dividends" is not read/, { maturity: 1 }],
    ['strike,barrier\n2,1.5', /a barrier, which is not priced/, {}],
    ['strike,cp,product\n2,P,Asian', /holds "Asian"/, { payoff: 'put' }],
    ['strike,DividendDates,DividendAmts\n2,75,0.01', /may describe cash dividends/, {}],
    ['strike,forward\n2,2.1', /may be a forward/, { spot: 2 }],
    ['Rate: 4%\nstrike,sigma\n2,0.2', /line 1 seems to state the rate.* --rate 4%/, { rate: 0 }],
  ])('%j draws one warning', async (text, warning, set) => {
    const { sets, warnings } = await openBook(text);
    expect([sets[0], warnings]).toMatchObject([set, [expect.stringMatching(warning)]]);
  });

  test.each([
    ['strike,price,volume,desk,class\n90,1.2,300,Oslo,listed'],
    ['strike,vol_atm\n2,0.2', { columns: { sigma: '' } }],
    ['sigma,gamma,nu01,delta,p,q\n0.2,1,1,0.5,0.1,0.1', { dividend: 0 }],
  ])('%j draws none', async (text, options) => {
    expect((await openBook(text, options)).warnings).toEqual([]);
  });
});

describe('released tables', () => {
  test.each(['2026-03-20\n2,2026-06-19', 'A\n2,B', 'yes\n2,no'])(
    'an exercise of %j is carried through',
    async (cells) => {
      const { sets, file } = await openBook(`strike,exercise\n2,${cells}`);
      expect([sets[0].exercise, file.carried[0].name]).toEqual([undefined, 'exercise']);
    },
  );

  test('a table has the digest that 0.1.0 gave it', async () => {
    const row = (i) =>
      `${i % 7 ? `T-${i}` : `"Zürich, ""${i}"""`},${i % 2 ? 'Put' : 'call'},0.${i + 1},${i % 5 ? i : ''},'=${i}`;
    const rows = Array.from({ length: 9000 }, (_, i) => (i < 3000 ? row(i) : `T-${i},put,0.25,${i / 8},x`));
    const { file } = await openBook(`id,Payoff,sigma,limit,note\n${rows.join('\n')}\n`);
    expect(file.digest).toBe('6a2e8015f82a74819637e8a40340b663c2e0ca71317e9696670d06d127a6221a');
  });
});

test('a long book comes back from its temporary file cell for cell', async () => {
  const rows = Array.from({ length: 150_000 }, (_, i) => [`T-${i}`, i % 3 ? 'put' : 'call', 1 + Math.sqrt(i), i / 4]);
  const { file } = await openBook(`id,type,K,limit\n${rows.join('\n')}\n`, {}, 0);
  const [payoff, strike] = ['payoff', 'strike'].map((name) => file.parameters.get(name));
  for (const [from, to] of [
    [149_000, 150_000],
    [0, 5000],
    [77_777, 77_778],
  ]) {
    const columns = [file.carried[0], payoff, strike, file.carried[3]].map(({ cells }) => cells(from, to));
    expect(Array.from(columns[0], (_, row) => columns.map((cells) => cells[row]))).toEqual(rows.slice(from, to));
  }
});

test('a conflict far down a book with blank rows is refused with its line', async () => {
  const rows = `${'put,american\n'.repeat(9000)}\n\n${'put,american\n'.repeat(9000)}digital-put,american`;
  await expect(openBook(`payoff,exercise\n${rows}`)).rejects.toThrow('line 18004: set 18000: ');
});

test('a bad last row is refused before anything is written', async () => {
  const { path, list } = workspace({ 'book.csv': `K,vol\n${'2,0.2\n'.repeat(30_000)}2,-0.2\n` });
  const run = writeSweep({ sets: path('book.csv'), out: path('out.csv'), backend: 'cpu' });
  await expect(run).rejects.toThrow('line 30002: sigma must be at least 0');
  expect(list()).toEqual(['book.csv']);
});

test('a book may mix limit cases, American rows and cash dividends', async () => {
  const book = [
    'type,style,S,K,expiry,vol,r,exdiv',
    'P,E,100,110,2026-01-02,20%,4%,',
    'P,A,100,110,2026-01-02,20%,4%,',
    'P,E,100,110,2027-01-02,0,4%,',
    'P,A,100,110,2027-01-02,1e-9,4%,',
    'C,E,100,0,2027-01-02,20%,4%,2@2026-03-16',
    'P,A,100,0,2027-01-02,20%,4%,',
    'P,A,50,110,2027-01-02,20%,4%,',
  ];
  const { path } = workspace({ 'book.csv': book.join('\n') });
  const rows = [];
  for await (const row of sweep({ sets: path('book.csv'), date, backend: 'cpu', threads: 1 })) rows.push(row);
  // The payoff, twice; the discounted payoff at the forward; exercise now; the spot less its dividend; nothing; exercise now.
  const prices = [10, 10, 110 * Math.exp(-0.04) - 100, 10, 100 - 2 * Math.exp(-0.04 * 0.2), 0, 60];
  expect(rows).toMatchObject(prices.map((p) => ({ p: expect.closeTo(p, 3), status: 'ok' })));
});
