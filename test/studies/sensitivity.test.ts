import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sensitivity } from '../../src/studies/sensitivity/sensitivity.js';
import { parseCsv, ROOT, workspace } from '../support/cli.js';

const BOX = join(ROOT, 'sweeps/sensitivity.yaml');
const QUICK = { backend: 'cpu', threads: 1, tol: 1e-3, verify: 0 };

/** Independent estimates for sigma, gamma, nu01 and nu10, with how far they can be trusted. */
const KNOWN = {
  p: { S1: [0.921, 0, 0.021, 0.039], ST: [0.933, 0.001, 0.032, 0.054], within: 0.01 },
  spread: { S1: [0.05, 0.26, 0.01, 0.09], ST: [0.37, 0.79, 0.07, 0.51], within: 0.04 },
};

test('the indices of the standard box agree with independent estimates', () => {
  const { code, stdout } = workspace().run(
    'sensitivity --sigma lin:0.1:0.6 --gamma log:0.01:10 --nu01 lin:0.1:5 --nu10 log:2:50 --samples 16384 --output p,spread',
  );
  expect(code).toBe(0);
  for (const [output, known] of Object.entries(KNOWN)) {
    const rows = parseCsv(stdout).filter((row) => row.output === output);
    expect(rows.map(({ parameter }) => parameter)).toEqual(['sigma', 'gamma', 'nu01', 'nu10']);
    for (const name of ['S1', 'ST']) {
      for (const [j, row] of rows.entries()) expect(Math.abs(row[name] - known[name][j])).toBeLessThan(known.within);
    }
  }
  expect(parseCsv(stdout)[0]).toMatchObject({ samples: 16384, failed: 0, enough_samples: 'yes', status: 'ok' });
});

test('a small sample is called too small, second order adds pairs, and the result can be drawn', () => {
  const { run, csv, json, text } = workspace();
  const flags = '--samples 32 --second-order --output p --out s.csv --summary s.json --report s.html --plot s.svg';
  const { code, stderr } = run(['sensitivity', BOX, ...flags.split(' ')]);
  expect([code, stderr]).toEqual([0, expect.stringMatching(/32 samples are too few.*--samples \d+/)]);
  expect(csv('s.csv')).toHaveLength(10);
  expect(csv('s.csv')[0]).toMatchObject({ S1: expect.any(Number), S2: null, enough_samples: 'no' });
  expect(csv('s.csv')[9]).toMatchObject({ parameter: 'nu01:nu10', S1: null, S2: expect.any(Number) });
  expect(json('s.json').sets).toBe(320);
  expect(json('s.csv.meta.json').run.warnings).toEqual([expect.stringContaining('32 samples are too few')]);
  expect([text('s.html'), text('s.svg')]).toEqual([expect.stringContaining('<html'), expect.stringContaining('<svg')]);
});

test('Morris finds the sign and rank of each effect, and the seed decides the result', async () => {
  const screen = async (seed) =>
    (await sensitivity({ spec: BOX, method: 'morris', samples: 32, output: ['p'], verify: 0, seed })).rows;
  const rows = await screen(1);
  expect(rows.map(({ mu }) => Math.sign(mu))).toEqual([1, -1, -1, 1]);
  expect(Math.max(...rows.map((row) => row.mu_star))).toBe(rows[0].mu_star);
  expect(await screen(1)).toEqual(rows);
  expect(await screen(2)).not.toEqual(rows);
});

test('samples with a failed set are counted and named, and the exit code is 3', () => {
  const { code, stdout, stderr } = workspace().run(
    'sensitivity --sigma lin:0.1:0.5 --spot lin:1:6 --smax 5 --cells 20 --steps 10 --samples 64 --output p',
  );
  expect(code).toBe(3);
  const [{ samples, failed, status }] = parseCsv(stdout);
  expect([samples + failed, status]).toEqual([64, 'incomplete']);
  expect(stderr).toMatch(new RegExp(`${failed} of 64 samples were left out.*--spot 5\\.`));
});

test('a list is a factor, and an output that does not vary has no indices', async () => {
  const options = { nu01: 0, sigma: 'lin:0.1:0.6', side: ['buyer', 'writer'], samples: 64, verify: 0 };
  expect((await sensitivity({ ...options, output: ['p', 'spread'] })).rows).toMatchObject([
    { parameter: 'sigma', ST: expect.closeTo(1, 0.5) },
    { parameter: 'side', ST: expect.closeTo(0, 6) },
    { output: 'spread', status: 'flat' },
    { output: 'spread', status: 'flat' },
  ]);
});

test.each(['morris', 'sobol'])('with %s, each value of a list counts and their order does not', async (method) => {
  const indices = async (sigma) =>
    (await sensitivity({ sigma, side: ['writer', 'buyer'], method, samples: 32, output: ['p'], ...QUICK })).rows;
  const rows = await indices([0.2, 0.21, 0.9, 0.22, 0.23]);
  expect(await indices([0.9, 0.23, 0.2, 0.22, 0.21])).toEqual(rows);
  expect(await indices([0.2, 0.21, 0.3, 0.22, 0.23])).not.toEqual(rows);
  expect(await indices('lin:0.5:0.1:5')).toEqual(await indices([0.1, 0.2, 0.3, 0.4, 0.5]));
});

test('the library refuses a misspelt parameter', async () => {
  await expect(sensitivity({ sigma: 'lin:0.1:0.6', gama: 'log:1:2' })).rejects.toThrow('did you mean gamma?');
});

test.each([
  ['', 'no parameter varies'],
  ['--sigma lin:-1:0.6', 'sigma must be at least 0'],
  ['--sigma lin:0.1:0.6 --samples 1e15', 'samples must be'],
  ['--sigma lin:0.1:0.6 --output sprad', 'did you mean spread?'],
  ['--sigma lin:0.1:0.6 --method morris --levels 3', 'even'],
  ['--sigma lin:0.1:0.6 --method morris --second-order', 'for --method sobol'],
  ['paired.yaml', 'paired.yaml, line 3'],
  ['--sigma lin:0.1:0.6 --summary paired.yaml', 'add --force'],
])('"%s" exits 2, names the cause and writes nothing', (flags, message) => {
  const { run, list } = workspace({ 'paired.yaml': 'nu01: [1, 2]\nnu10: [3, 4]\npaired: [nu01, nu10]\n' });
  const refusal = { code: 2, stdout: '', stderr: expect.stringContaining(message) };
  expect(run(`sensitivity --out s.csv ${flags}`)).toEqual(refusal);
  expect(list()).toEqual(['paired.yaml']);
});
