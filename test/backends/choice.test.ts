// The choice of an adapter and of threads, on machines that are made up.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { chooseAdapter } from '../../src/backends/node/adapters.js';
import { cpuQuota } from '../../src/backends/node/cores.js';
import { explainLoadFailure } from '../../src/backends/node/load-failure.js';
import { devices, InputError, openEngine, submitScript } from '../../src/index.js';
import { workspace } from '../support/cli.js';

const CARDS = ['NVIDIA RTX A6000', 'NVIDIA RTX A6000', 'NVIDIA T400', 'AMD Radeon Graphics (RADV RENOIR)'];

/** Answers as Dawn does on a machine with those cards, where only the native route works. */
function create(flags) {
  const wanted = flags.find((flag) => flag.startsWith('adapter='))?.slice('adapter='.length) ?? '';
  const card = CARDS.find((name) => name.includes(wanted));
  const requestAdapter = async () => {
    if (flags.some((flag) => flag.startsWith('backend='))) return null;
    const list = CARDS.map((name) => ` * backend: 'vulkan', name: '${name}'`).join('\n');
    if (!card) throw new Error(`no suitable backends found\nAvailable adapters:\n${list}`);
    const device = card.toLowerCase().replace(/\W+/g, '-');
    return {
      info: {
        vendor: device.split('-')[0],
        architecture: '',
        device,
        description: 'driver 1',
        isFallbackAdapter: false,
      },
    };
  };
  return { requestAdapter };
}
vi.mock('webgpu', () => ({ create }));
beforeEach(() => void vi.stubEnv('LIQSWEEP_ADAPTER', ''));
afterEach(() => void vi.unstubAllEnvs());

test('devices lists each kind of card, and adapter takes whatever it says of one', async () => {
  const cards = (await devices()).filter(({ backend, available }) => backend === 'gpu' && available);
  expect(cards.map(({ adapter, chosenBy }) => [adapter, chosenBy])).toEqual([
    ['nvidia-rtx-a6000', ['auto', 'gpu']],
    ['nvidia-t400', []],
    ['amd-radeon-graphics-radv-renoir-', []],
  ]);
  for (const { adapter, description } of cards) {
    for (const name of [adapter, description])
      expect(await chooseAdapter({ adapter: name })).toMatchObject({ description });
  }
  const names = { 'NVIDIA T400': 'nvidia-t400', a6000: 'nvidia-rtx-a6000', native: 'nvidia-rtx-a6000' };
  for (const [adapter, name] of Object.entries(names)) expect(await chooseAdapter({ adapter })).toMatchObject({ name });
});

test.each([
  ['nvidia', 'could be nvidia-rtx-a6000 or nvidia-t400'],
  ['h100', 'must be one of nvidia-rtx-a6000, nvidia-t400, amd'],
  ['', 'must be one of'],
  [1, 'a name that devices lists'],
])('the adapter "%s" is refused, even by auto', async (adapter, message) => {
  const error = await openEngine({ adapter }).catch((thrown) => thrown);
  expect([error instanceof InputError, error.message]).toEqual([true, expect.stringContaining(message)]);
});

test('a call cannot change the adapter, and submit passes it on', async () => {
  const engine = await openEngine({ backend: 'cpu' });
  await expect(engine.price([{}], { adapter: 't400' })).rejects.toThrow('give it to openEngine');
  const script = await submitScript({ adapter: 'RTX A6000', shards: 1, out: workspace().path('a.csv') });
  expect(script).toContain("--adapter 'RTX A6000'");
});

const V1 = '4:memory:/job\n3:cpu,cpuacct:/job\n0::/job\n';
const v1 = (folder, quota) => ({
  [`${folder}/cpu.cfs_quota_us`]: `${quota}\n`,
  [`${folder}/cpu.cfs_period_us`]: '100000\n',
});

test.each([
  ['v2, in a container', '0::/\n', { 'cpu.max': '150000 100000\n' }, 2],
  ['v2, on a parent', '0::/pod/job\n', { 'pod/job/cpu.max': 'max 100000\n', 'pod/cpu.max': '50000 100000\n' }, 1],
  ['v2, with none', '0::/job\n', { 'job/cpu.max': 'max 100000\n' }, Infinity],
  ['v1', V1, { ...v1('cpu,cpuacct', -1), ...v1('cpu,cpuacct/job', 300000) }, 3],
  ['v1, in a container that sees only its own group', V1, v1('cpu', 400000), 4],
  ['v1, with none', V1, v1('cpu/job', -1), Infinity],
  ['nothing', '', {}, Infinity],
])('the quota of cores under cgroup %s', (_, groups, files, cores) => {
  const { folder, path } = workspace();
  const all = [
    ['proc/self/cgroup', groups],
    ...Object.entries(files).map(([name, text]) => [`sys/fs/cgroup/${name}`, text]),
  ];
  for (const [name, text] of all) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), text);
  }
  expect(cpuQuota(folder)).toBe(cores);
});

const missing = (symbols) => `/lib64/libstdc++.so.6: version \`${symbols}' not found (required by dawn.node)`;

test.each([
  [
    'Rocky 9',
    missing('GLIBCXX_3.4.30'),
    { platform: 'linux', glibc: '2.34' },
    /GLIBCXX_3.4.30.*libstdc\+\+.*LD_PRELOAD/,
  ],
  ['Rocky 8', missing('GLIBCXX_3.4.26'), { platform: 'linux', glibc: '2.28' }, /glibc 2.34.*has 2.28.*container/],
  ['Alpine', 'Error loading shared library', { platform: 'linux' }, /glibc 2.34.*another C library.*container/],
  ['macOS 14', 'Symbol not found', { platform: 'darwin', release: '23.6.0' }, /macOS 26.*older.*update/],
  ['macOS 26', 'not a mach-o file', { platform: 'darwin', release: '25.0.0' }, /did not load \(not a mach-o/],
])('on %s, a binary that does not load is put down to its cause', (_, said, system, expected) => {
  const { message, remedy } = explainLoadFailure(new Error(said), system);
  expect(`${message}; ${remedy}`).toMatch(expected);
  expect(remedy).not.toContain('driver');
});
