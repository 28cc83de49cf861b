import { expect, test } from 'vitest';
import { converge } from '../../src/studies/convergence/converge.js';
import { PUBLISHED_TABLES } from '../../src/studies/convergence/published.js';
import { parseCsv, workspace } from '../support/cli.js';
import { fixture } from '../support/engine.js';

const PRINTED = fixture('paper-tables.csv');

test("by default it halves bdf2's mesh four times and closes in on the paper's example at order 2", () => {
  const { code, stdout } = workspace().run('converge');
  expect(code).toBe(0);
  const rows = parseCsv(stdout);
  expect(rows.map(({ output, cells, steps }) => `${output} ${cells} ${steps}`).slice(3, 6)).toEqual([
    'p 256 128',
    'p 512 256',
    'q 32 16',
  ]);
  expect(rows[0]).toMatchObject({ difference: null, ratio: null, order: null, node_steps: 512 });
  expect(rows[4]).toMatchObject({
    value: expect.closeTo(0.2294205, 5),
    difference: expect.closeTo(rows[4].value - rows[3].value, 11),
    ratio: expect.closeTo(4, 1),
    order: expect.closeTo(2, 1),
  });
});

test.each([
  [{ scheme: 'imex', refine: 'time', cells: 100, steps: 40 }, 1],
  [{ scheme: 'linearised', refine: 'time', cells: 100, steps: 80, richardson: true }, 2],
  [{ scheme: 'linearised', refine: 'space', cells: 50, steps: 40, smax: 5 }, 2],
  [{ payoff: 'digital-put', gamma: 5 }, 2],
])('%o has order %d', async (options, order) => {
  const { rows } = await converge({ ...options, output: ['p'], levels: 4 });
  expect(Math.abs(rows[3].order - order)).toBeLessThan(0.2);
});

test('another backend is verified, and advice comes once', async () => {
  expect((await converge({ backend: 'cpu', levels: 2 })).run).toMatchObject({ backend: 'cpu', verified: 2 });
  const warnings = [];
  await converge({ backend: 'cpu', scheme: 'linearised', levels: 2, onWarning: (text) => warnings.push(text) });
  expect(warnings).toEqual([expect.stringContaining('reference')]);
});

test('a mesh on which the scheme blows up has no value, and the exit code is 3', () => {
  const { code, stdout, stderr } = workspace().run(
    'converge --scheme imex --nu10 100 --cells 25 --steps 20 --output p',
  );
  expect(code).toBe(3);
  expect(parseCsv(stdout)[0]).toMatchObject({ value: null, status: 'unstable' });
  expect(parseCsv(stdout)[4].status).toBe('ok');
  expect(stderr).toContain('not monotone');
});

test('the published values are those of the paper', () => {
  for (const { table, steps, r0, r1 = [], extrapolated = [] } of PUBLISHED_TABLES) {
    expect(PRINTED.filter((row) => row.table === table)).toMatchObject(
      r0.map((value, level) => ({
        printed_I: steps * 2 ** level,
        r0: value,
        r1: r1[level] ?? null,
        extrapolated_r0: extrapolated[level - 1] ?? null,
      })),
    );
  }
});

test('--paper reproduces Tables 1, 3, 5 and 6, and says that it cannot reproduce 2 and 4', () => {
  const { run, csv, json, text } = workspace();
  const { code, stderr } = run('converge --paper --out t.csv --summary s.json --report t.html --plot t.svg');
  expect(code).toBe(0);
  expect(stderr).toContain('no setting tried reproduces Tables 2 and 4');
  expect(stderr.match(/not monotone/g)).toHaveLength(1);
  for (const { table, value, published, reproduced } of csv('t.csv')) {
    const agrees = table !== 2 && table !== 4;
    expect([Math.abs(value - published) <= 1.5e-6, reproduced]).toEqual([agrees, agrees ? 'yes' : 'no']);
  }
  const finest = csv('t.csv').filter(({ output, steps }) => output === 'r0' && steps === 960);
  for (const { value } of finest) expect(value).toBeCloseTo(0.2479985, 4);
  expect(json('s.json').statuses).toEqual({ ok: 86 });
  expect([text('t.html'), text('t.svg')]).toEqual([expect.stringContaining('<html'), expect.stringContaining('<svg')]);
});

test.each([
  ['--sigma 0.2,0.3', 'must be one value'],
  ['--levels 1', 'levels must be'],
  ['--levels 20', 'on the finest of 20 levels'],
  ['--output dleta', 'did you mean delta?'],
  ['--richardson --steps 15', 'even'],
  ['--table 1', '--table needs --paper'],
  ['--paper --table 7', 'table must be'],
  ['--paper --gamma 2', 'cannot take --gamma'],
  ['--paper --out old.csv', 'add --force'],
  ['--plot old.csv', 'old.csv'],
])('%s exits 2, names the cause and writes nothing', (flags, message) => {
  const { run, list } = workspace({ 'old.csv': '' });
  expect(run(`converge ${flags}`)).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
  expect(list()).toEqual(['old.csv']);
});
