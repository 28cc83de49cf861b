import { describe, expect, test } from 'vitest';
import { flaggedRows } from '../../dist/report/data.js';
import { digest } from '../../dist/report/digest.js';
import { renderPage } from '../../dist/report/html.js';
import { embed, pack, unpack } from '../../dist/report/pack.js';
import { hashToUnit } from '../../dist/sampling/hash.js';

const range = (count) => Array.from({ length: count }, (_, i) => i + 1);

/** A result whose rows are made from their index by `rowAt`. */
function source(total, rowAt, kind = 'sweep') {
  const names = Object.keys(rowAt(0));
  const columns = names.map((name) => ({ name, role: /^(p|q|status)$/.test(name) ? 'value' : 'input' }));
  const scan = async (visit) => {
    for (let index = 0; index < total; index++) visit(Object.values(rowAt(index)));
  };
  return { kind, name: 'result.csv', columns, warnings: [], notes: [], settings: {}, fits: [], scan };
}

/** σ × γ × ν01, each from 1 to `side`. */
function cube(side, isBad = () => false) {
  return source(side ** 3, (index) => {
    const [sigma, gamma, nu01] = [side * side, side, 1].map((stride) => 1 + (Math.floor(index / stride) % side));
    const bad = isBad(sigma, gamma, nu01);
    const p = bad ? null : hashToUnit(1, index);
    return { index, sigma, gamma, nu01, p, q: p && p / 3, status: bad ? 'unstable' : 'ok' };
  });
}

describe('the shape of a result', () => {
  test('a product of numbers and text is a grid, kept whole', async () => {
    const data = await digest(
      source(6, (i) => ({ gamma: [10, 1, 0.1][i >> 1], side: i % 2 ? 'writer' : 'buyer', mu: 0, p: i })),
    );
    expect(data.axes.map(({ name, levels }) => [name, levels])).toEqual([
      ['gamma', [0.1, 1, 10]],
      ['side', ['buyer', 'writer']],
    ]);
    expect(data.rows.map((row) => row.p)).toEqual([0, 1, 2, 3, 4, 5]);
    expect(data.notes).toEqual([]);
  });

  test('a spot that follows the strike is no axis of its own', async () => {
    const data = await digest(
      source(12, (i) => ({ sigma: i % 3, strike: Math.floor(i / 3), spot: Math.floor(i / 3), p: i })),
    );
    expect(data.axes.map(({ name, paired }) => [name, paired])).toEqual([
      ['sigma', []],
      ['strike', ['spot']],
    ]);
  });

  test('samples are scattered, also when crossed with a list', async () => {
    const sample = (i) => ({ sigma: hashToUnit(1, i >> 1), gamma: hashToUnit(2, i >> 1), mu: i % 2, p: i });
    expect((await digest(source(200, sample))).axes).toEqual([]);
  });

  test('a result without rows is refused', async () => {
    await expect(digest(source(0, () => ({ p: 0 })))).rejects.toThrow('result.csv has no rows');
  });
});

describe('thinning', () => {
  test('a million rows give a whole, coarser grid and a page under 10 MB, with every flagged row', async () => {
    const data = await digest(cube(100, (sigma, gamma, nu01) => sigma === 2 && gamma === 50 && nu01 > 97));
    expect(data.total).toBe(1e6);
    expect(data.rows.length).toBe(data.axes.reduce((cells, { levels }) => cells * levels.length, 1));
    expect(data.axes.map(({ levels }) => [levels[0], levels.at(-1)])).toEqual(Array(3).fill([1, 100]));
    expect(flaggedRows(data).map((row) => row.nu01)).toEqual([98, 99, 100]);
    expect(data.notes[0]).toMatch(
      /^Thinned to [\d,]+ of 1,000,000 rows: \d+ of 100 values of σ.*Every flagged row is kept/,
    );
    expect(Buffer.byteLength(renderPage(data))).toBeLessThan(10e6);
  });

  test('a lone flagged row survives among more flagged rows than there is room for', async () => {
    const data = await digest(
      cube(60, (sigma, gamma, nu01) => sigma > 20 || (sigma === 2 && gamma === 2 && nu01 === 2)),
    );
    expect(flaggedRows(data).filter((row) => row.sigma <= 20)).toMatchObject([{ sigma: 2, gamma: 2, nu01: 2 }]);
    expect(Object.fromEntries(data.statuses)).toEqual({ ok: 71_999, unstable: 144_001 });
    expect(data.notes[0]).toContain('Of 144,001 flagged rows');
  });

  test('scattered rows are sampled without falling in step with an axis, and a rare status is kept', async () => {
    const status = (i) => (i === 777 ? 'mismatch' : i % 5 ? 'ok' : 'inaccurate');
    const data = await digest(
      source(100_000, (i) => ({ sigma: hashToUnit(1, i), mu: i % 2, p: i, status: status(i) })),
    );
    expect(data.rows.length).toBe(10_000);
    expect(data.rows.filter((row) => row.mu === 1).length / 10_000).toBeCloseTo(0.5, 1);
    expect(flaggedRows(data).filter((row) => row.status === 'mismatch')).toMatchObject([{ p: 777 }]);
  });

  test('many surfaces lose sets before they lose points', async () => {
    const point = (i) => ({ index: Math.floor(i / 451), spot: i % 41, time: Math.floor(i / 41) % 11, p: i });
    const data = await digest(source(451_000, point, 'surface'));
    expect(data.axes.slice(1).map(({ levels }) => levels.length)).toEqual([41, 11]);
    expect(data.notes[0]).toContain('of 1,000 sets');
  });

  test('wide rows of text that grows when escaped still fit', async () => {
    const notes = (i) => Object.fromEntries(range(10).map((column) => [`note${column}`, `${'<'.repeat(190)}${i}`]));
    const data = await digest(source(3000, (i) => ({ sigma: i, p: i, ...notes(i) })));
    expect(data.rows.length).toBeGreaterThan(300);
    expect(Buffer.byteLength(renderPage(data))).toBeLessThan(10e6);
  });
});

test('a page gives back the rows that went in, whatever their columns are called', async () => {
  const rowAt = (i) =>
    Object.fromEntries([
      ['sigma', i % 50],
      ['__proto__', i % 7 ? '</script><!--' : null],
      ['mu', 0],
      ['p', i / 3],
    ]);
  const data = await digest(source(200, rowAt));
  const text = embed(pack(data));
  expect(text).not.toContain('<');
  expect(unpack(JSON.parse(text)).rows.map(Object.entries)).toEqual(
    range(200).map((i) => Object.entries(rowAt(i - 1))),
  );
});
