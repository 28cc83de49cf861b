import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseDividends } from '../../src/model/dividends.js';
import { DEFAULT_SET } from '../../src/model/parameters.js';
import { setAt } from '../../src/model/set-columns.js';
import { resolveSpec } from '../../src/sets/resolve.js';
import { openSets } from '../../src/sets/source.js';
import { specSchema } from '../../src/sets/spec-schema.js';
import { ROOT, workspace } from '../support/cli.js';

const open = async (options) => openSets(await resolveSpec(options));

/** The named parameters of every set. */
async function values(options, ...names) {
  const { count, at } = await open(options);
  return Array.from({ length: count }, (_, index) => names.map((name) => at(index)[name]).join(' '));
}

describe('axes', () => {
  test("nothing gives the paper's example", async () => {
    const { count, at } = await open({});
    expect([count, at(0)]).toEqual([1, DEFAULT_SET]);
  });

  test.each([
    ['lin:0.1:0.6:6', '0.1 0.2 0.3 0.4 0.5 0.6'],
    ['lin:-0.1:0.2:4', '-0.1 0 0.1 0.2'],
    ['lin:3:1:3', '3 2 1'],
    ['log:0.001:100:6', '0.001 0.01 0.1 1 10 100'],
    ['0, LOG:1:4:3,-1e-2', '0 1 2 4 -0.01'],
    [[0.30000000000000004, 'lin:1:2:2'], '0.30000000000000004 1 2'],
  ])('%j is %s', async (mu, expected) => {
    expect((await values({ mu }, 'mu')).join(' ')).toBe(expected);
  });

  test('the last parameter varies fastest, and the spot follows the strike', async () => {
    const sets = await values({ side: 'buyer,Writer', strike: [90, 110] }, 'strike', 'spot', 'side');
    expect(sets).toEqual(['90 90 buyer', '90 90 writer', '110 110 buyer', '110 110 writer']);
  });

  test('paired lists advance together', async () => {
    const options = { sigma: '0.1,0.2', nu01: '1,2', nu10: '10,20', paired: ['nu10', 'sigma'] };
    expect(await values(options, 'sigma', 'nu01', 'nu10')).toEqual(['0.1 1 10', '0.1 2 10', '0.2 1 20', '0.2 2 20']);
  });

  test('a set far into a huge product is computed from its index', async () => {
    const { count, at, corners, axes } = await open({ sigma: 'lin:1:100000:100000', gamma: 'log:1:10:100000' });
    expect(count).toBe(1e10);
    expect(at(7_654_300_000)).toMatchObject({ sigma: 76_544, gamma: 1 });
    expect(corners).toEqual([0, 99_999, 1e10 - 1e5, 1e10 - 1]);
    expect(axes.map(({ log }) => log)).toEqual([false, true]);
  });

  test.each(['sobol', 'lhs', 'random'])('a %s sample is seeded and has its distributions', async (sampler) => {
    const options = { sigma: 'normal:0.1:0.2', gamma: 'log:0.01:100', mu: 'normal:0:1', samples: 2048, sampler };
    const { at } = await open(options);
    const sets = Array.from({ length: 2048 }, (_, index) => at(index));
    expect(Math.min(...sets.map(({ sigma }) => sigma))).toBeGreaterThan(0);
    expect(sets.filter(({ gamma }) => gamma < 0.1).length / 2048).toBeCloseTo(0.25, 1);
    expect(sets.filter(({ mu }) => mu < -1).length / 2048).toBeCloseTo(0.159, 1);
    expect((await open(options)).at(77)).toEqual(sets[77]);
    expect((await open({ ...options, seed: 1 })).at(77)).not.toEqual(sets[77]);
  });

  test.each([
    [{ spot: 'lin:0:1:5' }, /spot must be above 0, not 0/],
    [{ gamma: 'log:0:1:5' }, /both ends of log:0:1:5 must be above 0/],
    [{ gamma: 'lin:1:2:2.5' }, /whole number/],
    [{ gamma: 'lin:1:2:1' }, /whole number from 2/],
    [{ gamma: '1,,2' }, /gamma must be a number/],
    [{ gamma: '0x10' }, /gamma must be a number/],
    [{ gamma: Number.POSITIVE_INFINITY }, /gamma must be a number/],
    [{ gamma: [] }, /gamma has no values/],
    [{ gamma: 'lin:1:2' }, /add a count of points, as in lin:1:2:16, or give --samples/],
    [{ mu: 'normal:0:-1', samples: 4 }, /SD above 0/],
    [{ samples: 8 }, /samples needs a parameter that is a distribution/],
    [{ nu01: '1,2', nu10: '1,2,3', paired: ['nu01', 'nu10'] }, /nu01 has 2 and nu10 has 3/],
    [{ nu01: '1,2', paired: ['nu01', 'nu10'] }, /nu10, which is not given a list/],
    [{ sigma: 'lin:1:2:1e5', gamma: 'lin:1:2:1e5', nu01: 'lin:1:2:1e5' }, /1.0e\+15 sets, and the limit is 1e\+10/],
  ])('refuses %j', async (options, message) => {
    await expect(open(options)).rejects.toThrow(message);
  });
});

