import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError, sweep } from '../../src/index.js';
import { parseCsv, ROOT, workspace } from '../support/cli.js';

const COLUMNS =
  'index,sigma,gamma,nu01,nu10,mu,strike,maturity,spot,payoff,side,quantity,rate,dividend,p,q,error,status';

test("with no flags it prices the paper's example onto standard output, and names the backend", () => {
  const { code, stdout, stderr } = workspace().run('sweep');
  expect(code).toBe(0);
  expect(stdout.split('\n')[0]).toBe(COLUMNS);
  expect(parseCsv(stdout)).toMatchObject([
    { p: expect.closeTo(0.2294205, 4), q: expect.closeTo(0.21942, 4), status: 'ok' },
  ]);
  expect(stderr).toMatch(/^1 set in .* on (cpu|gpu) \(.+\); 1 verified/);
});

test('it writes a result, its resolved spec and a summary', () => {
  const { run, csv, json, list } = workspace({ 's.yaml': 'gamma: log:0.1:1:2\nmu: 1\nwith: delta\ntol: 1e-3' });
  expect(run('sweep s.yaml --mu -0.05,0 --backend reference --verify 0 --out r.csv --summary s.json').code).toBe(0);
  expect(list()).toEqual(['r.csv', 'r.csv.meta.json', 's.json', 's.yaml']);
  expect(csv('r.csv').map(({ index, gamma, mu }) => `${index} ${gamma} ${mu}`)).toEqual([
    '0 0.1 -0.05',
    '1 0.1 0',
    '2 1 -0.05',
    '3 1 0',
  ]);
  expect(csv('r.csv')[0].delta).toBeCloseTo(0.56, 1);
  expect(json('s.json')).toMatchObject({ backend: 'reference', sets: 4, verified: 0, refined: 0, statuses: { ok: 4 } });
  expect(json('r.csv.meta.json')).toMatchObject({
    kind: 'sweep',
    spec: { sigma: 0.3, gamma: 'log:0.1:1:2', mu: [-0.05, 0], with: ['delta'], tol: 1e-3, backend: 'reference' },
    axes: [
      { name: 'gamma', log: true },
      { name: 'mu', log: false },
    ],
    run: json('s.json'),
  });
});

test('other columns of --sets are carried and named once, and a result can be fed back in', () => {
  const { run, csv } = workspace({ 'b.csv': 'Desk;Payoff;P\n=cmd();-call@2+put@1.5;-3\nrates;Put;4\n' });
  const first = run('sweep --sets b.csv --side buyer,writer --out r.csv');
  expect(first.stderr.match(/Desk, P \(as input_P\)/g)).toHaveLength(1);
  expect(csv('r.csv').map(({ Desk, input_P }) => `${Desk} ${input_P}`)).toEqual([
    "'=cmd() -3",
    "'=cmd() -3",
    'rates 4',
    'rates 4',
  ]);
  expect(run('sweep --sets r.csv --out again.csv').code).toBe(0);
  expect(csv('again.csv')).toMatchObject(csv('r.csv').map(({ p, payoff, Desk }) => ({ p, payoff, Desk, input_p: p })));
});

test('a row that is not ok has no price if it blew up, and the exit code is 3', () => {
  const { code, stdout, stderr } = workspace().run(
    'sweep --backend reference --scheme imex --cells 50 --steps 10 --nu10 2,250',
  );
  expect(code).toBe(3);
  expect(parseCsv(stdout)).toMatchObject([{ status: 'ok' }, { p: null, status: 'unstable' }]);
  expect(stderr).toContain('1 ok, 1 unstable');
});

test.each([
  ['--spot 0', 'spot must be above 0'],
  ['--nu01 -1', 'nu01 must be at least 0'],
  ['--gamma NaN', 'gamma must be a number'],
  ['--sigam 0.3', 'did you mean --sigma?'],
  ['--with detla', 'did you mean delta?'],
  ['--tol -1', 'tol'],
  ['--cells 1e9', 'cells'],
  ['--sigma lin:1:2:1e15', 'limit'],
  ['--shard 4/4', 'I from 0'],
  ['--out nowhere/r.csv', 'there is no folder nowhere'],
  ['--out r.xls', '.parquet or .xlsx'],
  ['--out old.csv', 'add --force'],
  ['--out old.csv --resume', 'add --force'],
  ['--summary old.csv', 'add --force'],
  ['--summary nowhere/s.json', 'there is no folder nowhere'],
  ['--summary r.csv', 'named for two outputs'],
  ['--sets old.csv --out ./old.csv --force', 'it is an input'],
  ['--sets absent.csv', 'cannot read absent.csv'],
])('%s exits 2, names the cause and writes nothing', (flags, message) => {
  const { run, list, text } = workspace({ 'old.csv': 'sigma\n0.3\n' });
  expect(run(`sweep --out r.csv ${flags}`)).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
  expect([list(), text('old.csv')]).toEqual([['old.csv'], 'sigma\n0.3\n']);
});

test('--dry-run gives the count, a time and about the right size, and writes nothing', () => {
  const { run, list, bytes } = workspace();
  const command = 'sweep --sigma lin:0.1:0.5:5 --spot lin:1:3:201 --out r.jsonl';
  const { stdout } = run(`${command} --dry-run`);
  expect(stdout).toMatch(/1,005 sets[\s\S]*time +about [\d.]+ s/);
  expect(list()).toEqual([]);
  run(command);
  expect((Number(/([\d.]+) kB/.exec(stdout)[1]) * 1000) / bytes('r.jsonl').length).toBeCloseTo(1, 0.7);
});

test('a closed pipe ends the run quietly', async () => {
  const child = workspace().start('sweep --sigma lin:0.1:0.6:100000 --spot lin:1:3:1000');
  const messages = child.stderr.toArray();
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect(await messages).toEqual([]);
});

test.each(readdirSync(join(ROOT, 'sweeps')).filter((name) => name.endsWith('.yaml')))('the example %s runs', (name) => {
  const shard = name === 'standard-box.yaml' ? ['--shard', '17/256'] : [];
  const { code, stdout } = workspace().run(['sweep', join(ROOT, 'sweeps', name), ...shard]);
  expect(code).toBe(0);
  expect(parseCsv(stdout).length).toBeGreaterThan(20);
});

test('the library yields typed rows, and refuses a misspelt parameter', async () => {
  const rows = [];
  for await (const row of sweep({ nu01: [0, 1], with: ['black_scholes'], backend: 'reference' })) rows.push(row);
  expect(rows).toMatchObject([
    { index: 0, nu01: 0, p: expect.closeTo(rows[0].black_scholes, 4), status: 'ok' },
    { index: 1, nu01: 1, p: expect.closeTo(0.2294205, 4), status: 'ok' },
  ]);
  await expect(sweep({ gama: 2 }).next()).rejects.toThrow(InputError);
});
