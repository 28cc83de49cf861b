// Known prices, through the built command. prices.csv comes from an independent solver (method of lines, Radau and
// Romberg) and is good to 2e-7 of scale. paper-tables.csv is from Mudzimbabwe and Vulkov, arXiv 1503.09008.
import { describe, expect, test } from 'vitest';
import { parseCsv, workspace } from '../support/cli.js';
import { BACKENDS, distance, fixture, fixturePath } from '../support/engine.js';

describe.each(BACKENDS)('%s', (backend) => {
  // A tighter tolerance would compile the largest shaders, which test/backends/shapes.test.ts runs.
  test.each(backend === 'gpu' ? [1e-3, 1e-5] : [1e-3, 1e-5, 1e-6])(
    'every reference price is ok and within %d of scale',
    (tol) => {
      const { run, json } = workspace();
      const flags = `--backend ${backend} --tol ${tol} --summary s.json`.split(' ');
      const { code, stdout } = run(['sweep', '--sets', fixturePath('prices.csv'), ...flags]);
      const rows = parseCsv(stdout);
      expect([code, rows.length]).toEqual([0, 114]);
      const wrong = rows.filter((row) => !(distance(row, { p: row.expected_p, q: row.expected_q }) <= tol * row.scale));
      expect(wrong).toEqual([]);
      expect(json('s.json')).toMatchObject({ backend, statuses: { ok: 114 }, mismatches: [] });
      expect(json('s.json').refined).toBeLessThanOrEqual(tol < 1e-5 ? 57 : 11);
    },
  );
});

const TABLES = fixture('paper-tables.csv').filter(({ cells }) => cells !== null);
// converge --paper covers every row on the reference. These are the coarsest, one that is odd, and the finest.
const CHOSEN = TABLES.filter(({ printed_I }) => [10, 30, 960, 10240].includes(printed_I));

describe.each([
  ['reference', 1.5e-6],
  ['gpu', 1e-5],
])("the paper's tables on %s", (backend, within) => {
  const sweep = ({ scheme, cells, steps }, more = '') => {
    const { run, json } = workspace();
    const mesh = `--scheme ${scheme} --smax 5 --cells ${cells} --steps ${steps} --far-boundary paper`;
    const { code, stdout } = run(`sweep ${mesh} --with r0,r1 --backend ${backend} --summary s.json ${more}`);
    expect([code, json('s.json').refined]).toEqual([0, 0]);
    return parseCsv(stdout)[0];
  };

  test.each(CHOSEN)('Table $table at I = $printed_I', (printed) => {
    const { r0, r1 } = sweep(printed);
    expect(Math.abs(r0 - printed.r0)).toBeLessThan(within);
    if (printed.r1) expect(Math.abs(r1 - printed.r1)).toBeLessThan(within);
  });

  test('with Richardson extrapolation', () => {
    const printed = TABLES.find(({ table, printed_I }) => table === 6 && printed_I === 20);
    expect(Math.abs(sweep(printed, '--richardson').r0 - printed.extrapolated_r0)).toBeLessThan(within);
  });
});
