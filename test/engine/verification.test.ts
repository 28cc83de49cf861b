import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { ROOT, workspace } from '../support/cli.js';

const built = (file) => JSON.stringify(pathToFileURL(join(ROOT, 'dist', file)).href);

/** Runs a sweep on shaders that see a σ 1% too high wherever `condition` holds. Error control cannot notice that. */
function corruptedSweep(condition, flags) {
  const space = workspace({
    'corrupt.mjs': `
      import { GpuBackend } from ${built('backends/gpu/backend.js')};
      import { SYSTEM, SYSTEM_SIZE } from ${built('numerics/layout.js')};
      const { solve } = GpuBackend.prototype;
      GpuBackend.prototype.solve = function (batch) {
        const systems = batch.systems.slice();
        for (let at = 0; at < systems.length; at += SYSTEM_SIZE) {
          const [a, c] = [systems[at + SYSTEM.a], systems[at + SYSTEM.c]];
          if (${condition}) systems[at + SYSTEM.diffusion] *= 1.02;
        }
        return solve.call(this, { ...batch, systems });
      };`,
  });
  const line = `sweep --backend gpu --nu01 lin:1:5:21 --nu10 lin:2:40:20 --out r.csv --summary s.json ${flags}`;
  const result = space.run(line, { NODE_OPTIONS: '--import ./corrupt.mjs' });
  const flagged = space.csv('r.csv').filter(({ status }) => status !== 'ok');
  return { ...result, flagged, summary: space.json('s.json') };
}

test('a sound backend passes, and the summary gives the count and the largest deviation', () => {
  const { code, summary } = corruptedSweep('false', '');
  expect([code, summary.verified, summary.mismatches]).toEqual([0, 64, []]);
  expect(summary.maxDeviation).toBeGreaterThan(0);
  expect(summary.maxDeviation).toBeLessThan(1e-5);
});

test('a fault in one corner of the sweep is caught by default, named, and exits 3', () => {
  const { code, stderr, flagged, summary } = corruptedSweep('a === 5 && c === 2', '');
  expect(code).toBe(3);
  expect(flagged).toMatchObject([{ index: 400, status: 'mismatch' }]);
  expect(summary.mismatches).toMatchObject([{ index: 400, set: { nu01: 5, nu10: 2 } }]);
  expect(summary.maxDeviation).toBeGreaterThan(1e-4);
  expect(stderr).toMatch(/400.*nu01\D+5/);
});

test('the sample catches a fault away from the corners', () => {
  expect(corruptedSweep('a > 2.5 && a < 3.5 && c > 10 && c < 30', '').code).toBe(3);
});

test('--verify all finds a single bad set, and --verify 0 checks none', () => {
  expect(corruptedSweep('a === 3 && c === 20', '--verify all')).toMatchObject({
    code: 3,
    flagged: [{ nu01: 3, nu10: 20 }],
    summary: { verified: 420 },
  });
  expect(corruptedSweep('true', '--verify 0')).toMatchObject({ code: 0, summary: { verified: 0 } });
});
