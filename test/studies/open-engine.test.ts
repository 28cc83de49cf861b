import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import * as liqsweep from '../../src/index.js';
import { ROOT, workspace } from '../support/cli.js';

async function open(options) {
  const engine = await liqsweep.openEngine(options);
  onTestFinished(() => engine.close());
  return engine;
}

async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

test.each(['cpu', 'gpu'])('on %s, calls that overlap give what each function gives alone', async (backend) => {
  const { path } = workspace({ 'chain.csv': 'strike,maturity,spot,payoff,bid,ask\n2,1,2,call,0.2294,0.2312\n' });
  const studies = (from, options) => [
    () => from.price([{ sigma: 0.2 }, { payoff: 'put' }], { ...options, with: ['delta'] }),
    () => all(from.sweep({ ...options, gamma: 'log:0.1:10:5' })),
    () => all(from.surfaces({ ...options, spot: [1.5, 2], time: [0, 0.5], with: [] })),
    async () => (await from.calibrate(path('chain.csv'), { ...options, rate: 0 })).rows,
    async () => (await from.sensitivity({ ...options, sigma: 'lin:0.1:0.6', samples: 8 })).rows,
  ];
  const options = { backend, tol: 1e-4 };
  const together = await Promise.all(studies(await open(options), {}).map((study) => study()));
  expect(together.map((rows) => rows.length)).toEqual([2, 5, 1, 1, 2]);
  for (const [i, study] of studies(liqsweep, options).entries()) expect(together[i]).toEqual(await study());
});

test('each call has its own options, summary and warnings', async () => {
  const { path, json } = workspace({ 's.yaml': 'backend: reference\nsigma: [0.2, 0.3]\n' });
  const heard = [];
  const engine = await open({ backend: 'cpu', tol: 1e-3, onWarning: (message) => heard.push(message) });
  const summaries = await Promise.all([
    engine.writeSweep({ spec: path('s.yaml'), time: 0, tol: undefined, out: path('a.csv') }),
    engine.writeSurfaces({ spot: 2, time: 0, tol: 1e-4, out: path('b.npy') }),
  ]);
  expect(summaries).toMatchObject([
    { backend: 'cpu', sets: 2, tol: 1e-3, warnings: [expect.stringContaining('time is for surface')] },
    { backend: 'cpu', sets: 1, tol: 1e-4, warnings: [] },
  ]);
  expect(json('a.csv.meta.json').run.warnings).toEqual(heard);
  const quotes = join(ROOT, 'sweeps/quotes.csv');
  const { summary } = await engine.calibrateToFile(quotes, { sigma: 0.25, side: 'buyer', out: path('c.csv') });
  expect(summary).toMatchObject({ backend: 'cpu', tol: 1e-3 });
  const [{ status }] = await engine.price([{}], { scheme: 'linearised', cells: 50, steps: 50 });
  expect(status).toBe('ok');
});

test('a call that fails or is stopped leaves the engine as it was', async () => {
  const engine = await open({ backend: 'cpu' });
  const before = await engine.price([{}]);
  await expect(engine.price([{ sigma: -1 }])).rejects.toThrow(liqsweep.InputError);
  await expect(engine.price([{}], { tol: 0 })).rejects.toThrow('tol must be');
  await expect(engine.price([{}], { backend: 'gpu' })).rejects.toThrow('give it to openEngine');
  const endless = engine.sweep({ sigma: 'lin:0.1:0.6:1e8', tol: 1e-3, verify: 0, signal: AbortSignal.timeout(20) });
  await expect(all(endless)).rejects.toMatchObject({ name: 'TimeoutError' });
  expect(await engine.price([{}])).toEqual(before);
});

test('closing waits for the calls in progress, not for a reader who has left, and refuses what comes later', async () => {
  const engine = await open({ backend: 'cpu', tol: 1e-3 });
  const rows = engine.sweep({ sigma: 'lin:0.1:0.6:1e6' });
  await rows.next();
  const running = engine.sensitivity({ sigma: 'lin:0.1:0.6', samples: 64 });
  await engine.close();
  expect((await running).rows).toHaveLength(2);
  await expect(rows.next()).rejects.toThrow('the engine is closed');
  await expect(engine.price([{}])).rejects.toThrow('the engine is closed');
});

/** Runs a program that has the library's names, and gives how it ended. */
function runProgram(body) {
  const library = JSON.stringify(pathToFileURL(join(ROOT, 'dist/index.js')));
  const program = `const { openEngine, sweep } = await import(${library}); ${body}`;
  return spawnSync(process.execPath, ['--expose-gc', '--input-type=module', '-e', program], {
    encoding: 'utf8',
    timeout: 60_000,
  });
}

test.each(['cpu', 'gpu'])('a forgotten %s engine is idle, and lets the process end', (backend) => {
  const program = `
    const engine = await openEngine({ backend: '${backend}' });
    await engine.price(Array.from({ length: 2000 }, (_, i) => ({ gamma: 1 + i / 100 })));
    await new Promise((resume) => setTimeout(resume, 300));
    const began = performance.eventLoopUtilization();
    await new Promise((resume) => setTimeout(resume, 300));
    console.log(performance.eventLoopUtilization(began).utilization < 0.5);`;
  expect(runProgram(program)).toMatchObject({ status: 0, stdout: 'true\n' });
});

test('an engine keeps nothing of the calls that it has served', () => {
  const program = `
    const engine = await openEngine({ backend: 'cpu', tol: 1e-3, verify: 0, signal: new AbortController().signal });
    async function heapAfter(calls) {
      for (let call = 0; call < calls; call++) await engine.price([{ sigma: 0.2 + call / 1e5 }]);
      gc();
      return process.memoryUsage().heapUsed;
    }
    const before = await heapAfter(1000);
    console.log(((await heapAfter(2000)) - before) / 2000);`;
  const { status, stdout } = runProgram(program);
  expect(status).toBe(0);
  expect(Number(stdout), 'bytes a call').toBeLessThan(500);
});

test('a program goes on after leaving a sweep whose threads have results waiting', () => {
  const program = `
    for await (const row of sweep({ gamma: 'log:0.1:1:1e6', backend: 'cpu', threads: 1, tol: 1e-3, verify: 0 })) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);
      break;
    }
    console.log('went on');`;
  expect(runProgram(program)).toMatchObject({ status: 0, stdout: 'went on\n' });
});
