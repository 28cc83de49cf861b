import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { globals } from 'webgpu';
import { devices, openEngine } from '../../src/index.js';
import { workspace } from '../support/cli.js';

const tol = 1e-3;
const EXAMPLE = { p: expect.closeTo(0.2294205, 3), q: expect.closeTo(0.21942, 3), status: 'ok' };
/** Naming an adapter makes `auto` take it, as it would take a card. */
const { adapter } = (await devices()).find(({ backend, available }) => backend === 'gpu' && available);

async function open(backend) {
  const warnings = [];
  const engine = await openEngine({ backend, adapter, tol, onWarning: (text) => warnings.push(text) });
  onTestFinished(() => engine.close());
  return { engine, warnings };
}

/** Replaces a method of Dawn's until the test ends. The replacement is given the real one first. */
function replace(type, name, replacement) {
  const real = globals[type].prototype[name];
  const spy = vi.spyOn(globals[type].prototype, name).mockImplementation(function (...args) {
    return replacement(real.bind(this), ...args);
  });
  onTestFinished(() => spy.mockRestore());
}

/** The first `count` devices are destroyed at their first submit. */
function loseDevices(count) {
  let left = count;
  replace('GPUAdapter', 'requestDevice', async (requestDevice) => {
    const device = await requestDevice();
    if (left-- > 0) device.queue.submit = () => device.destroy();
    return device;
  });
}

const breakShaders = () =>
  replace('GPUDevice', 'createShaderModule', (create, module) => create({ ...module, code: `${module.code} oops` }));

async function sweep(engine, options) {
  const prices = [];
  for await (const row of engine.sweep(options)) prices.push(row.p);
  return prices.join();
}

test('a batch whose device is lost is tried on a new one', async () => {
  loseDevices(1);
  const { engine, warnings } = await open('gpu');
  expect(await engine.price([{}])).toMatchObject([EXAMPLE]);
  expect(warnings).toEqual([expect.stringContaining('a new one')]);
});

test('when that is lost too, the CPU takes over: here and on threads, later sets get the digits of cpu', async () => {
  loseDevices(Infinity);
  const { engine, warnings } = await open('gpu');
  expect(await engine.price([{}])).toMatchObject([EXAMPLE]);
  expect(warnings.at(-1)).toContain('the CPU takes over');
  const { engine: cpu } = await open('cpu');
  for (const sigma of ['0.3', 'lin:0.1:0.6:20000']) {
    expect(await sweep(engine, { sigma })).toEqual(await sweep(cpu, { sigma }));
  }
});

test('where a shader does not compile, auto carries on with the CPU, says so once, and counts the sets', async () => {
  breakShaders();
  const { engine, warnings } = await open('auto');
  const { folder } = workspace();
  for (const name of ['first', 'later']) {
    const summary = await engine.writeSweep({ sigma: [0.2, 0.3], out: join(folder, `${name}.csv`) });
    expect(summary).toMatchObject({ refined: 2, statuses: { ok: 2 } });
  }
  expect(warnings).toEqual([expect.stringMatching(/did not compile: .*; the CPU takes over$/)]);
});

test('there gpu fails, with the adapter, the shader and what to do', async () => {
  breakShaders();
  const { engine } = await open('gpu');
  await expect(engine.price([{}])).rejects.toThrow(/\) failed: the shader "bdf2.*did not compile.*--backend cpu/);
});
