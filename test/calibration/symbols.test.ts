import { expect, test } from 'vitest';
import { readContract } from '../../src/vocabulary/contracts.js';
import { daysBetween, isoDate, readDate, settle } from '../../src/vocabulary/dates.js';
import { readOptionType } from '../../src/vocabulary/values.js';

const moment = (text) => settle(readDate(text));

test.each([
  '2026-03-20',
  '2026/3/20',
  '2026.03.20',
  '20260320',
  '20260320.0',
  '03/20/2026',
  '20/03/26',
  '20.03.2026',
  '20-Mar-2026',
  '20MAR26',
  '20 March 2026',
  'Fri Mar 20 2026',
  'March 20th, 2026',
  "Mar20'26",
  'Mar-20-2026',
  '2026-Mar-20',
  '2026-03-20T23:30:00-05:00',
  '3/20/2026 12:00:00 AM',
  '46101',
  '1773993600',
  '1773993600000',
  '1773993600000000000',
])('%s is 20 March 2026', (text) => {
  expect(isoDate(moment(text).day)).toBe('2026-03-20');
});

test.each(['', '0.25', '17', '2026-02-30', '13/13/2026', 'Mar 2026', 'Mar 20', 'market 20 2026', '03/04/2026'])(
  '%j is no certain date',
  (text) => {
    expect(moment(text)).toBeUndefined();
  },
);

test.each([
  ['14 March 2026 at 07:34 GMT-4', 'Fri Mar 27 2026', 13],
  ['14 March 2026 at 10:00 GMT-4', '2026-03-15 08:00:00+00:00', 0.75],
  ['2026-03-14 10:00', '3/14/2026 4:00 PM', 0.25],
  ['2026-03-14 10:00', '2026-03-15 00:00:00', 1],
  ['2026-03-14 10:00', '2026-03-15T08:00Z', 1],
])('from %s to %s is %d days', (from, to, days) => {
  expect(daysBetween(moment(from), moment(to))).toBeCloseTo(days, 9);
});

test.each([
  ['SPXW  260320C06600000', 'SPXW call 6600'],
  ['O:AB1260320P00002500', 'AB1 put 2.5'],
  ['.SPY260320C660.5', 'SPY call 660.5'],
  ['SPY_032026P660', 'SPY put 660'],
  ['BTC-20MAR26-61000-C', 'BTC call 61000'],
  ['XRP_USDC-20MAR26-0d625-P', 'XRP_USDC put 0.625'],
  ['BTC-USD-260320-61000-P', 'BTC-USD put 61000'],
  ['SPY 03/20/2026 660.00 C', 'SPY call 660'],
  ["SPX (SPXW) Mar20'26 6600 PUT @CBOE", 'SPX put 6600'],
  ['SPX US 03/20/26 C6600 Index', 'SPX call 6600'],
  ['$SPX|20260320|6,600.00WP', 'SPX put 6600'],
  ['C Mar 20 2026 $70 Put', 'C put 70'],
  ['26 Mar 125.00 (IBM2620O125-4)', 'IBM put 125'],
  ['26 Mar 800.00 (SPX CT-E)', 'undefined call 800'],
])('%s is %s', (symbol, meaning) => {
  const { root, type, strike, expiry } = readContract(symbol);
  expect(`${root} ${type} ${strike} ${isoDate(settle(expiry).day)}`).toBe(`${meaning} 2026-03-20`);
});

test.each(['SPX', 'BTC-PERPETUAL', 'BTC-20MAR26', 'SPX261340C06600000', 'Mar 20, 2026'])(
  '%s is no option',
  (symbol) => {
    expect(readContract(symbol)).toBeUndefined();
  },
);

test('types', () => {
  expect(['C', 'calls', 'CE', 'Call Option'].map(readOptionType)).toEqual(Array(4).fill('call'));
  expect(['p', 'PUT', 'PE', 'put_option'].map(readOptionType)).toEqual(Array(4).fill('put'));
  expect(['cut', 'pall', 'digital-call', 'European', ''].map(readOptionType)).toEqual(Array(5).fill(undefined));
});