describe('spec files', () => {
  test('YAML, JSON and options that say the same resolve to the same spec', async () => {
    const { path } = workspace({
      'a.yaml': 'version: 1\nsigma: lin:0.10:0.6:4\ngamma:\n  - 1\n  - 1e1\n',
      'b.json': '\ufeff{\n\t"sigma": "lin:.1:.6:4",\n\t"gamma": [1, 10]\n}',
    });
    const { written } = await open({ sigma: 'lin:0.1:0.6:4', gamma: '1,10', nu01: '1' });
    expect((await open({ spec: path('a.yaml') })).written).toEqual(written);
    expect((await open({ spec: path('b.json') })).written).toEqual(written);
  });

  test("options override the spec and its table, which lies in the spec's folder", async () => {
    const { path } = workspace({
      's.yaml': 'sets: t.csv\ngamma: 5\nmu: [0, 1]',
      't.csv': 'sigma,nu01\n0.1,1\n0.2,2\n',
    });
    const sets = await values(
      { spec: path('s.yaml'), gamma: 7, nu01: 9, mu: undefined },
      'sigma',
      'gamma',
      'nu01',
      'mu',
    );
    expect(sets).toEqual(['0.1 7 9 0', '0.1 7 9 1', '0.2 7 9 0', '0.2 7 9 1']);
    await expect(open({ sets: path('t.csv'), sigma: 0.3 })).rejects.toThrow('sigma is given twice');
  });

  test.each([
    ['sigma: 0.3\ngama: 1', /line 2: "gama" is not a key of a spec; did you mean gamma\?/],
    ['# a note\n\nsigma: -1', /line 3: sigma must be at least 0/],
    ['sigma: 0.3\nsigma: 0.4', /line 2: Map keys must be unique/],
    ['sigma: [0.3\ngamma: 1', /line 2: /],
    ['gamma: 1\nsigma:', /line 2: sigma: expected a value/],
    ['with:\n  - delta\n  - vanna', /line 3: with: expected one of/],
    ['version: 2\nfuture: true', /line 1: version: this liqsweep reads version 1 only/],
    ['nu01: [1, 2]\nnu10: [1, 2, 3]\npaired: [nu01, nu10]', /line 3: paired lists must be equally long/],
    ['sigma,gamma\n0.3,1', /is not a spec/],
    [`# ${'x'.repeat(1e6)}`, /larger than the limit of 1 MB/],
  ])('refuses spec %#, saying where', async (content, message) => {
    await expect(open({ spec: workspace({ 's.yaml': content }).path('s.yaml') })).rejects.toThrow(message);
  });

  test('the shipped JSON Schema is up to date (node scripts/schema.js rewrites it)', () => {
    expect(JSON.parse(readFileSync(join(ROOT, 'sweeps/spec.schema.json'), 'utf8'))).toEqual(specSchema.toJSONSchema());
  });
});

