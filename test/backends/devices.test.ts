import { expect, test } from 'vitest';
import { parseCsv, workspace } from '../support/cli.js';
import { engineFor } from '../support/engine.js';

/** Loaded before the command, this makes every native addon fail as it does on an old glibc. */
const NO_ADDONS = { 'broken.cjs': `process.dlopen = () => { throw new Error('GLIBC_2.34 not found'); };` };
const BROKEN = { NODE_OPTIONS: '--require ./broken.cjs' };

test('devices lists an adapter, the two backends that need none, and which each --backend takes', () => {
  const { code, stdout } = workspace().run('devices');
  expect(code).toBe(0);
  for (const word of ['gpu', 'WebAssembly SIMD', 'f64', 'auto']) expect(stdout).toContain(word);
  expect(stdout).toMatch(/\((software|hardware);/);
});

test('where webgpu will not load, auto runs on cpu and says so, and gpu says what to do', () => {
  const { run, list } = workspace(NO_ADDONS);
  const auto = run('sweep --sigma 0.2,0.3', BROKEN);
  expect([auto.code, parseCsv(auto.stdout).length, auto.stderr]).toEqual([0, 2, expect.stringContaining(' on cpu ')]);
  const gpu = run('sweep --backend gpu --out a.csv', BROKEN);
  expect([gpu.code, list()]).toEqual([1, ['broken.cjs']]);
  expect(gpu.stderr).toMatch(/no WebGPU adapter[\s\S]*GLIBC_2.34[\s\S]*install/);
  expect(run('devices', BROKEN)).toMatchObject({ code: 0, stdout: expect.stringContaining('GLIBC_2.34') });
});

test("the cpu backend hands the paper's schemes to the reference, and the summary says so", () => {
  const { run, json } = workspace();
  const { code, stderr } = run('sweep --backend cpu --scheme imex --cells 50 --steps 50 --summary s.json');
  expect([code, stderr, json('s.json').backend]).toEqual([0, expect.stringContaining('reference'), 'reference']);
});

test('bench gives a rate and a measured error for each backend', () => {
  const { code, stdout } = workspace().run('bench --seconds 0.01');
  const rows = parseCsv(stdout);
  expect([code, rows.map(({ backend }) => backend)]).toEqual([0, ['gpu', 'cpu', 'reference']]);
  for (const row of rows) {
    expect(row.node_steps_per_second).toBeGreaterThan(1000 * row.sets_per_second);
    expect(row.error).toBeGreaterThan(1e-9);
    expect(row.error).toBeLessThan(1e-5);
  }
});

test('a process that has opened an adapter leaves its children able to open one', async () => {
  await engineFor({ backend: 'gpu' });
  expect(workspace().run('sweep --backend gpu').code).toBe(0);
});
