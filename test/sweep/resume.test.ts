import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, truncateSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { BINARY, workspace } from '../support/cli.js';

const SWEEP = 'sweep --sigma lin:0.2:0.4:50 --spot lin:1:3:1000 --tol 1e-3 --verify 0';
const ENDLESS = 'sweep --sigma lin:0.2:0.4:100000 --spot lin:1:3:1000 --tol 1e-3 --verify 0 --out r.csv';

function checkpointedRows(result) {
  try {
    return JSON.parse(readFileSync(`${result}.partial.json`, 'utf8')).position.rows;
  } catch {
    return 0;
  }
}

/** Waits until the run has got further than it was, or has ended. */
async function progress(child, result) {
  const before = checkpointedRows(result);
  while (child.exitCode === null && checkpointedRows(result) <= before) await setTimeout(5);
}

async function stop(child, signal) {
  if (child.kill(signal)) await once(child, 'close');
}

/** Runs with a limit on the size of files, which fails a write as a full disk does. */
function runOutOfSpace(folder, line, blocks) {
  const script = `trap '' XFSZ; ulimit -f ${blocks}; exec "$@"`;
  return spawnSync('sh', ['-c', script, 'sh', process.execPath, BINARY, ...line.split(' ')], {
    cwd: folder,
    encoding: 'utf8',
  });
}

test.each(['csv', 'jsonl', 'parquet'])(
  'a %s sweep resumes after a full disk and kill -9 to the same bytes',
  async (ending) => {
    const { run, start, bytes, path, list, json, folder } = workspace();
    const [whole, broken] = [`whole.${ending}`, `broken.${ending}`];
    expect(run(`${SWEEP} --out ${whole}`).code).toBe(0);

    const command = `${SWEEP} --out ${broken} --resume`;
    const full = runOutOfSpace(folder, command, ending === 'parquet' ? 1000 : 4000);
    expect(full).toMatchObject({ status: 1, stderr: expect.stringContaining('--resume carries on') });
    expect(existsSync(path(broken))).toBe(false);
    expect(checkpointedRows(path(broken))).toBeGreaterThan(0);

    const child = start(command);
    await progress(child, path(broken));
    await stop(child, 'SIGKILL');
    expect(run(`${command} --summary s.json`).code).toBe(0);
    expect(bytes(broken).equals(bytes(whole))).toBe(true);
    expect(json('s.json')).toMatchObject({ sets: 50_000, statuses: { ok: 50_000 } });
    expect(list()).toEqual([broken, `${broken}.meta.json`, 's.json', whole, `${whole}.meta.json`]);
  },
);

test('a second run is kept out, and after Ctrl-C only the same spec may resume', async () => {
  const { run, start, path, list, bytes } = workspace();
  const child = start(ENDLESS);
  const messages = child.stderr.toArray();
  await progress(child, path('r.csv'));
  expect(run(`${ENDLESS} --force`)).toMatchObject({ code: 2, stderr: expect.stringContaining(`process ${child.pid}`) });
  await stop(child, 'SIGINT');
  expect([child.signalCode, (await messages).join('')]).toEqual(['SIGINT', expect.stringContaining('--resume')]);
  expect(list()).not.toContain('r.csv');

  const kept = bytes('r.csv.partial');
  for (const [flags, message] of [
    ['', 'add --resume'],
    ['--resume --gamma 2', 'gamma is 1, not 2'],
    ['--resume --force --tol 1e-4', 'tol is 0.001, not 0.0001'],
    ['--resume --backend reference', 'backend is'],
    ['--resume --shard 0/2', 'shard is'],
  ]) {
    expect(run(`${ENDLESS} ${flags}`)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  }
  expect(bytes('r.csv.partial').equals(kept)).toBe(true);
  expect(run('sweep --out r.csv --force').code).toBe(0);
  expect(list()).toEqual(['r.csv', 'r.csv.meta.json']);
});

test('rows from before the break count in the exit code, and a damaged partial file is begun again', () => {
  const { run, json, folder, path, bytes } = workspace();
  const command = 'sweep --strike 9,2 --spot lin:1:3:30000 --smax 5 --cells 50 --steps 20 --verify 0 --resume';
  for (const out of ['a.csv', 'b.csv']) expect(runOutOfSpace(folder, `${command} --out ${out}`, 9000).status).toBe(1);
  expect(checkpointedRows(path('a.csv'))).toBeGreaterThan(30_000);
  expect(run(`${command} --out a.csv --summary s.json`).code).toBe(3);
  expect(json('s.json').statuses).toEqual({ 'off-mesh': 30_000, ok: 30_000 });
  truncateSync(path('b.csv.partial'), 1000);
  expect(run(`${command} --out b.csv`).stderr).toContain('starts again');
  expect(bytes('b.csv').equals(bytes('a.csv'))).toBe(true);
});

test('a finished result is kept by the same command, and refused by another spec or table', () => {
  const { run, write, text } = workspace({ 'b.csv': 'sigma\n0.3\n' });
  const command = 'sweep --sets b.csv --out r.csv --summary s.json --resume';
  expect(run(command).code).toBe(0);
  const metadata = text('r.csv.meta.json');
  expect(run(command)).toMatchObject({ code: 0, stderr: expect.stringContaining('already finished') });
  expect(text('r.csv.meta.json')).toBe(metadata);
  write('b.csv', 'sigma\n0.4\n');
  expect(run(command)).toMatchObject({ code: 2, stderr: expect.stringContaining('the content of b.csv differs') });
});
