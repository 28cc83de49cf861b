import { expect, onTestFinished, test, vi } from 'vitest';
import { globals } from 'webgpu';
import { GpuBackend } from '../../src/backends/gpu/backend.js';
import { cpu, priceHere } from '../../src/backends/local.js';
import { bestAdapter } from '../../src/backends/node/adapters.js';
import { BatchEngine } from '../../src/engine/engine.js';
import { distance, withRows } from '../support/engine.js';

/** WebGPU gives no device less than its default limits, so these are reported in their place, and enforced here. */
function lower(lowered) {
  const { requestDevice } = globals.GPUAdapter.prototype;
  const breaches = [];
  const spies = [];
  const watch = (owner, name, check) => {
    const real = owner[name];
    const watched = function (...args) {
      check(...args);
      return real.apply(this, args);
    };
    spies.push(vi.spyOn(owner, name).mockImplementation(watched));
  };
  const within = (name, value) => value > lowered[name] && breaches.push(`${name}: ${value}`);
  const spy = vi.spyOn(globals.GPUAdapter.prototype, 'requestDevice').mockImplementation(async function () {
    const device = await requestDevice.call(this);
    const { limits } = device;
    return Object.defineProperty(device, 'limits', {
      value: new Proxy({}, { get: (_, name) => lowered[name] ?? limits[name] }),
    });
  });
  const { GPUDevice, GPUComputePassEncoder } = globals;
  watch(GPUDevice.prototype, 'createBuffer', ({ size, usage }) => {
    within('maxBufferSize', size);
    if (usage & globals.GPUBufferUsage.STORAGE) within('maxStorageBufferBindingSize', size);
  });
  watch(GPUDevice.prototype, 'createShaderModule', ({ code }) =>
    within('widest', Number(/const INVOCATIONS = (\d+)/.exec(code)[1])),
  );
  watch(GPUComputePassEncoder.prototype, 'dispatchWorkgroups', (count) =>
    within('maxComputeWorkgroupsPerDimension', count),
  );
  watch(GPUComputePassEncoder.prototype, 'setBindGroup', (_index, _group, [offset]) => {
    if (offset % lowered.minUniformBufferOffsetAlignment > 0) breaches.push(`offset: ${offset}`);
  });
  const restore = () => [spy, ...spies].map((each) => each.mockRestore());
  onTestFinished(restore);
  return { breaches, dispatches: GPUComputePassEncoder.prototype.dispatchWorkgroups.mock.calls };
}

const sets = (count, rest = {}) =>
  Array.from({ length: count }, (_, i) => ({ sigma: 0.1 + (0.4 * i) / count, ...rest }));

/**
 * Prices on a device of its own, in the shapes of hardware, which are quick to compile. The solves that estimate the error
 * have other meshes, and are left to the CPU.
 */
async function priced({ cells = 14, steps = 8 }, some) {
  const gpu = await GpuBackend.open({ ...(await bestAdapter()), software: false, workgroup: 32 }, {});
  const backend = { traits: gpu.traits, solve: (batch) => (batch.nodes === cells + 1 ? gpu : cpu).solve(batch) };
  const pricer = { traits: gpu.traits, threads: 1, price: (task) => priceHere(backend, task) };
  const engine = withRows(new BatchEngine({ tol: 1e-3, smax: 3, cells, steps }, pricer, () => gpu.close()));
  const rows = await engine.rows(some).finally(engine.close);
  return { rows, refined: engine.report().refined };
}

const SMALL = { maxStorageBufferBindingSize: 20_000, maxBufferSize: 22_000, minUniformBufferOffsetAlignment: 1024 };
const FEW = { ...SMALL, maxComputeWorkgroupsPerDimension: 1 };
const LONG = { steps: 520 };

test.each([
  ['many sets', {}, sets(300), FEW],
  ['American sets', {}, sets(40, { payoff: 'put', rate: 0.05, exercise: 'american' }), FEW],
  ['a long march, whose state is saved', LONG, sets(22), SMALL],
])('lowered limits change no digit of %s', async (_, mesh, some, limits) => {
  const usual = await priced(mesh, some);
  const { breaches, dispatches } = lower(limits);
  expect(await priced(mesh, some)).toEqual({ rows: usual.rows, refined: 0 });
  expect([breaches, dispatches.length > 2]).toEqual([[], true]);
});

test.each([
  ['invocations', { maxComputeInvocationsPerWorkgroup: 12 }],
  ['workgroup storage', { maxComputeWorkgroupStorageSize: 1024 }],
])('a device short of %s narrows its workgroups, and leaves what is too large to the CPU', async (_, limits) => {
  const usual = await priced(LONG, [{}]);
  const { breaches } = lower({ ...limits, widest: 8 });
  const { rows, refined } = await priced(LONG, [{}]);
  expect(distance(rows[0], usual.rows[0])).toBeLessThan(1e-6);
  expect([refined, breaches]).toEqual([0, []]);
  expect(await priced({ cells: 300 }, [{}])).toMatchObject({ rows: [{ status: 'ok' }], refined: 1 });
});

test('a march whose steps overflow a buffer is finished on the CPU', async () => {
  const { breaches } = lower(SMALL);
  const result = await priced({ steps: 5000 }, [{}]);
  expect([result, breaches]).toMatchObject([{ rows: [{ status: 'ok' }], refined: 1 }, []]);
});

test('a device that is too small for any shader is refused', async () => {
  lower({ maxUniformBufferBindingSize: 1024 });
  await expect(priced({}, [{}])).rejects.toThrow('limits are too low');
});
