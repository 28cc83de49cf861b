import { expect, test } from 'vitest';
import { blackPrice } from '../../src/model/black-scholes.js';
import { settleForwards } from '../../src/studies/calibration/market/forwards.js';
import { read } from './support.js';

const forwards = (text, options = {}) => read(text, options, 'chain.csv', settleForwards);

/** Black prices at a rate of 4% and a dividend yield of 1%, rounded to the cent, with a spot of 100. */
function chain(maturities, strikes, unit = () => 1) {
  const rows = maturities.flatMap((maturity) =>
    strikes.flatMap((strike) =>
      ['call', 'put'].map((kind) => {
        const forward = 100 * Math.exp(0.03 * maturity);
        const price =
          Math.exp(-0.04 * maturity) * blackPrice([{ kind, weight: 1, strike }], forward, 0.3 * Math.sqrt(maturity));
        return [
          kind,
          strike,
          maturity,
          ...[-0.05, 0.05].map((half) => (price + half).toFixed(2) / unit(maturity)),
        ].join();
      }),
    ),
  );
  return ['type,strike,maturity,bid,ask', ...rows].join('\n');
}

test('parity gives the forwards, and pooled over expiries the rate, whatever a stale quote says', async () => {
  const text = `${chain([0.1, 1, 3], [80, 90, 100, 110, 120])}\ncall,70,3,20,20.1\nput,70,3,5,5.1`;
  const { quotes, said } = await forwards(text);
  for (const { forward, discount, maturity } of quotes) {
    expect(forward).toBeCloseTo(100 * Math.exp(0.03 * maturity), 1);
    expect(discount).toBeCloseTo(Math.exp(-0.04 * maturity), 3);
  }
  expect(said).toMatch(/rate: 0.0(39|40)\d .* pooled over 3 series/);
});

test('a narrow band of strikes does not fix the rate', async () => {
  const text = chain([0.05], [99, 99.5, 100, 100.5, 101]);
  expect((await forwards(text)).said).toMatch(/rate: 0, .*parity does not fix one/);
  expect((await forwards(text, { rate: 0.04 })).quotes[0].discount).toBeCloseTo(Math.exp(-0.002), 12);
});

test('without pairs, or on request, the forward is the spot carried at the rate less the dividend', async () => {
  const options = { spot: 101, rate: 0.05, dividend: 0.02 };
  const carried = expect.closeTo(101 * Math.exp(0.06), 10);
  expect((await forwards('type,strike,maturity,bid,ask\ncall,100,2,9,10', options)).quotes[0].forward).toEqual(carried);
  const { quotes, said } = await forwards(chain([2], [90, 100]), { ...options, forwards: 'spot' });
  expect(quotes[0].forward).toEqual(carried);
  expect(said).toMatch(/miss put-call parity/);
  await expect(forwards('type,strike,maturity,bid,ask\ncall,100,2,9,10')).rejects.toThrow(/give --spot/);
});

test('rows with different spots do not share a forward', async () => {
  const { quotes } = await forwards(
    'type,strike,maturity,spot,bid,ask\ncall,100,1,100,9,10\nput,100,1,100,9,10\nput,210,1,200,25,26',
  );
  expect(quotes.map(({ forward }) => forward)).toEqual([100, 100, 200]);
});

test('prices in coin become money, with the forward from parity in coin', async () => {
  const inCoin = chain([1], [90, 100, 110], (maturity) => 100 * Math.exp(-0.01 * maturity));
  const { quotes } = await forwards(inCoin, { pricesIn: 'coin', rate: 0.04 });
  const expected = (await forwards(chain([1], [90, 100, 110]), { rate: 0.04 })).quotes;
  quotes.forEach(({ forward, bid }, i) => {
    expect(forward).toBeCloseTo(100 * Math.exp(0.03), 1);
    expect(bid).toBeCloseTo(expected[i].bid, 2);
  });
});
