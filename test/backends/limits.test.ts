import { expect, onTestFinished, test, vi } from 'vitest';
import { globals } from 'webgpu';
import { openHost } from '../../src/backends/host.js';
import { workspace } from '../support/cli.js';
import { distance, engineFor, withRows } from '../support/engine.js';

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
    within('maxComputeInvocationsPerWorkgroup', Number(/const INVOCATIONS = (\d+)/.exec(code)[1])),
  );
  watch(GPUComputePassEncoder.prototype, 'dispatchWorkgroups', (count) =>
    within('maxComputeWorkgroupsPerDimension', count),
  );
  watch(GPUComputePassEncoder.prototype, 'setBindGroup', (_index, _group, [offset]) => {
    if (offset % lowered.minUniformBufferOffsetAlignment > 0) breaches.push(`offset: ${offset}`);
  });
  const restore = () => [spy, ...spies].map((each) => each.mockRestore());
  onTestFinished(restore);
  return breaches;
}

const sets = (count, rest = {}) =>
  Array.from({ length: count }, (_, i) => ({ sigma: 0.1 + (0.4 * i) / count, ...rest }));

/** Prices on a device of its own. */
async function priced(options, some) {
  const host = await openHost({ backend: 'gpu', workgroup: options.workgroup });
  const engine = withRows(host.engine({ tol: 1e-3, ...options }));
  const rows = await engine.rows(some).finally(host.close);
  return { rows, refined: engine.report().refined };
}

const SMALL = {
  maxStorageBufferBindingSize: 50_000,
  maxBufferSize: 60_000,
  maxComputeWorkgroupsPerDimension: 3,
  minUniformBufferOffsetAlignment: 1024,
};

test.each([
  ['many sets', {}, sets(600)],
  ['American sets', { tol: 1e-2 }, sets(60, { payoff: 'put', rate: 0.05, exercise: 'american' })],
  ['a long march, whose state is saved', { cells: 16, steps: 600, workgroup: 32 }, sets(12)],
])('lowered limits change no digit of %s', async (_, options, some) => {
  const usual = await priced(options, some);
  const breaches = lower(options.steps ? { ...SMALL, maxComputeWorkgroupsPerDimension: 100 } : SMALL);
  expect(await priced(options, some)).toEqual(usual);
  expect([breaches, usual.refined < some.length]).toEqual([[], true]);
});

test.each([
  ['invocations', { maxComputeInvocationsPerWorkgroup: 6 }],
  ['workgroup storage', { maxComputeWorkgroupStorageSize: 600, maxComputeInvocationsPerWorkgroup: 128 }],
])('a device with few %s narrows its workgroups, and leaves what is too large to the CPU', async (_, limits) => {
  const reference = await engineFor({ backend: 'reference', cells: 110, steps: 20 });
  const [exact] = await reference.rows([{}]);
  const widths = vi.spyOn(globals.GPUDevice.prototype, 'createComputePipelineAsync');
  onTestFinished(() => widths.mockRestore());
  const breaches = lower(limits);
  const { rows, refined } = await priced({ cells: 110, steps: 20 }, [{}]);
  expect(distance(rows[0], exact)).toBeLessThan(1e-6);
  expect([refined, breaches]).toEqual([0, []]);
  for (const [{ label }] of widths.mock.calls) expect(label).toMatch(/ 4×/);
  expect(await priced({ cells: 200, steps: 20 }, [{}])).toMatchObject({ rows: [{ status: 'ok' }], refined: 1 });
});

test('a march whose steps overflow a buffer is finished on the CPU', async () => {
  const breaches = lower(SMALL);
  const result = await priced({ cells: 16, steps: 20_000 }, [{}]);
  expect([result, breaches]).toMatchObject([{ rows: [{ status: 'ok' }], refined: 1 }, []]);
});

test('a device that is too small for any shader is refused', async () => {
  lower({ maxUniformBufferBindingSize: 1024 });
  await expect(priced({}, [{}])).rejects.toThrow('limits are too low');
});

test('surfaces whose slices pass the default limit of a binding', () => {
  const { run, bytes } = workspace();
  const mesh = '--mesh uniform --smax 5 --cells 1500 --steps 1000';
  const points = '--spot 0.1,4.9 --time lin:0:1:1001 --sigma lin:0.2:0.3:16';
  const { code, stderr } = run(`surface --backend gpu ${mesh} ${points} --with none --verify 0 --out big.npy`);
  expect(code, stderr).toBe(0);
  expect(bytes('big.npy').toString('latin1', 0, 128)).toContain('(16, 1001, 2)');
});
