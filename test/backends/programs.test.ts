// The backends inside other people's programs.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { globals } from 'webgpu';
import { devices, openEngine, price } from '../../src/index.js';
import { ROOT, workspace } from '../support/cli.js';

const LIBRARY = JSON.stringify(pathToFileURL(join(ROOT, 'dist/index.js')).href);
const GPU = { backend: 'gpu', tol: 1e-3 };
const PRELUDE = `
  import { readFileSync } from 'node:fs';
  import { once } from 'node:events';
  import { setTimeout as sleep } from 'node:timers/promises';
  import { isMainThread, parentPort, Worker } from 'node:worker_threads';
  import { devices, openEngine, price } from ${LIBRARY};
  const GPU = ${JSON.stringify(GPU)};
  const say = (value) => console.log(JSON.stringify(value));
  const children = () => readFileSync('children', 'utf8').trim().split(' ').map(Number);`;
/** Given to the programs by NODE_OPTIONS, this notes each process that they start. */
const NOTE = `if (process.send) require('node:fs').appendFileSync('children', process.pid + ' ');`;

/** Runs a program to its end. */
async function run(program, env = {}) {
  const { folder, path, text } = workspace({ 'main.mjs': PRELUDE + program, 'note.cjs': NOTE });
  const options = { cwd: folder, env: { ...process.env, NODE_OPTIONS: '--require ./note.cjs', ...env } };
  const child = spawn(process.execPath, ['main.mjs'], options);
  onTestFinished(() => void child.kill('SIGKILL'));
  const [stdout, stderr, [code, signal]] = await Promise.all([
    child.stdout.toArray(),
    child.stderr.toArray(),
    once(child, 'exit'),
  ]);
  const children = existsSync(path('children')) ? text('children').trim().split(' ').map(Number) : [];
  return { end: signal ?? code, said: JSON.parse(stdout.join('') || 'null'), stderr: stderr.join(''), children };
}

function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

const allEnd = (pids) => expect.poll(() => pids.filter(isRunning), { timeout: 20_000 }).toEqual([]);

test('gpu gives the same digits in a worker thread, which can be terminated while it is solving', async () => {
  const sets = Array.from({ length: 12_000 }, (_, i) => ({ sigma: 0.1 + i / 30_000 }));
  const { end, said, stderr, children } = await run(`
    if (isMainThread) {
      const worker = new Worker(new URL(import.meta.url));
      const [rows] = await once(worker, 'message');
      await sleep(100);
      await worker.terminate();
      say(rows);
    } else {
      const engine = await openEngine(GPU);
      const sets = ${JSON.stringify(sets)};
      parentPort.postMessage((await engine.price(sets)).slice(-2));
      for (;;) await engine.price(sets);
    }`);
  expect([end, stderr, children.length]).toEqual([0, '', 1]);
  expect(said).toEqual(await price(sets.slice(-2), GPU));
  await allEnd(children);
});

test('a driver that crashes in its own process costs one retry, and that process dies with its parent', async () => {
  const { end, said, children } = await run(
    `const warnings = [];
    const engine = await openEngine({ ...GPU, onWarning: (text) => warnings.push(text) });
    process.kill(children()[0], 'SIGKILL');
    const [{ status }] = await engine.price([{}]);
    say({ status, warnings });
    engine.price([{}], { cells: 16, steps: 1e6 });
    await sleep(100);
    process.kill(process.pid, 'SIGKILL');`,
    { LIQSWEEP_ISOLATE: '1' },
  );
  expect([end, children.length]).toEqual(['SIGKILL', 2]);
  expect(said).toEqual({ status: 'ok', warnings: [expect.stringMatching(/ended with SIGKILL.*a new one/)] });
  await allEnd(children);
});

test('engines that are left open with threads or a child process use no processor time and let the program end', async () => {
  const { end, said, children } = await run(`
    const sets = (count) => Array.from({ length: count }, (_, i) => ({ sigma: 0.1 + (0.4 * i) / count }));
    await (await openEngine({ ...GPU, backend: 'reference', threads: 1 })).price(sets(3000));
    process.env.LIQSWEEP_ISOLATE = '1';
    await (await openEngine(GPU)).price([{}]);
    // Compilers and the collector finish in the background first.
    let share = 1;
    for (let tries = 0; tries < 50 && share > 0.02; tries++) {
      const before = process.cpuUsage();
      await sleep(200);
      const { user, system } = process.cpuUsage(before);
      share = (user + system) / 200_000;
    }
    say(share);`);
  expect([end, children.length]).toEqual([0, 1]);
  expect(said).toBeLessThanOrEqual(0.02);
  await allEnd(children);
});

test('calls share a device and its buffers, one-shot or not, and it is freed once they stop', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const made = ['createBuffer', 'createShaderModule', 'createBindGroup'].map((name) =>
    vi.spyOn(globals.GPUDevice.prototype, name),
  );
  const opened = vi.spyOn(globals.GPUAdapter.prototype, 'requestDevice');
  const destroyed = vi.spyOn(globals.GPUDevice.prototype, 'destroy');
  onTestFinished(() => void vi.useRealTimers().restoreAllMocks());
  // No other test has left a device open for these options.
  const options = { ...GPU, backend: 'auto', adapter: (await devices()).find(({ adapter }) => adapter).adapter };
  await Promise.all([1, 2, 3].map(() => price([{}], options)));
  const counts = () => made.map(({ mock }) => mock.calls.length);
  const warm = counts();
  const engine = await openEngine(options);
  for (let call = 0; call < 20; call++) await engine.price([{}]).then(() => price([{}], options));
  expect([opened.mock.calls.length, counts()]).toEqual([1, warm]);
  await engine.close();
  expect(destroyed).toHaveBeenCalledTimes(1);
  await price([{}], options);
  expect(destroyed).toHaveBeenCalledTimes(1);
  await vi.advanceTimersByTimeAsync(60_000);
  expect(destroyed).toHaveBeenCalledTimes(2);
});
