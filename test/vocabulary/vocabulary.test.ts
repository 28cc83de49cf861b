import { expect, test } from 'vitest';
import { meaningsOf } from '../../src/vocabulary/names.js';
import { readExercise, readOptionType, readSide, readTenor, readTruth } from '../../src/vocabulary/values.js';

const roles = (name) => meaningsOf(name).map(({ role }) => role);

test.each([
  ['spot', ['S', 'S0', 'Spot Price', 'stockPrice', 'Stock Price (S)', 'fSpot']],
  ['level', ['underlying_price', 'UNDERLYING LAST', 'Underlying price (S)']],
  ['strike', ['K', 'Strike Price (K)', 'OPT_STRIKE_PX', 'dblStrike', 'leg_strike', 'Strike (USD)']],
  ['term', ['T', 'τ', 'Time to Maturity (T)']],
  ['days', ['DTE', 'Maturity (days)']],
  ['months', ['tenor_months']],
  ['expiry', ['dtExpiry', 'DTEXPIRY', 'expirDate']],
  ['date', ['dtTrade', 'valuation_date', 'As of']],
  ['rate', ['r', 'iRate', 'IRATE', 'Risk-free rate (r)', 'rate_annual', 'Rate (%)']],
  ['dividend', ['iDiv', 'div_yield', 'Dividend yield (q)']],
  ['volatility', ['vol', 'IV', 'impliedVolatility', 'Volatility (σ)', 'market_vol']],
  ['sigma', ['σ']],
  ['quantity', ['qty', 'No. of contracts', 'trade_qty']],
  ['isCall', ['IsCall', 'is_call']],
  ['exercise', ['Exercise Style', 'option_style']],
])('the usual names of %s', (role, names) => {
  expect(names.filter((name) => !roles(name).includes(role))).toEqual([]);
});

test('look-alikes mean nothing', () => {
  const names = ['', '#', 'volume', 'dp_dsigma', 'd_sigma', 'true_sigma', 'Strike (%)', 'Maturity (hours)', 'irr'];
  expect(names.flatMap(roles)).toEqual([]);
});

test('a name may state its unit', () => {
  const divisors = ['vol', 'IV (%)', 'vol_pct', 'rate in percent', 'rate_bps'].map(
    (name) => meaningsOf(name)[0].divisor,
  );
  expect(divisors).toEqual([1, 100, 100, 100, 10_000]);
});

test('values', () => {
  expect(['C', 'Puts', 'CE', 'cap'].map(readOptionType)).toEqual(['call', 'put', 'call', undefined]);
  expect(['TRUE', 'n', '1.0', '-1'].map(readTruth)).toEqual([true, false, true, undefined]);
  expect(['Buy', 'long', 'SHORT', 'S', 'bid'].map(readSide)).toEqual(['buyer', 'buyer', 'writer', 'writer', undefined]);
  expect(['A', 'European', 'bermudan'].map(readExercise)).toEqual(['american', 'european', undefined]);
  const tenors = ['30d', '2W', '3m', '1y6m', '18 months', '0.5 yr', '3', '3x', '1y 2', ''];
  expect(tenors.map((text) => readTenor(text))).toEqual([30 / 365, 14 / 365, 0.25, 1.5, 1.5, 0.5, NaN, NaN, NaN, NaN]);
});