describe('columns of sets', () => {
  test('any range of a product has the sets that counting through it gives', async () => {
    const lists = {
      sigma: [1, 2, 3],
      strike: Array.from({ length: 41 }, (_, i) => i + 1),
      payoff: ['call', 'put'],
      rate: [0, 1, 2, 3, 4],
    };
    const all = lists.sigma.flatMap((sigma) =>
      lists.strike.flatMap((strike) =>
        lists.payoff.flatMap((payoff) =>
          lists.rate.map((rate) => ({ ...DEFAULT_SET, sigma, strike, spot: strike, payoff, rate })),
        ),
      ),
    );
    const { read, count } = await open(lists);
    for (let from = 0; from < count; from += 97) {
      for (const rows of [1, 4, 11, 420, count]) {
        const columns = read(from, Math.min(from + rows, count));
        expect(Array.from(columns.payoff, (_, row) => setAt(columns, row))).toEqual(all.slice(from, from + rows));
      }
    }
  });

  test.each([
    ['sobol', [0.5608510203543119, 0.8870146779851118]],
    ['lhs', [0.2155857824265008, 2.4427413564115974]],
    ['random', [0.11424225029768423, 0.03029976066179359]],
  ])('a %s sample keeps the released values, in bulk and alone', async (sampler, expected) => {
    const options = { sigma: 'lin:0.1:0.6', gamma: 'log:0.01:10', samples: 1e5, sampler };
    const [{ sigma, gamma }, alone] = [(await open(options)).read(70_000, 75_000), (await open(options)).at(74_321)];
    expect([sigma[4321], gamma[4321], alone.sigma, alone.gamma]).toEqual([...expected, ...expected]);
  });
});

describe('exercise, dividends and limits', () => {
  test('exercise and exdiv are parameters only where they are given', async () => {
    const plain = await open({});
    expect([plain.names.at(-1), Object.keys(plain.written).at(-1)]).toEqual(['dividend', 'dividend']);
    expect(
      await values({ exercise: 'European,american', exdiv: 'none,0.1@0.5 + 0.1@0.25' }, 'exercise', 'exdiv'),
    ).toEqual(['european none', 'european 0.1@0.5+0.1@0.25', 'american none', 'american 0.1@0.5+0.1@0.25']);
    expect(parseDividends('2@0.5+1e+0@.25')).toEqual([
      { amount: 1, time: 0.25 },
      { amount: 2, time: 0.5 },
    ]);
  });

  test.each([
    { sigma: 0, maturity: 0, strike: 0, spot: 1 },
    { payoff: 'digital-call,put', exercise: 'european,american', paired: ['payoff', 'exercise'] },
    { exdiv: '5@1.5' },
    { exdiv: '5@0.5', spot: '1,9', maturity: '0.25,1', paired: ['spot', 'maturity'] },
    { exdiv: '1@0.5', spot: 'lin:2:3', samples: 2 ** 32 },
    { exdiv: '1@0.5', spot: 'normal:100:1', samples: 64 },
  ])('accepts %j', async (options) => {
    expect((await open(options)).count).toBeGreaterThan(0);
  });

  test.each([
    [
      { payoff: 'call,put,call,put,digital-put', exercise: 'european,american' },
      /set 9: only a call or a put .* one-touch/,
    ],
    [{ payoff: 'call@1-call@2', exercise: 'american' }, /set 0: .* each leg/],
    [{ exercise: 'bermudan' }, /exercise must be european or american/],
    [{ strike: '1,0' }, /set 1: a strike of 0 needs a spot/],
    [{ exdiv: '3@0.5', maturity: 'lin:0.1:1:10', spot: '9,2,5' }, /set 28: exdiv 3@0.5 leaves no positive forward/],
    [{ exdiv: '3@0.5', spot: 'lin:2:9', samples: 64 }, /set \d+: exdiv 3@0.5 leaves no positive forward/],
    ...['1', '1@', '-1@1', '1@-1', '1@1 1@2', '1@1+', '1e999@1'].map((exdiv) => [
      { exdiv },
      /exdiv must be none, or cash/,
    ]),
    [{ exdiv: Array(65).fill('0.01@1').join('+') }, /more than 64 dividends/],
  ])('refuses %j', async (options, message) => {
    await expect(open(options)).rejects.toThrow(message);
  });
});
