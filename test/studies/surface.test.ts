import { expect, test } from 'vitest';
import { surfaces } from '../../src/studies/surface/surface.js';
import { sweep } from '../../src/studies/sweep/sweep.js';
import { parseCsv, workspace } from '../support/cli.js';

async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

/** Reads an array as NumPy's description of the format says to. */
function readNpy(bytes) {
  expect(bytes.toString('latin1', 0, 8)).toBe('\x93NUMPY\x01\x00');
  const start = 10 + bytes.readUInt16LE(8);
  const [, type, shape] = /'descr': '(.+?)'.*'shape': \((.*?),?\)/.exec(bytes.toString('latin1', 10, start));
  const data = new Uint8Array(bytes.subarray(start));
  return { shape: shape.split(',').map(Number), values: [...(type === '<f8' ? new Float64Array(data.buffer) : data)] };
}

test.each(['cpu', 'gpu', 'reference'])('on %s it agrees with sweep at each remaining maturity', async (backend) => {
  const { code, stdout } = workspace().run(`surface --spot lin:1:3:41 --time lin:0:1:11 --backend ${backend}`);
  expect(code).toBe(0);
  const rows = parseCsv(stdout);
  const tight = { tol: 1e-7, backend: 'reference', verify: 0, with: ['delta', 'theta'] };
  const expected = await collect(sweep({ maturity: 'lin:1:0.1:10', spot: 'lin:1:3:41', ...tight }));
  expect(rows).toHaveLength(451);
  expected.forEach(({ maturity, spot, p, q, delta, theta }, i) => {
    expect(rows[i]).toMatchObject({ spot, time: expect.closeTo(1 - maturity, 12), status: 'ok' });
    expect(Math.max(Math.abs(rows[i].p - p), Math.abs(rows[i].q - q))).toBeLessThan(2e-5);
    expect(rows[i]).toMatchObject({ delta: expect.closeTo(delta, 3), theta: expect.closeTo(theta, 3) });
  });
  for (const { spot, p, q } of rows.slice(410)) {
    expect([p, q]).toEqual([expect.closeTo(Math.max(spot - 2, 0), 12), p]);
  }
});

test('the library yields a surface a set, with rates and times in any order', async () => {
  const contract = { payoff: 'digital-put', rate: 0.05, dividend: 0.02, gamma: [1, 5], spot: [2.2, 1.7] };
  const found = await collect(surfaces({ ...contract, time: [0.75, 0, 1], with: [] }));
  const expected = await collect(sweep({ ...contract, maturity: [0.25, 1], backend: 'reference', tol: 1e-6 }));
  expect(found.map(({ index, set }) => [index, set.gamma])).toEqual([
    [0, 1],
    [1, 5],
  ]);
  for (const { index, p } of found) {
    const prices = expected.slice(4 * index, 4 * index + 4).map((row) => expect.closeTo(row.p, 4));
    expect([...p]).toEqual([...prices, 0, 1]);
  }
});

test('.npy arrays hold the long table, with their axes and sets', () => {
  const { run, csv, bytes, list } = workspace({ 'b.csv': 'desk,sigma\nrates,0.2\ncredit,0.4\n' });
  const command = 'surface --sets b.csv --spot 1.5,2,2.5,3 --time 0,0.5,1';
  expect(run(`${command} --out long.csv`).code).toBe(0);
  expect(run(`${command} --out a.npy`).code).toBe(0);
  for (const name of ['p', 'q', 'delta', 'convexity', 'theta']) {
    expect(readNpy(bytes(name === 'p' ? 'a.npy' : `a.${name}.npy`))).toEqual({
      shape: [2, 3, 4],
      values: csv('long.csv').map((row) => expect.closeTo(row[name], 10)),
    });
  }
  expect(readNpy(bytes('a.status.npy')).values).toEqual(new Array(24).fill(0));
  expect(readNpy(bytes('a.time.npy'))).toEqual({ shape: [3], values: [0, 0.5, 1] });
  expect(readNpy(bytes('a.spot.npy')).values).toEqual([1.5, 2, 2.5, 3]);
  expect(csv('a.sets.csv')[1]).toMatchObject({ index: 1, sigma: 0.4, desk: 'credit' });
  expect(csv('long.csv')[12]).toMatchObject({ index: 1, sigma: 0.4, desk: 'credit', spot: 1.5, time: 0 });

  expect(run(`${command} --out a.npy`)).toMatchObject({ code: 2, stderr: expect.stringContaining('--force') });
  expect(run(`${command} --out a.npy --with none --force`).code).toBe(0);
  expect(list()).not.toContain('a.delta.npy');
});

test('the default grid spans the strikes and ends at the shortest maturity, and can be drawn', () => {
  const { run, json, text } = workspace({ 's.yaml': 'strike: [80, 100]\nmaturity: [0.5, 2]\ngamma: 0.01\nwith: r0' });
  const { code, stderr } = run('surface s.yaml --out s.parquet --summary s.json --report s.html --plot s.svg');
  expect([code, stderr]).toEqual([0, expect.stringContaining('leaves out r0')]);
  expect(json('s.parquet.meta.json').spec).toMatchObject({ spot: 'lin:40:150:41', time: 'lin:0:0.5:11' });
  expect(json('s.json')).toMatchObject({ sets: 4, statuses: { ok: 4 * 451 } });
  expect([text('s.html'), text('s.svg')]).toEqual([expect.stringContaining('<html'), expect.stringContaining('<svg')]);
});

test('a point off a mesh of your own is flagged, and the exit code is 3', () => {
  const { run, bytes, json } = workspace();
  expect(run('surface --spot 2,9 --time 0 --smax 5 --out a.npy').code).toBe(3);
  expect(readNpy(bytes('a.status.npy')).values).toEqual([0, json('a.npy.meta.json').statusCodes['off-mesh']]);
  expect(readNpy(bytes('a.npy')).values[1]).toBeNaN();
});

test.each([
  ['--time 0,2', 'past the shortest maturity'],
  ['--time -1', 'at least 0'],
  ['--spot 0', 'spot must be above 0'],
  ['--with spread', '"spread" is not known here'],
  ['--spot lin:1:3:1e5 --time lin:0:1:1e5', 'limit'],
  ['--sigma lin:0.1:0.6:1e9', 'limit'],
  ['--out s.npz', '.xlsx or .npy'],
  ['--exdiv 1.5@0.5', 'raise the lowest --spot'],
])('%s exits 2, names the cause and writes nothing', (flags, message) => {
  const { run, list } = workspace();
  expect(run(`surface ${flags}`)).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
  expect(list()).toEqual([]);
});
